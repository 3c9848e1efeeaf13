"""What all the methods of a solution start from: its word, and its batch of one."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from .. import sage_library  # noqa: F401
from .._support.limits import checked_integer
from ..model.chain import Chain
from ..riggings.published import Maxima
from ..spectrum.batch import Batch
from ..spectrum.parts import solve_word
from ..spectrum.solved import maxima_for

from sage.structure.element import Element


class SolutionBase(Element):
    """The word of a solution. Its batch comes from ``source``, or a catalogue, or is solved."""

    def __init__(self, parent: Any, word: str, source: Callable[[], Batch] | None = None) -> None:
        Element.__init__(self, parent)
        self._chain: Chain = parent._sector.chain
        self._word, self._source = word, source
        self._solved: Batch | None = None

    def _line(self) -> Batch:
        """Return the batch of this one solution."""
        if self._solved is None:
            if (catalogue := self.parent()._catalogue) is not None:
                self._solved = catalogue.line(self._word)
            elif (source := self._source) is not None:
                self._solved = source()
            else:
                self._solved = solve_word(self._chain, self._word)
            self._source = None
        return self._solved

    def _level(self, level: Any) -> int:
        """Return the index of a level, which users count from 1."""
        return (
            checked_integer(
                level, f"the level of an SU({self._chain.su}) chain", 1, self._chain.su - 1
            )
            - 1
        )

    def _level_line(self, level: Any) -> Batch:
        """Return the columns of :meth:`_line` that belong to a level."""
        index = self._level(level)
        return self._line().levels()[index]

    def _maxima(self, patience: float) -> Maxima:
        """Return the paper's `M`, or raise a ``TooLargeError`` if it takes longer than that."""
        if not self._chain.is_plain:
            return {}
        if (catalogue := self.parent()._catalogue) is not None:
            return catalogue.maxima
        return maxima_for(self._line(), patience=patience)
