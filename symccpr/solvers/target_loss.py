"""The largest load at which the packet loss stays within a target."""

import sympy as sp
from flint import arb

from symccpr.errors import InputError, UndecidedError
from symccpr.model.assumptions import check_receiver
from symccpr.model.weights import short
from symccpr.numeric import balls
from symccpr.numeric.gateway import enclose
from symccpr.numeric.number import Number, Rounding
from symccpr.numeric.precision import ball_precision
from symccpr.numeric.roots import SEARCH_BITS, refine_root
from symccpr.numeric.tails import tail_range
from symccpr.numeric.taylor import Analytic
from symccpr.solvers.curve import Curve
from symccpr.solvers.infimum import Least, Search, least_load
from symccpr.symbolic.symbols import p, rho
from symccpr.theory import single


def error_floor(curve: Curve) -> sp.Expr:
    """The packet loss as the load tends to 0."""
    return curve.system.degrees.at(curve.system.receiver.failure_coefficient(0))


def target_load(curve: Curve, target: sp.Rational, rounding: Rounding) -> tuple[Least | Number, bool]:
    """The least G at a fixed point whose loss exceeds `target`, and whether the loss jumps past the target there."""
    system, floor = curve.system, error_floor(curve)
    excess = curve.of(single.packet_loss.subs(p, single.curve_p) - target)
    # A tiny target needs digits beyond the load's own, because 1 − P_suc is only absolutely accurate.
    spare = max(0, int(target.q).bit_length() - int(target.p).bit_length())
    with ball_precision(SEARCH_BITS + 2 * spare):
        if floor == target or not enclose(floor) < balls.ball(target):
            raise InputError(
                f"no load reaches a packet loss of {short(target)}: even as the load tends to 0 the loss is "
                f"{short(floor)}, because every copy of a packet can fail on its own. Choose a larger target"
            )
        bracket = _bracket(curve, excess, target)
        if bracket is None:
            return rounding.infinite(True, "the packet loss stays below the target at every load"), False
        crossing = refine_root(excess, *bracket, SEARCH_BITS + 2 * spare)
        search = Search(curve, False, curve.load(crossing).upper())
        start = crossing.upper()
        end = _last_point(search, start)
        check_receiver(system.receiver, float(end) ** curve.root * (1 + 1e-12))
        if not balls.sign(curve.rise(crossing)):
            raise UndecidedError("the target is the very loss at which density evolution jumps")

    def first(bits: int) -> tuple[arb, arb]:
        with ball_precision(bits + 2 * spare):
            s = refine_root(excess, *bracket, bits + 2 * spare)
            return s, curve.load(s)

    least = least_load(search, first, lambda: start, end, rounding, None)
    return least, least.at is not None and least.at > start * (1 + 1e-15)


def _last_point(search: Search, s: arb) -> arb:
    """Walk up the curve, lowering the ceiling, until no later point can lie below it."""
    curve = search.curve
    while s < (end := curve.reach(search.ceiling)):
        s = (s * 1.2).min(end).upper()
        if 0 < curve.load(s) < search.ceiling and 0 < curve.p(s) < 1:
            search.ceiling = curve.load(s).upper()
    return s


def _bracket(curve: Curve, excess: Analytic, target: sp.Rational) -> tuple[arb, arb] | None:
    system = curve.system
    low = arb(1) / 16
    while not excess(low) < 0 or not curve.p(low) > 0:
        low = (low / 16).mid()
        if low < 1e-305:
            raise UndecidedError("the target is too close to the error floor")
    high = low
    while high < 1e30:
        high = (high * (1.1 if high > 1e-3 else 4)).mid()
        value = excess(high)
        if value > 0:
            return low, high
        load = high**curve.root
        worst = tail_range(system.receiver.failure, rho, load)[1]
        if not value.is_finite() or (
            worst.is_finite() and system.degrees.evaluator("arb")(worst) <= balls.ball(target)
        ):
            check_receiver(system.receiver, float(load))
            if value.is_finite():
                return None
        low = high if value < 0 else low
    raise UndecidedError("the packet loss does not seem to reach the target at any load")
