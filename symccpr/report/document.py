"""What a result says, apart from the format that it is written in. A `str` is always text, never markup."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import sympy as sp

from symccpr.numeric.number import Number


class Math(NamedTuple):
    """A short formula inside a line, in both spellings."""

    text: str
    latex: str


Span = str | Math | Number
Cell = Span | list[Span]


def spans(cell: Cell) -> list[Span]:
    return cell if isinstance(cell, list) else [cell]


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    """`aside` marks what only a person at a terminal needs; LaTeX keeps it as a comment.

    `leads` marks the title of the formula that follows.
    """

    content: Cell
    aside: bool = False
    leads: bool = False


@dataclass(frozen=True)
class Equation:
    """A displayed formula. `left` includes its relation sign, and `title` introduces it."""

    left: Math
    formula: sp.Basic
    title: str = ""
    decimals: bool | None = None


@dataclass(frozen=True)
class Values:
    """Named numbers, each with its status and remarks."""

    rows: Sequence[tuple[Math, Number, Sequence[str]]]


@dataclass(frozen=True)
class Table:
    header: Sequence[Cell]
    rows: Sequence[Sequence[Cell]]
    caption: str = ""
    label: str = ""
    note: str = ""


Block = Heading | Paragraph | Equation | Values | Table
