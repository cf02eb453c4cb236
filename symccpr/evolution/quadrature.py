"""The potential from its definition (68), by plain quadrature of the recursion's own step."""

from functools import cache
from typing import Any

import numpy as np

from symccpr.evolution.recursion import Recursion
from symccpr.model.cpr import CPR
from symccpr.model.system import as_system
from symccpr.numeric.quadrature import running_integral


@cache
def _grid() -> Any:
    """Dense near 0 for the stability bound, and near 1 for high degrees."""
    near = np.geomspace(1e-9, 0.03, 420)
    return np.unique(np.concatenate([[0.0], near, np.linspace(0.03, 0.97, 800), 1 - near, [1.0]]))


def least_and_last(system: CPR, load: float) -> tuple[float, float]:
    """The least value on [0, 1], and the value at 1, of the integral of h′(z) (z − f(h(z); G)) from 0."""
    recursion = Recursion(as_system(system), None, "numpy")
    curvature, mean = system.degrees.evaluator("numpy", 2), float(system.degrees.mean)

    def slope(z: Any) -> Any:
        return curvature(z) / mean * (z - recursion.step([z], [load])[0])

    grid = _grid()
    values, slopes = running_integral(slope, grid), slope(grid)
    least = values.min()
    for at in np.flatnonzero((slopes[:-1] < 0) & (slopes[1:] >= 0))[:50]:
        fine = np.linspace(grid[at], grid[at + 1], 200)
        least = min(least, values[at] + running_integral(slope, fine).min())
    return float(least), float(values[-1])
