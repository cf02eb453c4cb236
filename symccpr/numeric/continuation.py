"""Follows a curve of fixed points p = T(p; G) in floats, around its folds.

A point is z = (p, ln G). Each step holds the coordinate that changes fastest, so the systems stay banded.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple, Protocol

import numpy as np

from symccpr.errors import UndecidedError

_LONGEST, _SHORTEST = 0.3, 1e-10
_MOST_STEPS = 2_000_000


class Problem(Protocol):
    bandwidth: int

    def linearise(self, z: Any) -> tuple[Any, Any, Any]:
        """T − p; I − ∂T/∂p in LAPACK's band storage; and ∂T/∂ln G."""

    def weights(self, z: Any) -> Any:
        """How much a change of each coordinate counts near z."""

    def longest_step(self, z: Any, tangent: Any) -> float:
        """A step that cannot pass over a feature of the curve."""


class Newton:
    """The factorised linear system at z, with coordinate `held` fixed."""

    def __init__(self, problem: Problem, z: Any, held: int) -> None:
        from scipy.linalg import lapack

        self.lapack, self.held, self.width = lapack, held, problem.bandwidth
        residual, band, column = problem.linearise(z)
        size = len(residual)
        sides = np.zeros((size, 3), order="F")
        sides[:, 0], sides[:, 1] = residual, column
        if held < size:
            # The Jacobian is singular at a fold. This term makes it regular, and drops out because δp_held = 0.
            band[2 * self.width, held] += 1
            sides[held, 2] = 1
        self.factors, self.pivots, solved, _ = lapack.dgbsv(self.width, self.width, band, sides, 1, 1)
        self.by_load = solved[:, 1]
        self.step = self._bordered(solved[:, 0], 0)
        self.tangent = self._bordered(solved[:, 2], 1)

    def _bordered(self, solution: Any, move: float) -> Any:
        held, result = self.held, np.empty(len(solution) + 1)
        result[-1] = (move - solution[held]) / self.by_load[held] if held < len(solution) else move
        result[:-1] = solution + self.by_load * result[-1]
        result[held] = move
        return result

    def solve(self, residual: Any) -> Any:
        """The step that would remove another residual."""
        return self._bordered(self.lapack.dgbtrs(self.factors, self.width, self.width, residual, self.pivots)[0], 0)


class Point(NamedTuple):
    """`tangent` has length 1 in the norm of `size`, and `step` is the length to try next."""

    z: Any
    tangent: Any
    step: float

    @property
    def slope(self) -> float:
        return float(self.tangent[-1])

    def reversed(self) -> "Point":
        return Point(self.z, -self.tangent, self.step)


def size(change: Any, weights: Any) -> float:
    return float(abs(change * weights).max())


def correct(problem: Problem, z: Any, held: int, reach: float, rough: Any = None) -> tuple[Any, Newton] | None:
    """The fixed point within `reach` of z that has the same `held` coordinate, or None.

    Given the weights as `rough`, it stops as soon as the slope of the curve is reliable.
    """
    weights, last = problem.weights(z) if rough is None else rough, 2 * reach
    for _ in range(10):
        newton = Newton(problem, z, held)
        moved = size(newton.step, weights)
        if not moved < last / 2:  # diverging, or at the level of the rounding errors
            return (z, newton) if moved < 1e-10 else None
        z = z + newton.step
        np.maximum(z[:-1], 0, out=z[:-1])
        if moved < 1e-13:
            return z, newton
        if (
            rough is not None
            and moved < reach / 50
            and moved < 1e-2 * abs(newton.tangent[-1]) / size(newton.tangent, weights)
        ):
            return z, newton
        last = moved
    return None


def follow(problem: Problem, point: Point) -> Iterator[Point]:
    """The points after `point`, for as long as the caller takes them."""
    z, tangent, step = point
    bend, failures, weights = np.zeros_like(z), 0, problem.weights(z)
    for _ in range(_MOST_STEPS):
        held = int(abs(tangent * weights).argmax())
        step = min(step, _LONGEST, problem.longest_step(z, tangent))
        guess = z + step * (tangent + step / 2 * bend)
        np.maximum(guess[:-1], 0, out=guess[:-1])
        found = correct(problem, guess, held, step / 4, weights)
        if found is not None:
            ahead = found[1].tangent * np.sign(tangent[held])
            later = problem.weights(found[0])
            ahead /= size(ahead, later)
            turn = size(ahead * (tangent[held] / ahead[held]) - tangent, weights)
        if found is None or not turn < 0.6 or _hides_a_fold(found[0][-1] - z[-1], tangent[-1], ahead[-1], step):
            step, bend, failures = step / 2, bend * 0, failures + 1
            if failures == 3 and (again := correct(problem, z, held, 0.1)):  # the last point itself may be too rough
                z, tangent = again[0], again[1].tangent * np.sign(tangent[held]) / size(again[1].tangent, weights)
            if step < _SHORTEST:
                break
            continue
        z, bend, failures = found[0], (ahead - tangent) / step, 0
        tangent, weights, step = ahead, later, step * min(2, 0.33 / max(turn, 1e-3))
        yield Point(z, tangent, step)
    raise UndecidedError(f"the curve of fixed points was lost near the load {np.exp(z[-1]):.6g}")


def _hides_a_fold(rise: float, before: float, after: float, step: float) -> bool:
    """Two slopes of one sign, with much less change between them than they promise."""
    promised = step * min(abs(before), abs(after))
    return before * after > 0 and promised > 1e-11 and rise * np.sign(before) < promised / 3 - 1e-7 * promised**0.5
