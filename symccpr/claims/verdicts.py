"""What is found out about a claim."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import sympy as sp

VERDICTS = ("refuted", "undecided", "supported", "proved")  # a chain has the first of these that a step has


@dataclass(frozen=True)
class Counterexample:
    """Exact values of the symbols, and a formula in x for each unspecified function.

    `left`, `right` and `difference` are decimals taken from balls around the values there.
    """

    point: Mapping[sp.Symbol, sp.Expr]
    functions: Mapping[str, sp.Expr]
    left: str
    right: str
    difference: str


class Finding(NamedTuple):
    """The verdict on one step, what it rests on, and the number of points at which it was seen to hold."""

    verdict: str
    reason: str
    points: int = 0
    counterexample: Counterexample | None = None
