"""Section V-C: the area bound, and the order of the three thresholds."""

import symccpr as sc

d = sc.Derivation("The area theorem", where=["0 <= p <= 1", "G > 0", "d, D integer", "d >= 2", "D >= 1"])
d.define("λ(x)", "Λ'(x)/Λ'(1)", source="(11)")
d.define("I(y)", "integral(P_suc(rho), rho, 0, y)")
d.define("U(p, G)", "λ(p) (p - 1) - Λ(p)/Λ'(1) + I(G Λ'(p))/(G Λ'(1))", source="(72)")
d.claim("U(1; G) vanishes where G is the area", "U(1, G) = (I(G Λ'(1)) - G)/(G Λ'(1))", source="(94)")
d.claim("The area under λ", "integral(λ(z), z, 0, 1) = 1/Λ'(1)", source="(95)")
d.claim(
    "The two areas add up to at most 1 just when G is at most I(G Λ′(1))",
    "integral(1 - P_suc(q G Λ'(1)), q, 0, 1) + integral(λ(z), z, 0, 1) = 1 - (I(G Λ'(1)) - G)/(G Λ'(1))",
    source="(95), (96)",
)
d.define("P(rho, D)", "sum(exp(-rho) rho^t/t!, t, 0, D - 1)", source="(5)")
d.define("M(mu, D)", "D - sum((D - tau) exp(-mu) mu^tau/tau!, tau, 0, D - 1)", source="(33), corrected")
d.claim(
    "The area for D-fold ALOHA",
    "integral(P(rho, D), rho, 0, G d) = D - sum((D - tau) exp(-G d) (G d)^tau/tau!, tau, 0, D - 1)",
    source="(97)",
)
d.claim("It is the outer bound", "integral(P(rho, D), rho, 0, G Λ'(1)) = M(G Λ'(1), D)", source="(33), (96)")
d.claim(
    "So it is for a mixture, with any weights",
    "integral(sum(pi_k P(rho, k), k, 1, N), rho, 0, G Λ'(1)) = sum(pi_k M(G Λ'(1), k), k, 1, N)",
    where="N integer, 1 <= N <= 4",
    source="(35), Corollary 21",
)

d.text("These steps of Theorem 22 hold in general. Where G_up exists, they put G_conv strictly below it.")
d.claim("The potential starts at zero", "U(0, G) = 0", source="Theorem 22 (i)")
d.claim(
    "Its slope in G",
    "diff(U(p, G), G) = -(I(G Λ'(p)) - G Λ'(p) P_suc(G Λ'(p)))/(G^2 Λ'(1))",
    source="Theorem 22 (i)",
)
d.claim("That slope is negative, as y = G Λ′(p) shows", "I(y) - y P_suc(y) > 0", where="y > 0", source="Theorem 22 (i)")
d.claim("U is not least at p = 1", "U'(1, G) = λ'(1) P_suc(G Λ'(1)) > 0", source="Theorem 22 (ii), (99)")

two = sc.Derivation("Theorem 22 with two copies over slotted ALOHA", system=sc.CPR("x^2"))
found = sc.thresholds(sc.CPR("x^2"))
numbers = {"G_s": found.single, "G_conv": found.potential, "G_up": found.upper}
two.claim("As printed, G_s is below G_conv", "G_s < G_conv", numbers=numbers, source="(98)", expect="refuted")
two.claim("Corrected: they may be equal", "G_s <= G_conv < G_up", numbers=numbers, source="(98)")
two.text("""The next two claims show without the solver that both are 1/2. At that load the balance is positive, and at
any higher load the potential curves downward from zero.""")
two.claim("G_s is at least 1/2", "U'(p, 1/2) > 0", where="p > 0", source="(71)")
two.claim("G_conv is at most 1/2", ["U'(0, G) = 0", "U''(0, G) = 1 - 2 G < 0"], where="G > 1/2", source="(80)")
two.claim(
    "As printed, U(1; G) falls without bound", "limit(U(1, G), G, oo) = -oo", source="Theorem 22", expect="refuted"
)
two.claim("Corrected: here it tends to −1/Λ′(1)", "limit(U(1, G), G, oo) = -1/Λ'(1)", source="Theorem 22")

floor = sc.Derivation("Theorem 22 with a receiver that never fails entirely", system=sc.CPR("x^3", "(1 + exp(-rho))/2"))
floor.text("Each packet is sent three times, and the success probability falls from 1 to 1/2.")
floor.claim("There is no G_up, as U(1; G) has no root", "U(1, G) > 0", source="Theorem 22")

wide = sc.Derivation("The range of G in the definitions of the thresholds")
wide.text("Here each packet is sent three times over 2-fold ALOHA.")
found = sc.thresholds(sc.CPR("x^3", sc.dfold(2)))
numbers = {"G_s": found.single, "G_conv": found.potential}
wide.claim(
    "As printed, G lies in [0, 1]", "G_s <= 1", numbers=numbers, source="(71), (80), Definition 19", expect="refuted"
)
wide.claim("Corrected: any positive load, as in (76)", "1 < G_s < G_conv", numbers=numbers, source="Table II")
