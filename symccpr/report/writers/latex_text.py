"""Text and long numbers that pdflatex can typeset without further packages."""

import re
import unicodedata

from symccpr.numeric.number import Number
from symccpr.report.document import Cell, Math, spans
from symccpr.symbolic.latex import escape
from symccpr.symbolic.tokens import normalise
from symccpr.symbolic.vocabulary import GREEK

_SIGNS = {"→": r"\to", "≈": r"\approx", "≤": r"\le", "≥": r"\ge", "≠": r"\ne", "′": "'", "″": "''", "−": "-"}
_SIGNS |= {"×": r"\times", "·": r"\cdot", "∞": r"\infty", "±": r"\pm", "∫": r"\int", "ℓ": r"\ell", "∈": r"\in"}
_PUNCTUATION = {"…": r"\ldots{}", "–": "--", "—": "---", "‘": "`", "’": "'", "“": "``", "”": "''", '"': "''"}
_ACCENTS = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327"
_UNGROUPED = 12


def _character(character: str) -> str:
    if character in _PUNCTUATION:
        return _PUNCTUATION[character]
    if character.isspace() or not character.isprintable():
        return " "
    if character.isascii():
        return escape(character)
    plain = normalise(character)[0].rstrip("\1")
    if character in _SIGNS or plain[1:] in GREEK or re.fullmatch(r"[_^]\{[\w+-]\}", plain, re.ASCII):
        return f"${_SIGNS.get(character, plain)}$"
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if character in "ßæÆøØłŁœŒ" or (letter.isascii() and len(marks) == 1 and marks[0] in _ACCENTS and character < "ƀ"):
        return character
    return f"(U+{ord(character):04X})"


def text_latex(text: str) -> str:
    """A character that the standard fonts lack is shown by its code."""
    return "".join(map(_character, unicodedata.normalize("NFC", text)))


def digit_groups(text: str) -> list[str]:
    """A decimal in groups of five digits, if it is long."""
    whole, point, decimals = text.partition(".")
    if len(decimals) <= _UNGROUPED:
        return [r"\infty" if text == "inf" else text]
    groups = re.findall(".{1,5}", decimals)
    return [whole + point + groups[0], *groups[1:]]


def cell_latex(cell: Cell) -> str:
    parts = []
    for span in spans(cell):
        if isinstance(span, Number):
            parts.append("$" + r"\,".join(digit_groups(span.text)) + "$")
        else:
            parts.append(f"${span.latex}$" if isinstance(span, Math) else text_latex(span))
    return "".join(parts)
