"""Table III of the paper, rounded to nearest."""

from pathlib import Path

import symccpr as sc

table = sc.table(
    "x^d",
    "dfold(3)",
    values={"d": range(3, 7)},
    stages=40,
    windows=range(1, 5),
    digits=4,
    caption="Thresholds of coupled 3-fold ALOHA",
    label="tab:dfold3",
)
Path("table_3.tex").write_text(sc.render(table, "latex"), encoding="utf-8")
