"""Our own formulas: the curve of fixed points on which symccpr finds G_s and G_conv, and the closed forms."""

import sympy as sp

import symccpr as sc
from symccpr.theory import single  # not public: it holds the very formulas that the solvers evaluate

d = sc.Derivation("The curve of fixed points", where="rho > 0")
d.text("Every nonzero fixed point has some load ρ at the receiver. With ρ as the parameter, no inverse is needed.")
d.define("I(y)", "integral(P_suc(z), z, 0, y)")
d.define("U(p, G)", "((p - 1) Λ'(p) - Λ(p) + I(G Λ'(p))/G)/Λ'(1)", source="(72)")
d.claim(
    "The potential and the balance in the solvers",
    [("U(p, G)", "=", single.U), ("U'(p, G)", "=", single.U_prime)],
    where="0 <= p <= 1, G > 0",
)
d.define("p(rho)", "1 - P_suc(rho)")
d.define("G(rho)", "rho/Λ'(p(rho))")
d.claim("The curve in the solvers", [("p(rho)", "=", single.curve_p), ("G(rho)", "=", single.curve_G)])
d.claim("Its points are fixed points", "1 - P_suc(G(rho) Λ'(p(rho))) = p(rho)", source="(61)")
d.claim("Only a bounded range of ρ has a load below a given one", "G(rho) >= rho/Λ'(1)")
d.define("V(rho)", "I(rho) - rho P_suc(rho) - G(rho) Λ(p(rho))")
d.claim("On the curve, U has the sign of V", "G(rho) Λ'(1) U(p(rho), G(rho)) = V(rho)")
d.claim("The solver compares the two terms of this", ("Λ'(p(rho)) V(rho)", "=", single.curve_gain - single.curve_cost))
d.claim("V moves against the load", "V'(rho) = -G'(rho) Λ(p(rho))")
d.claim("Its first part increases", "diff(I(rho) - rho P_suc(rho), rho) = -rho P_suc'(rho) > 0")
d.claim("So does ρ Λ(p)", "diff(rho Λ(p(rho)), rho) > 0")

closed = sc.Derivation("Closed forms", where=["a > 0", "0 < c < 1"])
closed.text("""Let the success probability be exp(−a ρ), and let a share c of the packets be sent twice and the others
three times. The curve then starts at the stability bound.""")
closed.define("Λ(x)", "c x^2 + (1 - c) x^3")
bound = sc.formulas(sc.CPR("c x^2 + (1-c) x^3", "exp(-a rho)")).stability_bound
closed.claim("The load at the origin", (r"\lim_{\rho \to 0^+} \rho/Λ'(1 - e^{-a \rho})", "=", bound))
closed.claim("With three copies or more it is infinite", r"\lim_{\rho \to 0^+} \rho/(3 (1 - e^{-a \rho})^2) = \infty")
closed.text("""The area equation (94) reads a G = 1 − exp(−a G m), with m = Λ′(1). Lambert's function gives a W with
W exp(W) = −m exp(−m), and the root is then G = (1 + W/m)/a.""")
closed.claim(
    "At that G, the two sides differ by a multiple of Lambert's equation",
    "a G - (1 - exp(-a G m)) = exp(-W) (W exp(W) + m exp(-m))/m",
    where="G = (1 + W/m)/a, m > 1",
)
upper = sc.formulas(sc.CPR("x^3", "exp(-2 rho)")).upper
closed.claim(
    "The root that symccpr gives for m = 3 and a = 2", [(2 * upper, "=", 1 - sp.exp(-6 * upper)), (upper, ">", 0)]
)

series = sc.Derivation("The series test at the origin", where=["a > 0", "0 <= p < 1", "N integer, N >= 1"])
series.text("""For the success probability exp(−a ρ), the curve has a ρ = −ln(1 − p). Its load is above g where
−ln(1 − p) exceeds a g Λ′(p). The solver bounds the logarithm by its series, and compares coefficients. Here c_k is the
share of degree k.""")
series.claim("The load in terms of p", "1 - exp(-a rho) = p", where="rho = -log(1 - p)/a")
series.define("R(p)", "-log(1 - p) - sum(p^k/k, k, 1, N)")
series.claim("The rest of the series starts at 0 and rises", ["R(0) = 0", "R'(p) = p^N/(1 - p) >= 0"])
series.claim(
    "The coefficients that are compared",
    """sum(p^k/k, k, 1, N) - a g diff(sum(c_k p^k, k, 2, N + 1), p)
    = sum((1/k - a g (k + 1) c_{k + 1}) p^k, k, 1, N)""",
)
