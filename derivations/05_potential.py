"""Section V-A: Lemma 15, Theorem 17 and the examples of the potential function."""

import symccpr as sc

RANGES = ["0 <= p <= 1", "G > 0"]

d = sc.Derivation("The scalar system and its potential", where=RANGES)
d.define("λ(x)", "Λ'(x)/Λ'(1)", source="(11)")
d.define("f(p, G)", "1 - P_suc(p G Λ'(1))", source="(63)")
d.define("h(p)", "λ(p)", source="(64)")
d.claim("The recursion in f and h", "f(h(p), G) = 1 - P_suc(G Λ'(p))", source="(59) to (61), (65)")
d.claim(
    "As printed, the chain rule is applied twice",
    "diff(f(p, G), p) = -diff(P_suc(p G Λ'(1)), p) G Λ'(1)",
    source="Lemma 15, (P1)",
    expect="refuted",
)
d.claim(
    "Corrected: f rises in both arguments",
    ["diff(f(p, G), p) = -P_suc'(p G Λ'(1)) G Λ'(1) > 0", "diff(f(p, G), G) = -P_suc'(p G Λ'(1)) p Λ'(1) > 0"],
    where="p > 0",
    source="Lemma 15, (P1)",
)
d.claim("As printed, Λ″ is positive at 0 too", "Λ''(p) > 0", source="Lemma 15, (P2)", expect="refuted")
d.claim(
    "Corrected: it is for p > 0, which is all that (P2) asks",
    "h'(p) = Λ''(p)/Λ'(1) > 0",
    where="p > 0",
    source="Lemma 15, (P2)",
)
d.claim("The values at zero", "f(0, G) = f(p, 0) = h(0) = 0", source="Lemma 15, (P3)")

d.define("F(p, G)", "integral(f(z, G), z, 0, p)", source="(69)")
d.define("H(p)", "integral(h(z), z, 0, p)", source="(70)")
d.define("I(y)", "integral(P_suc(rho), rho, 0, y)")
d.claim("The integral of f", "F(p, G) = p - I(G Λ'(1) p)/(G Λ'(1))", source="(74)")
d.claim("The integral of h", "H(p) = Λ(p)/Λ'(1)", source="Theorem 17")
d.define("U(p, G)", "λ(p) (p - 1) - Λ(p)/Λ'(1) + I(G Λ'(1) λ(p))/(G Λ'(1))", source="(72)")
d.claim(
    "The potential function",
    "integral(h'(z) (z - f(h(z), G)), z, 0, p) = p h(p) - H(p) - F(h(p), G) = U(p, G)",
    source="(68), (72)",
)
d.claim(
    "The balance function",
    "U'(p, G) = λ'(p) (p - 1 + P_suc(G Λ'(p)))",
    source="(75)",
    note="In print, the last bracket of (75) and of (143) is not closed.",
)
d.claim("A step of the recursion descends it", "f(h(p), G) - p = -U'(p, G)/h'(p)", where="p > 0", source="(66), (67)")
d.text("""So U′ is positive where P_suc(G Λ′(p)) exceeds 1 − p. Let ρ be the load at which P_suc is 1 − p. Then that is
the case just when G is below ρ/Λ′(p), which is the ratio in (73).""")
d.claim(
    "Below the ratio the balance is positive, and above it negative",
    ["P_suc(t rho) > P_suc(rho)", "P_suc(rho/t) < P_suc(rho)"],
    where="rho > 0, 0 < t < 1",
    source="(73), (76)",
)

fold = sc.Derivation("D-fold ALOHA with d copies", where=[*RANGES, "d, D integer", "d >= 2", "D >= 1"])
fold.define("P(rho)", "sum(exp(-rho) rho^t/t!, t, 0, D - 1)", source="(5)")
fold.define("U(p, G)", "p^(d-1) (p - 1) - p^d/d + integral(P(rho), rho, 0, G d p^(d-1))/(G d)", source="(72)")
fold.claim(
    "The integral of the success probability",
    "integral(P(rho), rho, 0, y) = D - exp(-y) sum((D - tau) y^tau/tau!, tau, 0, D - 1)",
    where="y >= 0",
    source="Example 5",
)
fold.claim(
    "The potential",
    """U(p, G) = ((d - 1) p^d - d p^(d-1)
    + (D - exp(-G d p^(d-1)) sum((D - tau) (G d p^(d-1))^tau/tau!, tau, 0, D - 1))/G)/d""",
    source="(77)",
)
fold.claim("The potential that symccpr prints", ("U(p, G)", "=", sc.potential(sc.CPR("x^d", sc.dfold("D")))))
fold.text("Example 6 takes D = 1, which is slotted ALOHA.")
fold.define("U(p, G)", "p^(d-1) (p - 1) - p^d/d + integral(exp(-rho), rho, 0, G d p^(d-1))/(G d)", source="(72)")
fold.claim("Its potential", "U(p, G) = ((d - 1) p^d - d p^(d-1) + (1 - exp(-G d p^(d-1)))/G)/d", source="(100)")
fold.claim("Its balance", "U'(p, G) = (d - 1) p^(d-2) (p - 1 + exp(-G d p^(d-1)))", source="(101)")
fold.claim(
    "As printed, the balance in the condition for G_s",
    "U'(p, G) = d (d - 1) p^(d-2) (p - 1 + exp(-G d p^(d-1)))",
    source="Example 6",
    expect="refuted",
)
fold.claim(
    "Corrected: that is d times the balance, so the threshold is the same",
    "d U'(p, G) = d (d - 1) p^(d-2) (p - 1 + exp(-G d p^(d-1)))",
    source="Example 6",
)

irsa = sc.Derivation("The thresholds of Example 6, from their definitions", system=sc.CPR("x^3"))
irsa.text("U is the potential for three copies over slotted ALOHA. Each pair of claims brackets one threshold.")
irsa.claim("G_s is at least 0.8184", "U'(p, 0.8184) > 0", where="p > 0", source="(71)")
irsa.claim("G_s is below 0.8185", "U'(0.7153, 0.8185) < 0", source="(71)")
irsa.claim("G_conv is at least 0.9179", "U(p, 0.9179) >= 0", source="(80)")
irsa.claim("G_conv is below 0.918", "U(0.8834, 0.918) < 0", source="(80)")
irsa.claim("G_up rounds to 0.9405", "U(1, 0.94045) > 0 > U(1, 0.94055)", source="(94)")
