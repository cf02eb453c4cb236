"""Section II-A: the Poisson receivers that ALOHA receivers induce."""

import symccpr as sc

d = sc.Derivation("Induced Poisson receivers", where=["rho >= 0", "D integer, D >= 1"])
d.text("""A slot holds n packets with the Poisson probability below. A D-fold receiver decodes all of them if n ≤ D,
and none otherwise. Its throughput is the load times the success probability, by (2).""")
d.define("Q(n, rho)", "exp(-rho) rho^n / n!")
d.claim("The probabilities add up to 1", "sum(Q(n, rho), n, 0, oo) = 1")
d.claim("Their mean is the load", "sum(n Q(n, rho), n, 0, oo) = rho")
d.define("P(rho, D)", "sum(Q(t, rho), t, 0, D - 1)", source="(5)")
d.claim("The throughput of D-fold ALOHA", "sum(t Q(t, rho), t, 1, D) = rho P(rho, D)", source="(2), (3), (5)")
d.claim("Slotted ALOHA is the case D = 1", "P(rho, 1) = exp(-rho)", source="(5)")
d.claim("An empty slot never fails", "P(0, D) = 1", source="(A1)")
d.claim(
    "The success probability falls with the load",
    "P'(rho, D) = -exp(-rho) rho^(D-1)/(D-1)! < 0",
    where="rho > 0",
    source="(A1), (A2)",
)
d.claim(
    "A mixture of 1-fold, 2-fold and 3-fold receivers",
    "sum(pi_D sum(t Q(t, rho), t, 1, D), D, 1, 3) = rho sum(pi_D P(rho, D), D, 1, 3)",
    source="(34)",
)
d.claim("The formula that symccpr uses", (sc.dfold("D").success, "=", "P(rho, D)"))

d.text("""The near-far receiver (4) decodes a slot with at most one packet of each class. Dividing the throughput of
class 1 by its load gives the success probability of that class.""")
d.claim(
    "The throughput of near users",
    "sum(sum(m Q(m, rho_1) Q(n, rho_2), n, 0, 1), m, 0, 1) = rho_1 (1 + rho_2) exp(-rho_1 - rho_2)",
    where="rho_1, rho_2 >= 0",
    source="(2), (4)",
)
