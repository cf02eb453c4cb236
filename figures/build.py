"""Rebuilds everything in this folder: `python figures/build.py`, or `python figures/build.py potential wave`.

Each script writes the files of its own name into the current folder, and so can also be run alone.
"""

import os
import runpy
import sys
from pathlib import Path

import matplotlib.pyplot as plt

if __name__ == "__main__":
    here = Path(__file__).resolve()
    scripts = {path.stem: path for path in sorted(here.parent.glob("*.py")) if path != here}
    asked = sys.argv[1:] or list(scripts)
    if unknown := [name for name in asked if name not in scripts]:
        sys.exit(f"no script is named {', '.join(unknown)}; there are {', '.join(scripts)}")
    os.chdir(here.parent)
    plt.switch_backend("agg")
    for name in asked:
        print(name, flush=True)
        sys.argv[1:] = []
        runpy.run_path(str(scripts[name]), run_name="__main__")
        plt.close("all")
