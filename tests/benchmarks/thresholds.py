"""`symccpr thresholds` as a whole command, against `import sympy`."""

import csv
import sys
from pathlib import Path

from measure import SYMCCPR, command, report

MAIN = [*SYMCCPR, "thresholds", "0.5x^2 + 0.28x^3 + 0.22x^8", "--digits"]

baseline, _ = command([sys.executable, "-c", "import sympy"], 11)
fifty, memory = command([*MAIN, "50"], 11)
thousand, more_memory = command([*MAIN, "1000"], 11)
report("import sympy", baseline, unit="s")
report("50 decimals, over import sympy", fifty / baseline, "at most 3")
report("1,000 decimals, over 50", thousand / fifty, "at most 1.5")
report("10,000 decimals, over 50", command([*MAIN, "10000"], 3)[0] / fifty)
report("peak memory", max(memory, more_memory), "under 200", "MB")
with (Path(__file__).parent.parent / "reference" / "thresholds.csv").open() as stream:
    rows = [[row["degrees"], "--receiver", row["receiver"], "--digits", "50"] for row in csv.DictReader(stream)]
slowest = max(command([*SYMCCPR, "thresholds", *row], 3)[0] for row in rows)
report("the slowest hard case, over 50 decimals", slowest / fifty, "at most 10")
for degree in (100, 1000):
    soliton = f"{degree}/{degree - 1} sum(x^d/(d(d-1)), d, 2, {degree})"
    report(
        f"soliton of degree {degree}, over 50 decimals",
        command([*SYMCCPR, "thresholds", soliton, "--digits", "50"], 3)[0] / fifty,
    )
