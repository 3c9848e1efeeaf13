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

import numpy as np
from numpy.typing import NDArray

from ..model.chain import Chain
from ..model.sectors import Sector
from ..solver.costs import estimated_seconds
from ..solver.states import roots_of
from .at_hand import Index, at_hand, index_of, is_quick
from .naming import doubles_of, words_near
from .rough import RoughRoots, distance
from .screen import possible_lengths

#: Two solutions differ in some root near 0 by about 0.7/N at the least, in every sector
#: that was searched for it. A box may have a quarter of that as its radius.
_SAFE_RADIUS = 0.175
#: What solving the sector may cost if the boxes are too coarse for Newton's method.
_SECONDS_IF_COARSE = 10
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
    if is_quick(sector):
        return _in_sector(rough, index_of(sector))
    has_fine_boxes = is_fine(rough, length)
    # Only a fit is taken from here, so that no reason depends on what else was asked.
    if has_fine_boxes and (index := at_hand(sector)) and (fitting := _fitting(rough, index)):
        return Found(fitting)
    if not possible_lengths(rough, [length]):
        return Found([])
    if not has_fine_boxes and estimated_seconds(sector) < _SECONDS_IF_COARSE:
        return _in_sector(rough, index_of(sector))
    return _by_newton(rough, length)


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


def is_decisive(rough: RoughRoots, length: int) -> bool:
    r"""
    Return whether a search can single out a solution without solving a large sector.

    EXAMPLES::

        sage: from sage_bethe_rc.identify.rough import RoughRoots
        sage: from sage_bethe_rc.identify.search import is_decisive
        sage: is_decisive(RoughRoots.of_text("0.29, 0.41, 0.52, 0.63"), 60r)
        False
    """
    return is_fine(rough, length) or is_quick(Sector(Chain(length), len(rough.values)))


def _safe_radii(roots: NDArray[np.complex128], length: int) -> NDArray[np.float64]:
    """Roots far out, along either axis, lie further apart."""
    remoteness = roots.real**2 + np.maximum(abs(roots.imag) - 2, 0) ** 2
    return np.asarray(_SAFE_RADIUS * (1 + remoteness) / length)


def _fitting(rough: RoughRoots, index: Index) -> list[str]:
    close = [(index.words[k].decode(), index.roots[k]) for k in index.close_to(rough)]
    return [word for word, roots in close if _fits(rough, word, roots)]


def _in_sector(rough: RoughRoots, index: Index) -> Found:
    if fitting := _fitting(rough, index):
        return Found(fitting)
    distances = distance(rough.values, index.roots)
    nearest = min(index.words[distances == distances.min()].tolist())
    return Found([], nearest.decode() if distances.min() < _NEAR else "")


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
    return not bits or rough.holds(roots_of(Chain(len(word)), word, bits).values)
