"""Random systems against the independent brute force of tests/oracles.py.

Usage: random_systems.py single|chains FIRST_SEED END_SEED
"""

import random
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent))
import oracles

import symccpr as sc


def single(seed):
    degrees, text, success, area = oracles.random_system(seed)
    numbers = sc.thresholds(sc.CPR(degrees, text), digits=20).numbers
    return all(
        oracles.encloses(number, truth) and number.status != "numerical" and number.cross_check.agrees
        for number, truth in zip(numbers, oracles.thresholds(degrees, success, area, points=100), strict=True)
    )


def chains(seed):
    degrees, text, success, stages, window = oracles.random_chain(random.Random(seed), most_stages=50)
    found = sc.coupled_threshold(sc.CPR(degrees, text), stages=stages, window=window, digits=25)
    decodes = [oracles.chain_decodes(degrees, success, float(found) * k, stages, window) for k in (0.9999, 1.0001)]
    return decodes == [True, False] and found.upper is not None and found.cross_check.agrees


if __name__ == "__main__":
    trial, seeds = {"single": single, "chains": chains}[sys.argv[1]], range(*map(int, sys.argv[2:4]))
    failed = 0
    for seed in seeds:
        try:
            passed = trial(seed)
        except (sc.SymccprError, AssertionError) as error:
            passed = print(seed, repr(error))
        if not passed:
            failed += 1
            print("failed: seed", seed, flush=True)
    print(f"{len(seeds) - failed} passed, {failed} failed")
    sys.exit(bool(failed))
