"""The four boundaries of Figure 3 to 6 decimals, against the paper's grid search.

The grid has 100 × 100 loads and 10,000 iterations for each window. Only a sample of it is timed and scaled up:
400 of its loads at once, for 100 iterations.
"""

import time
from pathlib import Path

import numpy as np
from measure import SYMCCPR, command, report

STAGES, LOADS, ITERATIONS = 40, 400, 100


def grid_seconds(window):
    stages = STAGES if window > 1 else 1
    users = stages - window + 1
    A = np.array([[0 <= j - i < window for j in range(stages)] for i in range(users)]) / window
    G1, G2 = np.random.default_rng(0).integers(1, 101, (2, LOADS, 1)) / 100
    p1, p2 = np.ones((2, LOADS, users))
    start = time.perf_counter()
    for _ in range(ITERATIONS):
        square = p1 * p1
        first, second = (5 * G1 * square * square) @ A, (G2 * p2 * (1.0204 + 1.9592 * p2 * p2)) @ A
        own, shared = 1 - np.exp(-first), 1 - np.exp(-first - 2 * second)
        p1, p2 = (own + shared) @ A.T / 2, shared @ A.T
    return (time.perf_counter() - start) * (10_000 / LOADS) * (10_000 / ITERATIONS)


baseline = sum(min(grid_seconds(window) for _ in range(3)) for window in (1, 2, 3, 4))
system = Path(__file__).parents[2] / "figures" / "systems" / "reservation.toml"
ours = [*SYMCCPR, "region", system, "--stages", "40", "--windows", "2,3,4", "--digits", "6"]
report("the paper's grid, scaled up from a sample", baseline, unit="s")
for name, more in (("one job", []), ("two jobs", ["--jobs", "2"]), ("one job, no cross-check", ["--no-cross-check"])):
    report(f"speed-up with {name}", baseline / command([*ours, *more], 1)[0], "at least 10" * (not more))
