r"""
The physical solutions that fit rough roots

A small sector is solved whole, and searched. In a large one Newton's method finds one
solution, which is taken for the only one if the boxes are far smaller than the gaps
between solutions.

EXAMPLES::

    sage: from sage_bethe_rc.identify.rough import RoughRoots
    sage: from sage_bethe_rc.identify.search import search
    sage: search(RoughRoots.of_text("0.2887, -0.2887"), 4r)
    Found(fitting=['1212'], nearest='', is_complete=True)
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ..costs import estimated_seconds
from ..model.chain import Chain
from ..model.sectors import Sector
from ..model.words import Words
from ..solver.states import roots_of
from ..spectrum.solved import SolvedSector
from .naming import doubles_of, words_near
from .rough import RoughRoots, distance
from .screen import possible_lengths

#: Two solutions differ in some root near 0 by about 0.7/N at the least, in every sector
#: that was searched for it. A box may have a quarter of that as its radius.
_SAFE_RADIUS = 0.175
#: What solving the sector may cost, for fine boxes and for coarse ones.
_SECONDS_IF_FINE, _SECONDS_IF_COARSE = 0.25, 10
_NEAR = 0.05


@dataclass(frozen=True)
class Found:
    """The words that fit; failing those, one that comes near, if there is one."""

    fitting: list[str]
    nearest: str = ""
    #: Whether no other solution can fit.
    is_complete: bool = True


def search(rough: RoughRoots, length: int) -> Found:
    r"""
    Return the solutions on ``length`` sites that have a root in each box.

    EXAMPLES::

        sage: from sage_bethe_rc.identify.rough import RoughRoots
        sage: from sage_bethe_rc.identify.search import search
        sage: search(RoughRoots.of_text("0.5010"), 4r).nearest
        '1112'
    """
    sector = Sector(Chain(length), len(rough.values))
    if not sector.magnons:
        return Found(["1" * length])
    seconds = estimated_seconds(sector)
    if seconds < _SECONDS_IF_FINE:
        return _in_sector(rough, sector)
    if not possible_lengths(rough, [length]):
        return Found([])
    if not is_fine(rough, length) and seconds < _SECONDS_IF_COARSE:
        return _in_sector(rough, sector)
    return _by_newton(rough, length)


def solved_if_small(length: int, magnons: int) -> SolvedSector | None:
    r"""
    Return the solved sector if it is one of those that :func:`search` always solves.

    EXAMPLES::

        sage: from sage_bethe_rc.identify.search import solved_if_small
        sage: solved_if_small(4r, 1r).line("1121").energy.tolist(), solved_if_small(30r, 15r)
        ([-2.0], None)
    """
    sector = Sector(Chain(length), magnons)
    return _solved(sector) if estimated_seconds(sector) < _SECONDS_IF_FINE else None


def is_fine(rough: RoughRoots, length: int) -> bool:
    r"""
    Return whether the boxes are too small to hold two solutions.

    EXAMPLES::

        sage: from sage_bethe_rc.identify.rough import RoughRoots
        sage: from sage_bethe_rc.identify.search import is_fine
        sage: [is_fine(RoughRoots.of_text(text), 30r) for text in ("0.29", "0.289")]
        [False, True]
    """
    radii = np.hypot(*rough.errors.T)
    return bool((radii < _safe_radii(rough.values, length)).all())


def is_quick(rough: RoughRoots, length: int) -> bool:
    r"""
    Return whether a search can single out a solution without solving a large sector.

    EXAMPLES::

        sage: from sage_bethe_rc.identify.rough import RoughRoots
        sage: from sage_bethe_rc.identify.search import is_quick
        sage: is_quick(RoughRoots.of_text("0.29, 0.41, 0.52, 0.63"), 60r)
        False
    """
    sector = Sector(Chain(length), len(rough.values))
    return is_fine(rough, length) or estimated_seconds(sector) < _SECONDS_IF_FINE


def _safe_radii(roots: NDArray[np.complex128], length: int) -> NDArray[np.float64]:
    """Roots far out, along either axis, lie further apart."""
    remoteness = roots.real**2 + np.maximum(abs(roots.imag) - 2, 0) ** 2
    return np.asarray(_SAFE_RADIUS * (1 + remoteness) / length)


def _in_sector(rough: RoughRoots, sector: Sector) -> Found:
    words, roots = _solutions(sector)
    close = np.flatnonzero((rough.misfits(roots).min(axis=2) <= 1).all(axis=1))
    fitting = [words[k].decode() for k in close if _fits(rough, words[k].decode(), roots[k])]
    if fitting:
        return Found(fitting)
    distances = distance(rough.values, roots)
    return Found([], words[distances.argmin()].decode() if distances.min() < _NEAR else "")


def _by_newton(rough: RoughRoots, length: int) -> Found:
    for word in words_near(rough, length):
        roots = doubles_of(word)
        if _fits(rough, word, roots):
            return Found([word], is_complete=is_fine(rough, length))
        if distance(rough.values, roots) * length < _SAFE_RADIUS:
            return Found([], word, is_fine(rough, length))
    return Found([], is_complete=False)


def _fits(rough: RoughRoots, word: str, roots: NDArray[np.complex128]) -> bool:
    if rough.places(roots) is None:
        return False
    bits = rough.bits_needed()
    return not bits or rough.holds(roots_of(word, bits).values)


@lru_cache(maxsize=64)
def _solved(sector: Sector) -> SolvedSector:
    return SolvedSector(sector, jobs=1)


@lru_cache(maxsize=64)
def _solutions(sector: Sector) -> tuple[Words, NDArray[np.complex128]]:
    batches = list(_solved(sector).batches())
    words = np.concatenate([batch.words for batch in batches])
    return words, np.concatenate([batch.phases.roots for batch in batches])
