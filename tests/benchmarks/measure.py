"""Timing and memory of whole commands, and the compiled baseline."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

SYMCCPR = [sys.executable, "-m", "symccpr"]
PAPER_CHAINS = [(d, D, w) for D in (1, 2, 3) for d in (3, 4, 5, 6) for w in (2, 3, 4)]


def command(arguments, repeats=5):
    """The median seconds and the largest peak memory in MB of a command, which must succeed."""
    seconds, peak = [], 0
    for _ in range(repeats):
        start = time.perf_counter()
        process = subprocess.Popen(arguments, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        seconds.append(time.perf_counter() - start)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            raise SystemExit(f"exit status {process.returncode}: {str(arguments)[:300]}")
        peak = max(peak, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))
    return statistics.median(seconds), peak


def compiled_bisection(decimals):
    """Seconds for bisection.c to find the paper's 36 chains to this many decimals."""
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder) / "bisection"
        subprocess.run(["cc", "-O2", "-o", program, Path(__file__).with_name("bisection.c"), "-lm"], check=True)
        return sum(command([program, str(d), str(D), "40", str(w), f"1e-{decimals}"], 1)[0] for d, D, w in PAPER_CHAINS)


def report(name, value, target="", unit=""):
    print(f"{name:62} {value:9.2f} {unit:3} {target}", flush=True)
