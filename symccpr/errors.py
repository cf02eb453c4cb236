"""The errors and the warning that the library raises."""

import sys
import warnings
from types import FrameType


class SymccprError(Exception):
    """The base of every error that symccpr raises on purpose."""


class InputError(SymccprError, ValueError):
    """The input cannot be read, passes a limit, or breaks an assumption of the model."""


class UndecidedError(SymccprError):
    """A computation did not converge or could not be proved, so there is no number to give."""


class SymccprWarning(UserWarning):
    """The input was mended, or a result needs the reader's attention."""


def warn(message: str) -> None:
    """Warn, pointing at the first caller outside this package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_globals.get("__name__", "").startswith("symccpr."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, SymccprWarning, stacklevel=level)


def quote(value: object, most: int = 60) -> str:
    """A user's value, short and printable enough for a message."""
    if isinstance(value, int) and value.bit_length() > 3 * most:
        return "an enormous number"
    text = str(value)
    return repr(text if len(text) <= most else text[: most - 1] + "…")
