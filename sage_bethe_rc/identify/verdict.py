r"""
What is said of somebody's roots

EXAMPLES::

    sage: from sage_bethe_rc.identify.verdict import AMBIGUOUS, Verdict
    sage: print(Verdict(AMBIGUOUS, "two solutions fit"))
    ambiguous: two solutions fit
"""

from __future__ import annotations

from dataclasses import dataclass, field

from .rough import RoughRoots

PHYSICAL = "physical"
UNPHYSICAL = "unphysical"
NOT_A_SOLUTION = "not a solution"
AMBIGUOUS = "ambiguous"
UNREADABLE = "unreadable"


@dataclass(frozen=True)
class Verdict:
    """A physical verdict has the ``word`` and the boxes that it fits; any other a ``reason``."""

    kind: str
    reason: str = ""
    word: str = ""
    rough: RoughRoots | None = field(default=None, compare=False, repr=False)
    #: Whether nothing was found to fit, and yet nothing rules a solution out.
    is_undecided: bool = False

    def is_solution(self) -> bool:
        """Return whether the roots solve the Bethe equations, physically or not."""
        return self.kind in (PHYSICAL, UNPHYSICAL)

    def __bool__(self) -> bool:
        raise TypeError("a verdict is neither true nor false: ask for its kind")

    def __str__(self) -> str:
        return f"{self.kind}: {self.reason or self.word}"
