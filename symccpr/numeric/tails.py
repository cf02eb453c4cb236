"""Bounds of a formula on a half-line, which no ball can hold."""

import sympy as sp
from flint import arb

from symccpr.numeric.gateway import enclose, lambdify

_Range = tuple[arb, arb]
_INFINITY = arb.pos_inf()
_ANY = (-_INFINITY, _INFINITY)
_LIMITS = {
    sp.exp: (0, sp.oo),
    sp.log: (sp.nan, sp.oo),
    sp.erf: (-1, 1),
    sp.erfc: (2, 0),
    sp.tanh: (-1, 1),
    sp.sinh: (sp.nan, sp.oo),
    sp.atan: (-sp.pi / 2, sp.pi / 2),
}


def _hull(values: list[arb]) -> _Range:
    if any(value.is_nan() for value in values):
        return _ANY
    ends = [(value.lower(), value.upper()) if value.is_finite() else (value, value) for value in values]
    return min(low for low, _ in ends), max(high for _, high in ends)


def _monotone(function: sp.Expr, z: sp.Symbol, inner: _Range, limits: tuple[sp.Expr, sp.Expr]) -> _Range:
    def at(end: arb) -> arb:
        if end.is_finite():
            return lambdify((z,), function, "arb")(end)
        limit = sp.sympify(limits[int(end > 0)])
        return _INFINITY if limit is sp.oo else arb("nan") if limit is sp.nan else enclose(limit)

    return _hull([at(end) for end in inner])


def tail_range(formula: sp.Expr, z: sp.Symbol, start: arb) -> _Range:
    """Bounds, perhaps infinite, that hold for every z ≥ start."""
    if not formula.has(z):
        return _hull([enclose(formula)])
    if formula == z:
        return start.lower(), _INFINITY
    if formula.is_Add or formula.is_Mul:
        low, high = tail_range(formula.args[0], z, start)
        for argument in formula.args[1:]:
            other = tail_range(argument, z, start)
            if formula.is_Add:
                low, high = _hull([low + other[0], high + other[1]])
            else:  # the true values are finite, so 0·∞ at a corner counts as 0
                low, high = _hull([arb(0) if a.is_zero() or b.is_zero() else a * b for a in (low, high) for b in other])
        return low, high
    if formula.is_Pow and formula.exp.has(z):
        return tail_range(sp.exp(formula.exp * sp.log(formula.base), evaluate=False), z, start)
    inner = tail_range(formula.args[0], z, start)
    if formula.is_Pow and (inner[0] > 0 or (inner[0] >= 0 and formula.exp.is_positive)):
        return _monotone(z**formula.exp, z, inner, (sp.nan, sp.oo if formula.exp.is_positive else 0))
    if formula.func is sp.cosh and inner[0] >= 0:
        return _monotone(sp.cosh(z), z, inner, (sp.nan, sp.oo))
    if formula.func in _LIMITS:
        return _monotone(formula.func(z), z, inner, _LIMITS[formula.func])
    return (arb(-1), arb(1)) if formula.func in (sp.sin, sp.cos) else _ANY
