"""Plain Gauss-Legendre quadrature in floats, for searches, plots and cross-checks. It proves nothing."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np


@cache
def gauss_rule() -> tuple[Any, Any]:
    """Nodes and weights on [0, 1]."""
    nodes, weights = np.polynomial.legendre.leggauss(6)
    return (nodes + 1) / 2, weights / 2


def running_integral(function: Callable[[Any], Any], grid: Any) -> Any:
    """The integral from the first point of a rising grid to each of its points."""
    nodes, weights = gauss_rule()
    widths = np.diff(grid)
    panels = function(grid[:-1, None] + widths[:, None] * nodes) @ weights * widths
    return np.concatenate([[0.0], np.cumsum(panels)])


def integral_from_zero(function: Callable[[Any], Any], upper: Any) -> Any:
    """The integral from 0 to each of the nonnegative numbers in `upper`."""
    ends = np.asarray(upper, dtype=float)
    grid = np.unique(np.concatenate([[0.0], ends.ravel(), np.geomspace(1e-12, 1, 600) * ends.max()]))
    return running_integral(function, grid)[np.searchsorted(grid, ends)]
