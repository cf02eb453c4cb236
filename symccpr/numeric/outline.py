"""Chooses where to sample a boundary that is seen from the origin, so that its corners stay sharp."""

from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np

_TOLERANCE = 2e-4
_MOST_POINTS = 150
_GRID = 10**6


def _cross(a: Any, b: Any) -> float:
    return float(a[0] * b[1] - a[1] * b[0])


def next_directions(points: Any, noise: float) -> list[Fraction]:
    """The shares y/(x + y) of further rays, given points (x, y) in order, each uncertain by `noise`.

    Between two points the boundary stays within the triangle that the neighbouring edges make. The next ray goes
    through its apex: the corner if there is one, and the middle of a smooth arc.
    """
    if not 3 <= len(points) < _MOST_POINTS or not points.sum(axis=1).all():
        return []
    size = points.max(axis=0)
    edges, shares = np.diff(points / size, axis=0), points[:, 1] / points.sum(axis=1)
    turns = [np.arctan2(_cross(a, b), a @ b) for a, b in pairwise(edges)]
    # Past an axis nothing is known, so an end counts as a turn like its neighbour's.
    turns = [turns[0], *turns, turns[-1]]
    wanted = []
    for at, edge in enumerate(edges):
        before, after = np.tan(np.minimum(np.abs(turns[at : at + 2]), 1.5)) + 1e-12
        height = float(np.hypot(*edge)) * before * after / (before + after)
        if turns[at] * turns[at + 1] < 0:
            height = max(height, float(np.hypot(*edge)) * min(before, after))
        if height > 2 * max(_TOLERANCE, noise / size.min()):
            place = float(np.clip(after / (before + after), 0.1, 0.9))
            wanted.append(Fraction(round((shares[at] + place * (shares[at + 1] - shares[at])) * _GRID), _GRID))
    return wanted
