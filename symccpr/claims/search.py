"""Looks for a counterexample, and counts the points at which a step holds."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp
from flint import arb

from symccpr.claims import boxes, nodes
from symccpr.claims.domain import ALLOWED, Domain
from symccpr.claims.points import Case, cases, describe, is_inside, points
from symccpr.claims.proofs import resolved_gap
from symccpr.claims.reading import Step
from symccpr.claims.signs import is_zero, ring
from symccpr.claims.values import FAILURES, Point, Sides, plain_formula
from symccpr.claims.verdicts import Counterexample
from symccpr.numeric import balls
from symccpr.numeric.gateway import magnitude
from symccpr.numeric.precision import ball_precision
from symccpr.symbolic.symbols import Generic

_KINKS = (sp.Abs, sp.Max, sp.Min)


@dataclass
class Tally:
    """`trouble` tells of a point at which the step could not be judged."""

    held: int = 0
    digits: int = 10**9
    trouble: str = ""
    troubles: int = 0
    counterexample: Counterexample | None = None


def _text(value: arb) -> str:
    if not value.is_finite():
        return "inf" if value > 0 else "-inf"
    text = "0" if value.is_zero() else value.str(15, radius=False) if balls.sign(value) else value.str(3)
    mantissa, e, exponent = text.partition("e")
    return text if "[" in text or "." not in mantissa else mantissa.rstrip("0").rstrip(".") + e + exponent


def _judge(case: Case, sides: Sides, sign: str, point: Point, bits: int, tally: Tally) -> None:
    """Add one point to the tally. Only a ball that excludes 0, or an exact zero, refutes."""
    everything = {**case.integers, **point}
    try:
        for precision in (bits, 4 * bits):
            with ball_precision(precision):
                found = sides.at(point)
                side, error = balls.sign(found[2]), magnitude(found[2]) if found[2].is_finite() else 0
            if side or error < -0.2 * bits:
                break
        if (
            not side
            and sign not in ("=", "<=", ">=")
            and (error < -1e9 or is_zero(sides.worked_out(point)[2], Domain()))
        ):
            found[2] = arb(0)
        elif not side and (error >= -0.2 * bits or 0 not in ALLOWED[sign]):
            raise nodes.Unproved("the two sides could not be told apart")
    except FAILURES as failure:
        where = describe(everything, case.examples)
        tally.trouble = tally.trouble or f"{f'at {where}, ' * bool(where)}{failure}"
        tally.troubles += 1
        return
    if side in ALLOWED[sign]:
        tally.held += 1
        tally.digits = min(tally.digits, int(min(-error, 0.3 * bits))) if not side else tally.digits
        return
    with ball_precision(4 * bits):
        left, right = (found if sides is case.sides else case.sides.at(point))[:2]
        functions = {name: formula for name, formula in case.examples.items()}
        tally.counterexample = Counterexample(everything, functions, *map(_text, (left, right, found[2])))


def _residual(case: Case) -> Iterator[tuple[Sides, Point]]:
    """What algebra leaves of the difference, so that nothing large hides a term like exp(−10000)."""
    try:
        gap, domain = resolved_gap(*case.sides.sides, case.domain)
        algebra = ring(domain)
        rest = Sides(algebra.formula(algebra.normal(gap)), sp.S.Zero)
    except FAILURES:
        return
    yield from ((rest, point) for point in points(case, 3, 0))


def _dips(case: Case, sign: str) -> Iterator[Point]:
    try:
        gap = plain_formula(case.sides.sides[0]) - plain_formula(case.sides.sides[1])
    except FAILURES:
        return
    ways = {"=": (1, -1) * gap.has(*_KINKS), "!=": ()}.get(sign, (1 if ">" in sign else -1,))
    for base, way in itertools.product(itertools.islice(points(case, 3, 0), 1), ways):
        for dip in itertools.islice(boxes.negative_points(way * gap, case.domain, 400), 50):
            for digits in (1, 2, 3, 4, 5, 6, 8, 12, None):
                near = {
                    s: v if digits is None else sp.Rational(round(v * 10**digits), 10**digits) for s, v in dip.items()
                }
                if is_inside({**base, **near}, case.domain):
                    yield {**base, **near}


def _trials(step: Step, domain: Domain, thorough: bool, tally: Tally) -> Iterator[tuple[Case, Sides, Point, bool]]:
    """Each with whether it is one of the points that are counted."""
    usable: list[Case] = []
    costly = step.left.has(sp.Integral, nodes.Approach) or step.right.has(sp.Integral, nodes.Approach)
    sides = sp.Tuple(step.left, step.right)
    varied = bool(sides.free_symbols & domain.integers or sides.has(Generic))
    each = (8 if varied else 40 if costly else 200) if thorough else 3 if varied else 8
    for seed, case in enumerate(cases(step.left, step.right, domain, 4 if not thorough else 12 if costly else 40)):
        if isinstance(case, str):
            tally.trouble = tally.trouble or case
            continue
        usable.append(case)
        yield from ((case, case.sides, point, True) for point in points(case, each, seed))
    for seed, case in enumerate(usable[:4] if thorough else ()):
        if varied and not costly:
            yield from ((case, case.sides, point, True) for point in list(points(case, 60, 100 + seed))[8:])
        yield from ((case, rest, point, False) for rest, point in _residual(case))
        yield from ((case, case.sides, point, False) for point in _dips(case, step.sign))


def sample(step: Step, domain: Domain, thorough: bool) -> Tally:
    tally, costly = Tally(), step.left.has(sp.Integral) or step.right.has(sp.Integral)
    bits = (2048 if not costly else 448) if thorough else 192
    bits += min(2 * boxes.constant_bits(step.left, step.right), 1500 if costly else 300_000)
    for case, sides, point, counted in _trials(step, domain, thorough, tally):
        one = tally if counted else Tally()
        _judge(case, sides, step.sign, point, bits, one)
        if one.counterexample:
            return one
        if tally.troubles > 3 * tally.held + 30:
            break
    return tally
