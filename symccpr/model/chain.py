"""The shape of a spatially coupled chain (Section IV)."""

from dataclasses import dataclass

import sympy as sp

from symccpr import limits
from symccpr.errors import InputError

KINDS = ("terminated", "circular", "one-sided", "one-sided-clamped")


@dataclass(frozen=True)
class Chain:
    """L = `stages` stages, whose users spread their copies over w = `window` of them.

    "terminated" is (79), "circular" (78) and "one-sided" (130). "one-sided-clamped" also copies stage L − w + 1 to
    the later ones after each iteration, as Lemmas 26 to 28 do.
    """

    stages: int
    window: int
    kind: str = "terminated"

    def __post_init__(self) -> None:
        object.__setattr__(self, "stages", limits.whole(self.stages, "the number of stages", 1, limits.STAGES))
        object.__setattr__(self, "window", limits.whole(self.window, "the window", 1, limits.WINDOW))
        limits.choice(self.kind, "the chain", KINDS)
        if self.window > self.stages:
            raise InputError(f"the window ({self.window}) cannot be wider than the chain ({self.stages} stages)")

    @property
    def loaded(self) -> int:
        """The number of stages that have users."""
        return self.stages - self.window + 1 if self.kind == "terminated" else self.stages

    @property
    def rate(self) -> sp.Rational:
        """The factor of the normalised load (52)."""
        return sp.Rational(self.loaded, self.stages)


def optional_chain(stages: int | None, window: int | None, kind: str = "terminated") -> Chain | None:
    if stages is None and window is None and kind == "terminated":
        return None
    if stages is None or window is None:
        raise InputError("a chain needs both its number of stages and its window")
    return Chain(stages, window, kind)
