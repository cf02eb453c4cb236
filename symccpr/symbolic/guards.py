"""Building sympy expressions without letting a constant or a sum grow enormous."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import sympy as sp

from symccpr import limits
from symccpr.errors import InputError

_BITS = limits.CONSTANT_DIGITS * math.log2(10)
_UNDER_A_ROOT = 200  # sympy multiplies such a power out to learn its sign
_ROOT_BITS = 1600  # sympy factorises a number before it takes a root of it


def _enormous() -> InputError:
    return InputError(f"this constant would be enormous, past the limit of {limits.CONSTANT_DIGITS:,} digits")


def _bits(expression: sp.Basic) -> float:
    return max((math.log2(max(abs(n.p), n.q)) for n in expression.atoms(sp.Rational)), default=0)


def _size(expression: sp.Expr) -> float:
    """The magnitude of the constant part of a sum, which sympy would split off an exponent."""
    constant = expression.as_independent(*expression.free_symbols, as_Add=True)[0]
    if constant.has(sp.oo, -sp.oo, sp.Sum, sp.Integral) or not constant.is_number:
        return 0.0
    value = abs(constant.evalf(5))
    return float(value) if value.is_Number else 0.0


def _checked(result: sp.Expr) -> sp.Expr:
    if result is sp.nan or result is sp.zoo:
        raise InputError("this is undefined: a division by zero, or a function outside its domain")
    if result.is_Rational and _bits(result) > _BITS:
        raise _enormous()
    return result


def add(terms: Iterable[sp.Expr]) -> sp.Expr:
    terms = list(terms)
    denominator = 1
    for term in terms:
        coefficient = term.as_coeff_Mul()[0]
        if coefficient.is_Rational:
            denominator = math.lcm(denominator, coefficient.q)
            if denominator.bit_length() > _BITS:
                raise _enormous()
    return _checked(sp.Add(*terms))


def multiply(factors: Iterable[sp.Expr]) -> sp.Expr:
    factors = list(factors)
    if sum(_bits(factor.as_coeff_Mul()[0]) for factor in factors) > 3 * _BITS:
        raise _enormous()
    return _checked(sp.Mul(*factors))


def power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    if base is sp.E:
        return apply(sp.exp, exponent)
    size = _size(exponent)
    constant = base.as_independent(*base.free_symbols, as_Add=False)[0]
    scale = _size(constant)
    if size * max(_bits(constant), abs(math.log2(scale)) if 0 < scale < math.inf else 0) > _BITS:
        raise _enormous()
    inner = max((_size(factor.as_base_exp()[1]) for factor in sp.Mul.make_args(base)), default=1)
    if size * max(inner, 1) > limits.EXPONENT:
        raise InputError(f"this exponent is past the limit of {limits.EXPONENT:,}")
    nested = (
        node.exp for node in base.atoms(sp.Pow) if not base.is_Add and node.base.free_symbols and node.exp.is_Integer
    )
    if not exponent.is_Integer and max(map(abs, nested), default=0) > _UNDER_A_ROOT:
        raise InputError(f"a power under a root or a fractional power is past the limit of {_UNDER_A_ROOT}")
    if exponent.is_Rational and exponent.q > 1 and _bits(constant) * min(exponent.q, 40) > _ROOT_BITS:
        return sp.Pow(base, exponent, evaluate=False)
    return _checked(sp.Pow(base, exponent))


def apply(function: Any, *arguments: sp.Expr) -> sp.Expr:
    """`function(*arguments)`, unless sympy would spend long on evaluating it."""
    if function in (sp.exp, sp.sinh, sp.cosh, sp.erfc):
        # exp(n log 2) becomes 2^n at once.
        logarithms = [term for term in sp.Add.make_args(arguments[0]) if term.has(sp.log)]
        if _size(arguments[0]) > _BITS * math.log(2) or any(
            abs(term.as_coeff_Mul()[0]) * max(1, _bits(term.as_coeff_Mul()[1])) > _BITS for term in logarithms
        ):
            raise _enormous()
    if function in (sp.factorial, sp.gamma, sp.binomial) and max(map(_size, arguments)) > limits.DEGREE + 1:
        raise InputError(f"the argument of {function.__name__} is past the limit of {limits.DEGREE:,}")
    if function in (sp.uppergamma, sp.lowergamma):
        if _size(arguments[0]) > limits.FOLD:
            raise InputError(f"the order of an incomplete gamma function is past the limit of {limits.FOLD:,}")
        if arguments[0].is_Integer and arguments[0] > 0:
            order, z = int(arguments[0]), arguments[1]
            upper = math.factorial(order - 1) * sp.exp(-z) * add(z**t / math.factorial(t) for t in range(order))
            return upper if function is sp.uppergamma else math.factorial(order - 1) - upper
        return function(*arguments, evaluate=False)
    return _checked(function(*arguments))


def substitute(expression: sp.Expr, values: Mapping[sp.Symbol, sp.Expr], *, unroll: bool = False) -> sp.Expr:
    """Put values in place of free symbols under the same guards; `unroll` also writes out finite sums."""
    budget = [limits.SUM_TERMS]

    def visit(node: Any, known: Mapping[sp.Symbol, sp.Expr]) -> Any:
        if not node.args:
            return known.get(node, node)
        if isinstance(node, sp.Sum | sp.Product | sp.Integral):
            *inner, (index, *ends) = node.limits
            body = node.func(node.function, *inner) if inner else node.function
            ends = [visit(end, known) for end in ends]
            if unroll and not isinstance(node, sp.Integral) and all(end.is_Integer for end in ends):
                budget[0] -= max(int(ends[1] - ends[0]) + 1, 1)
                if budget[0] < 0:
                    raise InputError(f"the sums have more terms than the limit of {limits.SUM_TERMS:,}")
                parts = (visit(body, {**known, index: sp.Integer(k)}) for k in range(ends[0], ends[1] + 1))
                return add(parts) if isinstance(node, sp.Sum) else multiply(parts)
            return node.func(visit(body, {**known, index: index}), (index, *ends))
        arguments = [visit(argument, known) for argument in node.args]
        if node.is_Add:
            return add(arguments)
        if node.is_Mul:
            return multiply(arguments)
        return power(*arguments) if node.is_Pow else apply(node.func, *arguments)

    return visit(expression, values)
