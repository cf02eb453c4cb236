"""Our own formula: a potential for several classes, which the paper does not have."""

import symccpr as sc

RANGES = ["0 <= p_1 <= 1", "0 <= p_2 <= 1", "G_1, G_2 > 0"]

d = sc.Derivation(
    "A potential for two classes of users and of receivers",
    where=[*RANGES, "0 <= r <= 1", "0 <= s <= 1", "0 < F < 1"],
    functions={"Λ_1": "degrees", "Λ_2": "degrees", "P_1": "success", "P_2": "success"},
)
d.text("""The receivers of class 1 have the share F, and get the fractions r and s of the copies of the two user
classes. Each receiver class has one success probability, a function of its total load.""")
d.define("rho_1", "(r G_1 Λ_1'(p_1) + s G_2 Λ_2'(p_2))/F", source="(16)")
d.define("rho_2", "((1 - r) G_1 Λ_1'(p_1) + (1 - s) G_2 Λ_2'(p_2))/(1 - F)", source="(16)")
d.define(
    "U",
    """G_1 (p_1 Λ_1'(p_1) - Λ_1(p_1)) + G_2 (p_2 Λ_2'(p_2) - Λ_2(p_2))
    - F integral(1 - P_1(z), z, 0, rho_1) - (1 - F) integral(1 - P_2(z), z, 0, rho_2)""",
)
d.claim(
    "Its gradient is a multiple of p minus the next p",
    [
        "diff(U, p_1) = G_1 Λ_1''(p_1) (p_1 - 1 + r P_1(rho_1) + (1 - r) P_2(rho_2))",
        "diff(U, p_2) = G_2 Λ_2''(p_2) (p_2 - 1 + s P_1(rho_1) + (1 - s) P_2(rho_2))",
    ],
    source="(16), (19)",
    note="The multiple is positive for p_k > 0, so the stationary points there are the fixed points.",
)
d.text("With one class of each, the same formula is G Λ′(1) times the potential of the paper.")
d.claim(
    "One class",
    """G (p Λ'(p) - Λ(p)) - integral(1 - P_suc(z), z, 0, G Λ'(p))
    = G Λ'(1) ((p - 1) Λ'(p)/Λ'(1) - Λ(p)/Λ'(1) + integral(P_suc(z), z, 0, G Λ'(p))/(G Λ'(1)))""",
    where="0 <= p <= 1, G > 0",
    source="(72)",
)

ours = sc.Derivation("The potential that symccpr prints for receiver reservation", where=RANGES)
ours.text("This is the second policy of Section VI-B, in which class 2 uses only half of the slots.")
ours.define("Λ_1(x)", "x^5")
ours.define("Λ_2(x)", "0.5102 x^2 + 0.4898 x^4")
ours.define("J(y)", "y - 1 + exp(-y)")
system = sc.System(
    [{"degrees": "x^5", "routing": [0.5, 0.5]}, {"degrees": "0.5102x^2 + 0.4898x^4", "routing": [0, 1]}],
    [{"receiver": "aloha", "share": 0.5}] * 2,
)
ours.claim(
    "It is the formula above",
    (
        sc.formulas(system).potential,
        "=",
        """G_1 (p_1 Λ_1'(p_1) - Λ_1(p_1)) + G_2 (p_2 Λ_2'(p_2) - Λ_2(p_2))
        - J(G_1 Λ_1'(p_1))/2 - J(G_1 Λ_1'(p_1) + 2 G_2 Λ_2'(p_2))/2""",
    ),
)
