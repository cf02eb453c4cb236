"""Table I of the paper, rounded to nearest."""

from pathlib import Path

import symccpr as sc

table = sc.table(
    "x^d",
    "aloha",
    values={"d": range(3, 7)},
    stages=40,
    windows=range(1, 5),
    digits=4,
    caption="Thresholds of coupled IRSA",
    label="tab:aloha",
)
Path("table_1.tex").write_text(sc.render(table, "latex"), encoding="utf-8")
