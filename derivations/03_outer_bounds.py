"""Section III: the outer bounds (25) to (44)."""

import symccpr as sc

d = sc.Derivation(
    "Outer bounds",
    where=["mu > 0", "G > 0", "G_1, G_2 > 0", "B integer, B >= 1", "D integer, D >= 1"],
    functions={"Λ_1": "degrees", "Λ_2": "degrees"},
)
d.text("""A receiver is sent X packets that count towards an envelope with the bound B, and decodes Y of them. X is
Poisson with mean μ. M(μ, B) is the bracket of (25), which should be the mean of min(X, B).""")
d.define("Q(n, mu)", "exp(-mu) mu^n / n!")
d.define("M(mu, B)", "sum(tau Q(tau, mu), tau, 0, B - 1) + B (1 - sum(Q(tau, mu), tau, 0, B - 1))", source="(25)")
d.claim("Two bounds on Y make one", "Y <= min(X, B)", where="Y <= X, Y <= B", source="(27) to (29)")
d.claim(
    "A sum of independent Poisson numbers is Poisson, and the means add",
    "sum(Q(k, a) Q(n - k, b), k, 0, n) = Q(n, a + b)",
    where=["n integer, 0 <= n <= 6", "a, b >= 0"],
    source="(26), (30), (31)",
)
d.claim(
    "The bracket is the mean of min(X, B)",
    "sum(tau Q(tau, mu), tau, 0, B - 1) + sum(B Q(tau, mu), tau, B, oo) = M(mu, B)",
    where="B <= 5",
    source="(25), (29)",
)
d.define("M_32", "sum(tau Q(tau, mu), tau, 1, B - 1) + B (1 - sum(Q(tau, mu), tau, 1, B - 1))", source="(32)")
d.claim("As printed, the bracket of (32) is that of (25)", "M_32 = M(mu, B)", source="(32)", expect="refuted")
d.claim(
    "Corrected: it lacks the term of an empty slot",
    "M_32 = M(mu, B) + B exp(-mu)",
    source="(32)",
    note="The sums of (32) should start at 0. Theorem 9 itself is stated correctly.",
)

d.text("With one class of users and D-fold receivers, μ is the load of a slot, G Λ′(1).")
d.claim(
    "As printed, the power applies to Λ′(1) alone",
    "M(G Λ'(1), D) = D - sum((D - tau) exp(-G Λ'(1)) G Λ'(1)^tau / tau!, tau, 0, D - 1)",
    source="(33), (35)",
    expect="refuted",
)
d.claim(
    "Corrected, with brackets round G Λ′(1)",
    "M(G Λ'(1), D) = D - sum((D - tau) exp(-G Λ'(1)) (G Λ'(1))^tau / tau!, tau, 0, D - 1)",
    source="(33), (35)",
)

d.text("In Examples 2 and 3, m_k is the mean number of copies of class k per slot.")
d.define("m_1", "G_1 Λ_1'(1)")
d.define("m_2", "G_2 Λ_2'(1)")
d.claim(
    "Near-far decoding: each class alone",
    ["M(m_1, 1) = 1 - exp(-G_1 Λ_1'(1))", "M(m_2, 1) = 1 - exp(-G_2 Λ_2'(1))"],
    source="(37), (38)",
)
d.claim(
    "Near-far decoding: both classes",
    "M(m_1 + m_2, 2) = exp(-(m_1 + m_2)) (m_1 + m_2) + 2 (1 - exp(-(m_1 + m_2)) (1 + m_1 + m_2))",
    source="(39)",
)
d.text("Each of the two receiver classes has half the slots. μ(u, v) is the load of one that gets these fractions.")
d.define("mu(u, v)", "(u m_1 + v m_2)/(1/2)", source="(26)")
d.claim("Complete sharing: the load", "mu(1/2, 1/2) = G_1 Λ_1'(1) + G_2 Λ_2'(1)", source="(40)")
d.claim("Complete sharing: the bound", "M(mu(1/2, 1/2), 1) = 1 - exp(-m_1 - m_2)", source="(41)")
d.claim("Reservation: the loads", ["mu(1/2, 0) = m_1", "mu(1/2, 1) = m_1 + 2 m_2"], source="(42)")
d.claim(
    "Reservation: both classes",
    "M(mu(1/2, 0), 1)/2 + M(mu(1/2, 1), 1)/2 = 1 - exp(-m_1)/2 - exp(-m_1 - 2 m_2)/2",
    source="(43)",
)
d.claim("Reservation: class 2", "M(mu(0, 0), 1)/2 + M(mu(0, 1), 1)/2 = 1/2 - exp(-2 m_2)/2", source="(44)")

(ours,) = sc.outer_bounds(sc.CPR("x^3", sc.dfold("D"))).bounds.values()
d.claim("The bound that symccpr prints for three copies", (ours.rhs, "=", "M(3 G, D)"), source="(25)")
