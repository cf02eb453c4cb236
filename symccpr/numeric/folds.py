"""Finds the lowest fold of a traced curve at any precision. Residuals come from Arb, linear solves from floats."""

import math
from collections.abc import Callable, Sequence
from functools import cache
from itertools import islice, pairwise
from typing import Any, NamedTuple, Protocol

import numpy as np
from flint import arb

from symccpr.errors import UndecidedError
from symccpr.numeric import continuation
from symccpr.numeric.continuation import Newton, Point, correct, follow

_balls = np.frompyfunc(arb, 1, 1)
_clipped = np.frompyfunc(lambda value: value.mid() if value > 0 else arb(0), 1, 1)
_GOLDEN = 0.381966


class Problem(continuation.Problem, Protocol):
    def image(self, p: Any, load: arb) -> Any:
        """T(p; G) for an array of balls."""


class Solution(NamedTuple):
    """A fixed point in the working precision: exact midpoints, with no claim of rigour."""

    p: Any
    load: arb

    def floats(self) -> Any:
        return np.append(self.p.astype(float), math.log(self.load))


def _lost() -> UndecidedError:
    return UndecidedError("a fold of the curve of fixed points could not be refined")


def refine(problem: Problem, newton: Newton, start: Solution, tolerance: arb, zoom: Any = 1) -> Solution:
    """Iterative refinement, until the error relative to the largest p is below `tolerance`.

    `newton` was factorised where p is `zoom` times larger.
    """
    p, load = start
    top, last, setbacks = max(p), None, 0
    for _ in range(100_000):
        residual = problem.image(p, load) - p
        norm = max(abs(value.mid()) for value in residual)
        if norm.is_zero():
            break
        step = newton.solve((residual * (1 / norm).mid()).astype(float))
        change = (norm * zoom * step[-1]).mid()
        moved = (norm * abs(step[:-1]).max() / top).max(abs(change)).mid()
        setbacks += last is not None and moved > last / 2
        if not moved.is_finite() or setbacks > 3:
            raise _lost()
        p, load = _clipped(p + norm * _balls(step[:-1])), (load * (1 + change)).mid()
        if moved < tolerance or (last is not None and 100 * moved * (moved / last).max(arb(1e-15)) < tolerance):
            break
        last = moved
    return Solution(p, load)


def solve_near(problem: Problem, z: Any, held: int, tolerance: arb) -> Solution:
    found = correct(problem, z, held, 0.2)
    if found is None:
        raise _lost()
    return refine(problem, found[1], Solution(_balls(found[0][:-1]), arb(found[0][-1]).exp().mid()), tolerance)


def fastest(point: Point) -> int:
    return int(abs(point.tangent[:-1]).argmax())


class Fold(NamedTuple):
    """A local minimum of the load as floats see it; `curvature` is d²ln G/dp_held²."""

    z: Any
    held: int
    curvature: float
    width: float


def locate(problem: Problem, before: Point, after: Point) -> Fold:
    """The minimum between a point where the load falls and one where it rises, as a root of the slope."""
    held = int(np.minimum(abs(before.tangent[:-1]), abs(after.tangent[:-1])).argmax())
    known = [(point.z, point.tangent / point.tangent[held]) for point in (before, after)]
    ends, width = known[:], abs(after.z[held] - before.z[held])
    curvature = (known[1][1][-1] - known[0][1][-1]) / (after.z[held] - before.z[held])
    for _ in range(60):
        (z0, t0), (z1, t1) = known[-2:]
        if abs(z1[held] - z0[held]) > 1e-7 * width and abs(t1[-1] - t0[-1]) > 1e-13:
            curvature = (t1[-1] - t0[-1]) / (z1[held] - z0[held])
        move = -t1[-1] / curvature
        if len(known) > 2 and (abs(move) < 1e-10 * width or abs(t1[-1]) < 1e-12 / z1[:-1].max()):
            return Fold(z1 + move * t1, held, abs(curvature), width)
        low, high = sorted(z[held] for z, _ in ends)
        if not low < z1[held] + move < high:
            move = (low + high) / 2 - z1[held]
        shares = (1, 1 / 2, 1 / 8)
        found = next(
            filter(None, (correct(problem, _between(ends, held, z1[held] + s * move), held, 0.3) for s in shares)), None
        )
        if found is None:
            break
        known.append((found[0], found[1].tangent))
        ends[int(found[1].tangent[-1] * ends[0][1][-1] < 0)] = known[-1]
    raise _lost()


def _between(ends: list[tuple[Any, Any]], held: int, place: float) -> Any:
    """Cubic Hermite interpolation between two points with their tangents."""
    (z0, t0), (z1, t1) = ends
    width = z1[held] - z0[held]
    s = (place - z0[held]) / width
    z = z0 + (z1 - z0) * (s * s * (3 - 2 * s)) + (t0 * (1 - s) - t1 * s) * (width * s * (1 - s))
    np.maximum(z[:-1], 0, out=z[:-1])
    return z


class Polisher:
    """Minimises the load along the curve to within `gain`, by parabolas through three solutions."""

    def __init__(self, problem: Problem, gain: arb) -> None:
        self.problem, self.gain, self.tolerance = problem, gain, gain / 1000

    def of_fold(self, fold: Fold) -> Solution:
        centre = solve_near(self.problem, fold.z, fold.held, self.tolerance)
        newton = Newton(self.problem, fold.z, fold.held)
        offset = arb(max(1e-9 * fold.width, min(1e-13 / fold.curvature, fold.width / 10)))
        if fold.curvature * offset**2 * centre.load < self.gain:
            return centre
        slope = _balls(newton.tangent)
        sides = [
            Solution(_clipped(centre.p + slope[:-1] * shift), (centre.load * (1 + slope[-1] * shift)).mid())
            for shift in (-offset, offset)
        ]
        known = [centre, *(self._refine(side, newton) for side in sides)]
        place = centre.p[fold.held]
        return self._minimise(known, fold.held, place - fold.width, place + fold.width)

    def of_plateau(self, point: Point, most: int | None) -> Solution:
        """Where floats see no slope: walk downhill, for at most `most` steps, until a minimum is bracketed."""

        def solved(at: Point) -> Solution:
            return solve_near(self.problem, at.z, fastest(at), self.tolerance)

        paths = [follow(self.problem, point.reversed()), follow(self.problem, point)]
        neighbours = [next(path) for path in paths]
        here, (behind, ahead) = solved(point), map(solved, neighbours)
        forward = int(ahead.load < behind.load)
        behind, ahead, upcoming = (behind, ahead, neighbours[1]) if forward else (ahead, behind, neighbours[0])
        for following in islice(paths[forward], most):
            if abs(behind.load - ahead.load).max(abs(here.load - ahead.load)) < self.gain:
                break
            if here.load <= ahead.load:
                held = fastest(point)
                return self._minimise([here, behind, ahead], held, *sorted((behind.p[held], ahead.p[held])))
            behind, here, ahead, point, upcoming = here, ahead, solved(following), upcoming, following
        return min(here, ahead, key=lambda solution: solution.load)

    def _refine(self, guess: Solution, newton: Newton) -> Solution:
        return refine(self.problem, newton, guess, self.tolerance)

    def _minimise(self, known: list[Solution], held: int, low: arb, high: arb) -> Solution:
        width, earlier, previous = high - low, high - low, high - low
        for _ in range(2000):
            known = sorted(known, key=lambda solution: solution.load)[:3]
            (a, fa), (b, fb), (c, fc) = ((solution.p[held], solution.load) for solution in known)
            bend = (((fb - fa) / (b - a) - (fc - fa) / (c - a)) / (b - c)).mid()
            slope = ((fb - fa) / (b - a) - bend * (b - a)).mid()
            # The parabola's slope is off by the third derivative, which is taken as large as the width allows.
            doubt = 10 * abs(bend * (b - a) * (c - a)) / width
            if (bend > 0 and (abs(slope) + doubt) ** 2 < 4 * bend * self.gain) or abs(
                bend
            ) * width**2 + fc - fa < self.gain:
                return known[0]
            move = -slope / (2 * bend) if bend > 0 else width
            if bend > 0 and abs(move) < (least := (self.gain / bend).sqrt()):
                move = least if high - a > a - low else -least
            elif not low < a + move < high or abs(move) > earlier / 2:
                move = _GOLDEN * ((high if high - a > a - low else low) - a)
            earlier, previous = previous, abs(move)
            place = (a + move).mid()
            new = self._solve_at(known, held, place)
            if new.load < fa:
                low, high = (a, high) if place > a else (low, a)
            else:
                low, high = (low, place) if place > a else (place, high)
            if new.load > fc:
                known.pop()
            known.append(new)
        raise _lost()

    def _solve_at(self, known: list[Solution], held: int, place: arb) -> Solution:
        places = [solution.p[held] for solution in known]
        weights: list[Any] = [math.prod((place - b) / (a - b) for b in places if b is not a) for a in places]
        p = _clipped(sum(solution.p * weight for solution, weight in zip(known, weights, strict=True)))
        p[held] = place
        guess = Solution(p, np.dot([solution.load for solution in known], weights).mid())
        if abs(math.prod(place - a for a in places)) < 1e-16 * max(p) ** 3:
            return self._refine(guess, Newton(self.problem, guess.floats(), held))
        nearest = min(known, key=lambda solution: abs(solution.p[held] - place).mid())
        z = nearest.floats()
        z = z + float(place - nearest.p[held]) * Newton(self.problem, z, held).tangent
        np.maximum(z[:-1], 0, out=z[:-1])
        found = correct(self.problem, z, held, 0.3)
        if found is None:
            raise _lost()
        p = _balls(found[0][:-1])
        p[held] = place
        return self._refine(Solution(p, arb(found[0][-1]).exp().mid()), found[1])


def lowest_of(candidates: Sequence[Callable[[], Solution]], tie: arb) -> tuple[int, Solution]:
    """The lowest of the folds that floats cannot rank, given in their order along the curve.

    They fall while the end of the chain still matters and rise as the two waves meet, so a golden-section search
    finds the lowest. If what it sees has another shape, every one is refined.
    """
    seen: dict[int, Solution] = {}

    @cache
    def load(index: int) -> arb:
        seen[index] = candidates[index]()
        return seen[index].load

    low, high = 0, len(candidates) - 1
    while high - low > 4:
        left = low + round(_GOLDEN * (high - low))
        left, right = min(left, (low + high) // 2 - 1), max(low + high - left, (low + high) // 2 + 1)
        if abs(load(left) - load(right)) > tie:
            low, high = (low, right) if load(left) < load(right) else (left, high)
        elif abs(load((left + right) // 2) - load(left)) > tie:
            low, high = left, right
        else:
            low = high = left
    for index in range(low, high + 1):
        load(index)
    best, order = min(seen, key=load), sorted(seen)
    if any((load(b) - load(a)) * (1 if b <= best else -1) > tie for a, b in pairwise(order)):
        best = min(range(len(candidates)), key=load)
    return best, seen[best]
