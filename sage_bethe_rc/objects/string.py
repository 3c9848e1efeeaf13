r"""
One string of a solution

EXAMPLES::

    sage: from sage_bethe_rc import BetheSolutions
    sage: S = BetheSolutions(12, configuration=[3, 2, 1])
    sage: S[5].strings()
    [3-string at 0.3673 with J(S) = 23/2, 2-string at -0.7522 with J(S) = -6, 1-string at 0.3849 with J(S) = 3/2]
"""

from __future__ import annotations

from typing import Any

from .. import sage_library  # noqa: F401
from ..model import features
from ..pictures.card import cards_of
from ..riggings.published import string_numbers
from ..riggings.takahashi import ideal_numbers, split_numbers
from ..spectrum.batch import Batch

from sage.rings.integer import Integer
from sage.rings.rational import Rational
from sage.rings.real_double import RDF
from sage.structure.sage_object import SageObject


class BetheString(SageObject):
    r"""
    The string of ``solution`` whose top is root number ``top`` of a level.

    EXAMPLES:

    In the paper's solution #6 the centre of the 3-string is not real::

        sage: from sage_bethe_rc import BetheSolutions
        sage: string = BetheSolutions(12).from_word("112211122122").strings()[0]
        sage: string.roots(prec=20)
        [0.36731 + 0.99180*I, 0.38491 + 0.019061*I, 0.36731 - 0.99180*I]
        sage: string.length(), string.indices(), string.real_part(prec=20)
        (3, [0, 1, 2], 0.36731)
        sage: string.quantum_number(), string.takahashi_number()
        (23/2, 0)
        sage: string.ideal_takahashi_number().n(digits=2)
        0.0...
        sage: string.is_self_conjugate(), string.is_singular()
        (False, False)
    """

    #: Pickles of the first release have no level.
    _level = 1

    def __init__(self, solution: Any, top: int, level: int = 1) -> None:
        self._solution, self._top, self._level = solution, top, level

    def _key(self) -> tuple[Any, int, int]:
        return self._solution, self._top, self._level

    def _batch(self) -> Batch:
        return self._solution._level_batch(self._level)

    def _repr_(self) -> str:
        place = self._batch().phases.roots[0, self._top].real
        return f"{len(self)}-string at {place:.4g} with J(S) = {self.quantum_number()}"

    def _latex_(self) -> str:
        r"""
        Return the set of the roots, to 8 places.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: latex(BetheSolutions(5).from_word("11122").strings()[0])
            \left\{0.31701884 + 0.50249848i,\; 0.31701884 - 0.50249848i\right\}
        """
        (card,) = cards_of(self._solution._batch())
        roots = [root for root in card.roots if root.level == self._level]
        return r"\left\{" + r",\; ".join(roots[k].text for k in self.indices()) + r"\right\}"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, BetheString) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __len__(self) -> int:
        return int(self._batch().strings.size[0, self._top])

    def length(self) -> Integer:
        """Return the number of roots."""
        return Integer(len(self))

    def indices(self) -> list[int]:
        """Return the positions of the roots among those of the solution, from the top."""
        return list(range(self._top, self._top + len(self)))

    def roots(self, prec: Any = 53) -> list[Any]:
        """Return the roots, from the top."""
        return self._solution.roots(prec, level=self._level)[self._top : self._top + len(self)]

    def real_part(self, prec: Any = 53) -> Any:
        r"""Return `\operatorname{Re} S`, which the paper defines as that of the top root."""
        return self.roots(prec)[0].real()

    def quantum_number(self) -> Rational:
        """Return `J(S)`; for a singular string, with the mean of the two sides of each cut."""
        batch = self._batch()
        return Integer(int(string_numbers(batch.phases, batch.strings)[0, self._top])) / 4

    def takahashi_number(self) -> Rational:
        """Return the exact number `I(S)` that the local rule uses."""
        batch = self._solution._batch()
        top = batch.phases.levels()[self._level - 1].start + self._top
        return Integer(int(split_numbers(batch.phases, batch.strings)[0][0, top])) / 4

    def ideal_takahashi_number(self) -> Any:
        """Return what Takahashi's equations give if every string is replaced by an ideal one."""
        batch = self._batch()
        features.WORKING.require(batch.chain, "ideal_takahashi_number()")
        return RDF(round(float(ideal_numbers(batch.phases, batch.strings)[0, self._top]), 10))

    def is_singular(self) -> bool:
        r"""Return whether the string holds a singular root, such as `\pm i/2`."""
        return bool(self._batch().phases.singular[0, self.indices()].any())

    def is_self_conjugate(self) -> bool:
        """Return whether the conjugate of each root is in the string."""
        roots = self._batch().phases.roots[0, self.indices()].tolist()
        return all(root.conjugate() in roots for root in roots)
