"""The paper's 36 chains on one core, against compiled bisection; and how the cost grows with the chain."""

import os
import time

os.environ["OPENBLAS_NUM_THREADS"] = "1"
from measure import PAPER_CHAINS, SYMCCPR, command, compiled_bisection, report

import symccpr as sc


def paper_chains(**options):
    start = time.perf_counter()
    for d, D, w in PAPER_CHAINS:
        sc.coupled_threshold(sc.CPR(d, sc.dfold(D)), stages=40, window=w, digits=30, **options)
    return time.perf_counter() - start


def chain(stages, window, repeats=3):
    return command(
        [*SYMCCPR, "coupled", "x^3", "--stages", str(stages), "--window", str(window), "--digits", "30"], repeats
    )


# First, because a child's peak memory starts at that of this process.
for window in (2, 3, 4):
    (short, _), (long, memory) = chain(40, window), chain(400, window)
    report(f"w = {window}: L = 400 over L = 40", long / short, "at most 15")
    report(f"w = {window}: peak memory at L = 400", memory, "under 300", "MB")
report("L = 1,000 with w = 20, over L = 40", chain(1000, 20, 1)[0] / short)
cold, unchecked, baseline = paper_chains(), paper_chains(cross_check=False), compiled_bisection(6)
report("compiled bisection to 6 decimals", baseline, unit="s")
report("36 chains to 30 decimals, with imports", cold, unit="s")
report("speed-up with the default cross-check", baseline / cold, "at least 3, toward 20")
report("speed-up without it, and without imports", baseline / unchecked)
