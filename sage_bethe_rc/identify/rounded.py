r"""
Somebody's rounded roots as boxes, and whether a solution can lie in them

EXAMPLES::

    sage: from sage_bethe_rc.identify.rounded import RoundedRoots
    sage: given = RoundedRoots.of_text("0.2887, -0.2887", 4)
    sage: given.places([-0.28868r, 0.28868r]), given.places([-0.28868r, 0.289r])
    ([1, 0], None)
    sage: given.possible_lengths(range(4, 12))
    [4, 7, 10]
    sage: RoundedRoots.of_text("0.2887", 3).corrections([["0.288675134594813", "0"]], 15r)
    ['2.5e-05']
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from math import log2

import numpy as np
from flint import acb, arb
from numpy.typing import ArrayLike, NDArray

from ..equations.bethe import BetheEquations
from ..equations.deviated import clusters
from ..errors import InputError
from ..io.reader.entries import Number
from ..io.reader.values import numbers_of
from ..model.chain import Chain
from ..model.sectors import Sector
from ..numerics.precision import working_at
from .notation import CONVENTIONS, Convention, allowances

#: Comparisons in doubles forgive this much, relatively.
_ROUNDING = 1e-14
_FARTHEST = 1e13
_STRING_DEVIATION = 0.1


@dataclass(frozen=True)
class RoundedRoots:
    r"""The ``values`` of `\lambda` on a chain, and in ``errors`` the half-widths of their boxes."""

    chain: Chain
    numbers: tuple[Number, ...]
    convention: Convention
    values: NDArray[np.complex128]
    errors: NDArray[np.float64]
    #: The errors of the numbers, in their own convention.
    written_errors: NDArray[np.float64]

    @classmethod
    def of(
        cls,
        chain: Chain,
        numbers: tuple[Number, ...],
        convention: Convention,
        errors: Sequence[tuple[float, float]],
    ) -> RoundedRoots:
        """Return written numbers with the errors that their parts may have."""
        values = [complex(value) for value in _converted(numbers, convention, 80)]
        for position, value in enumerate(values, 1):
            if not abs(value) < _FARTHEST:
                raise InputError(f"root {position} is at infinity, where it only lowers the spin")
        widths = [convention.errors(value, *error) for value, error in zip(values, errors)]
        boxes = np.minimum(np.array(widths).reshape(-1, 2), _FARTHEST)
        written_errors = np.reshape(errors, (-1, 2))
        return cls(chain, numbers, convention, np.array(values, complex), boxes, written_errors)

    @classmethod
    def of_text(cls, text: str, length: object) -> RoundedRoots:
        r"""Return the values of `\lambda` in ``text``, as accurate as their digits."""
        numbers = numbers_of(text)
        return cls.of(Chain.of(length), numbers, CONVENTIONS["half"], allowances(numbers)[0].errors)

    @property
    def sector(self) -> Sector:
        """The solutions with as many roots."""
        return Sector(self.chain, shape=self.chain.paths.shape_of((len(self.values),)))

    @cached_property
    def widths(self) -> NDArray[np.float64]:
        """The errors, widened by the rounding of doubles."""
        return np.asarray(self.errors + _ROUNDING * (1 + abs(self.values))[:, None])

    def misfits(self, roots: ArrayLike) -> NDArray[np.float64]:
        """Return the distances in half-widths; the last two axes are ours and that of ``roots``."""
        gaps = np.asarray(roots, complex)[..., None, :] - self.values[:, None]
        widths = self.widths
        return np.maximum(abs(gaps.real) / widths[:, :1], abs(gaps.imag) / widths[:, 1:])

    def places(self, roots: ArrayLike) -> list[int] | None:
        """Return for each of ``roots`` a box of its own that holds it, or ``None``."""
        misfits = self.misfits(roots).T
        return matching(misfits, misfits <= 1)

    def bits_needed(self) -> int:
        """Return the precision that the narrowest box calls for, or 0 if doubles will do."""
        is_fine = (self.errors < self.widths * 0.999).any()
        return 32 - int(log2(max(self.errors.min(), 1e-320))) if is_fine else 0

    def holds(self, roots: Sequence[acb]) -> bool:
        """Return whether each box holds one of ``roots``, by every digit that was written."""
        bits = max(self.bits_needed(), 64) + 64
        misfits = self.misfits([complex(root) for root in roots]).T
        written = _converted(self.numbers, self.convention, bits)
        allowed = misfits <= 1
        with working_at(bits):
            for theirs, ours in np.argwhere(allowed).tolist():
                gap, (real, imag) = complex(roots[theirs] - written[ours]), self.errors[ours]
                allowed[theirs, ours] = abs(gap.real) <= real and abs(gap.imag) <= imag
        return matching(misfits, allowed) is not None

    def may_solve(self) -> bool:
        """Return whether a solution, physical or not, may lie in the boxes. The test is quick."""
        return bool(self._copies(self.chain, self._groupings(), [1]))

    def possible_lengths(self, lengths: Iterable[int]) -> list[int]:
        r"""
        Return the numbers of sites like the first with which :meth:`may_solve` would hold.

        EXAMPLES::

            sage: from sage_bethe_rc.identify.rounded import RoundedRoots
            sage: RoundedRoots.of_text("0.2871", 4).possible_lengths(range(2, 20))
            []
        """
        return self._copies(self.chain.head(1), self._groupings(), lengths)

    def has_lattice_momentum(self) -> bool:
        """Return whether the momentum may be a multiple of 2 pi/N, as on a chain of any rank."""
        return bool(self._copies(self.chain, [np.zeros(len(self.values), np.intp)], [1]))

    def _groupings(self) -> list[NDArray[np.intp]]:
        """Within a string one equation says little; in their product the small factors cancel."""
        return [np.arange(len(self.values)), clusters(self.values.tolist(), _STRING_DEVIATION)]

    def _copies(
        self, chain: Chain, groupings: list[NDArray[np.intp]], copies: Iterable[int]
    ) -> list[int]:
        equations = BetheEquations.of(chain, (len(self.values),))
        return equations.may_hold_in_discs(self.values, np.hypot(*self.widths.T), groupings, copies)

    def corrections(self, roots: Sequence[Sequence[str]], digits: int) -> list[str]:
        r"""
        Return the distance of each of ``roots`` from the given root that it stands for.

        ``roots`` are pairs of decimals, right to ``digits`` places. A distance is rounded to
        two significant digits, and to no more places than those: ``"0"`` is below their reach.

        EXAMPLES::

            sage: from sage_bethe_rc.identify import verdict_on
            sage: verdict_on("0.866, ±i/2", 9).given.corrections([["0", "0.5"], ["0.8660254", "0"], ["0", "-0.5"]], 7r)
            ['0', '2.5e-05', '0']
        """
        bits = 4 * digits + 64
        written = _converted(self.numbers, self.convention, bits)
        with working_at(bits):
            values = [acb(arb(real), arb(imag)) for real, imag in roots]
            misfits = self.misfits([complex(value) for value in values]).T
            places = matching(misfits, misfits <= 1) or matching(misfits)
            gaps = [abs((value - written[k]).mid()) for value, k in zip(values, places or ())]
            return [_rounded(Decimal(gap.mid().str(6, radius=False)), digits) for gap in gaps]


def infinite_roots(
    numbers: tuple[Number, ...], convention: Convention, errors: Sequence[tuple[float, float]]
) -> list[bool]:
    """Return for each number whether it may stand for a root at infinity, as a momentum 0 does."""
    values = map(complex, _converted(numbers, convention, 80))
    return [
        not abs(value) + max(convention.errors(value, *error)) < _FARTHEST
        for value, error in zip(values, errors)
    ]


def distance(first: ArrayLike, second: ArrayLike) -> NDArray[np.float64]:
    r"""
    Return how far a root of one set can be from the nearest of the other; ``second`` may be many.

    EXAMPLES::

        sage: from sage_bethe_rc.identify.rounded import distance
        sage: distance([0r, 1r], [[1r, 0r], [0r, 3r]]).tolist()
        [0.0, 2.0]
    """
    gaps = abs(np.asarray(second, complex)[..., None, :] - np.asarray(first, complex)[:, None])
    return np.asarray(np.maximum(gaps.min(axis=-1).max(axis=-1), gaps.min(axis=-2).max(axis=-1)))


def matching(
    costs: NDArray[np.floating], allowed: NDArray[np.bool_] | None = None
) -> list[int] | None:
    r"""
    Give each row an allowed column of its own, the cheap ones first; ``None`` if impossible.

    EXAMPLES::

        sage: from numpy import array
        sage: from sage_bethe_rc.identify.rounded import matching
        sage: matching(array([[0, 1], [1, 9]], float), array([[True, True], [True, False]]))
        [1, 0]
    """
    allowed = np.ones_like(costs, bool) if allowed is None else allowed
    choices = allowed.sum(axis=1).tolist()
    if 0 in choices:
        return None
    if set(choices) == {1}:
        only: list[int] = allowed.argmax(axis=1).tolist()
        return only if len(set(only)) == len(only) else None
    options = [
        sorted(np.flatnonzero(row).tolist(), key=cost.__getitem__)
        for row, cost in zip(allowed, costs)
    ]
    column_of: dict[int, int] = {}
    row_of: dict[int, int] = {}
    for start in np.argsort(costs.min(axis=1, initial=np.inf), kind="stable").tolist():
        reached_from: dict[int, int] = {}
        queue, free = [start], None
        for row in queue:
            fresh = [column for column in options[row] if column not in reached_from]
            reached_from.update(dict.fromkeys(fresh, row))
            if (free := next((c for c in fresh if c not in row_of), None)) is not None:
                break
            queue += [row_of[column] for column in fresh]
        if free is None:
            return None
        while free is not None:
            row = row_of[free] = reached_from[free]
            column_of[row], free = free, column_of.get(row)
    return [column_of[row] for row in range(len(options))]


def _converted(numbers: tuple[Number, ...], convention: Convention, bits: int) -> list[acb]:
    with working_at(bits):
        written = (
            acb(*(arb(part.value.numerator) / part.value.denominator for part in number.parts()))
            for number in numbers
        )
        return [convention.to_half(value) for value in written]


def _rounded(distance: Decimal, digits: int) -> str:
    figures = min(2, distance.adjusted() + digits)
    if not distance or figures < 1:
        return "0"
    mantissa, exponent = f"{distance:.{figures - 1}e}".split("e")
    return f"{mantissa}e{int(exponent):+03}"
