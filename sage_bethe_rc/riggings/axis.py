r"""
Where the roots lie, from the axis of the chain and from its sites

The *axis* is the vertical line through the mean of the sites' places. The local rule measures from
it, so moving all sites by one amount changes nothing. Ties have to be broken to one side, so a
solution and its mirror image in the axis are both read as the one that leans to the right.

EXAMPLES::

    sage: from sage_bethe_rc import Chain
    sage: from sage_bethe_rc.riggings.axis import centred, sites_seen
    sage: from sage_bethe_rc.spectrum.parts import solve_word
    sage: phases = solve_word(Chain(3, inhomogeneities=[1, 2, 3]), "112").phases
    sage: phases.roots.real.round(2r).tolist(), centred(phases).roots.real.round(2r).tolist()
    ([[2.65]], [[0.65]])
    sage: [site.sides.tolist() for site in sites_seen(phases)]
    [[[1]], [[1]], [[-1]]]
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from math import ulp
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..equations.numbers import MAX_ERROR
from ..equations.quantum_numbers import Phases
from ..model.reals import ZERO, Real
from .couplings import Couplings
from .strings import Indices

if TYPE_CHECKING:
    from ..model.chain import Chain


@dataclass(frozen=True)
class Centred(Phases):
    """Solutions whose ``roots`` and ``order`` are measured from the axis, where a site is not at 0."""

    #: At each root, the number of distinct places to its left less that to its right.
    among_sites: Indices
    #: -1 for each solution that is mirrored, and else 1. The chain and ``among_sites`` never are.
    side: Indices
    #: Whether a root lies too near a line of :func:`are_sideless` for its side to be known.
    is_unsure: NDArray[np.bool_]


class SiteSeen(NamedTuple):
    """A kind of site, as the roots of :func:`centred` solutions see it."""

    width: int
    #: For the root of each column.
    power: NDArray[np.int32]
    #: Its place from the axis, and at each root the sign of the real part less that.
    offset: float | np.ndarray
    sides: Indices


class _Axis(NamedTuple):
    place: Real
    #: The distinct places of the sites from left to right, each with its offset from the axis.
    offsets: dict[Real, float]
    #: 0 if the sites are their own mirror image; else 1 for them and -1 for that, or the reverse.
    leaning: int
    #: How far rounding may move a real part that is measured from the axis.
    blur: float


@lru_cache(maxsize=64)
def _axis_of(chain: Chain) -> _Axis:
    place = sum(chain.places, ZERO) / chain.length
    own, mirrored = (
        sorted(((site.place - place) * side, site.rows, site.columns) for site in chain.sites)
        for side in (1, -1)
    )
    offsets = {x: float(x - place) for x in sorted(set(chain.places))}
    return _Axis(place, offsets, (own > mirrored) - (own < mirrored), _blur(place))


def _blur(place: Real) -> float:
    """Return the distance from a place within which doubles do not show a root's side."""
    return 2 * ulp(float(place)) + MAX_ERROR if place else 0


def centred(phases: Phases) -> Phases:
    r"""
    Return the solutions as seen from the axis; with all sites at 0, they are so already.

    EXAMPLES:

    A root is the same double as the place of a site, and nothing shows that the two are equal::

        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.riggings.axis import centred
        sage: from sage_bethe_rc.spectrum.parts import solve_word
        sage: chain = Chain(4, inhomogeneities=[1, 1, 1, "1 + 1e-20"])
        sage: [bool(centred(solve_word(chain, w).phases).is_unsure[0]) for w in ("1121", "1112")]
        [True, False]
    """
    if isinstance(phases, Centred) or list((axis := _axis_of(phases.chain)).offsets) == [ZERO]:
        return phases
    roots = phases.roots - float(axis.place)
    # Rounding must not break the ties of a solution that is its own mirror image.
    x = roots.real
    opposite = np.take_along_axis(np.sort(-x), np.argsort(np.argsort(x)), axis=1)
    is_matched = np.isclose(x, opposite, 1e-13, 2 * axis.blur) & (axis.leaning == 0)
    is_symmetric = np.asarray(is_matched.all(axis=1))
    x[is_symmetric] = (x + opposite)[is_symmetric] / 2
    order, is_open = _order_from(phases, axis.place, is_symmetric)
    x[order == 0] = 0
    among, is_unsure = np.zeros_like(order), np.asarray(is_open.any(axis=1) & (axis.leaning == 0))
    for place in axis.offsets:
        from_site, is_open = _order_from(phases, place, is_symmetric & (place == axis.place))
        among += np.sign(from_site)
        levels = [site.rows for site in phases.chain.sites if site.place == place]
        is_unsure |= is_open[:, np.isin(phases.level_numbers(), levels)].any(axis=1)
    fields = vars(replace(phases, roots=roots, order=order))
    side = np.ones(len(phases), np.int16)
    return Centred(**fields, among_sites=among, side=side, is_unsure=is_unsure)


def _order_from(
    phases: Phases, place: Real, is_middle: NDArray[np.bool_]
) -> tuple[Indices, NDArray[np.bool_]]:
    """
    Return ``order`` as if it were counted from a place, and where its sign is only a guess.

    Doubles decide, unless the place is 0, or is known to be the middle of the roots, or has a
    singular root. Then the exact order of the roots gives the side of each.
    """
    order, gaps = phases.order, phases.roots.real - float(place)
    if not place:
        return order, np.zeros(order.shape, bool)
    # Even numbers stand for the distinct real parts, and odd ones for the gaps between them.
    ranks = 2 * (order - ((order > 0) & (order != 0).all(axis=1, keepdims=True)))
    ranks -= ranks.min(axis=1, initial=2 * order.shape[1], keepdims=True) - 2
    end, is_near = ranks.max(axis=1, initial=0) + 2, abs(gaps) <= _blur(place)
    left = np.where(~is_near & (gaps < 0), ranks, 0).max(axis=1, initial=0)
    right = np.where(~is_near & (gaps > 0), end[:, None] - ranks, 0).max(axis=1, initial=0)
    pinned = (ranks * (is_near & _singular_at(phases, place))).max(axis=1, initial=0)
    rank = np.select([is_middle, pinned > 0], [end // 2, pinned], (left + end - right) // 2)
    steps = ranks - rank[:, None]
    is_open = is_near & ~(is_middle | (pinned > 0))[:, None]
    return (np.sign(steps) * ((abs(steps) + 1) // 2)).astype(np.int16), is_open


def _singular_at(phases: Phases, place: Real) -> NDArray[np.bool_]:
    """Return the singular roots with the level and height of the pole of a site at this place."""
    found, here = np.zeros_like(phases.singular), float(place)
    for rows, columns, other in phases.chain.kinds:
        if other == place:
            found |= (phases.level_numbers() == rows) & (2 * phases.roots.imag == columns)
        elif abs(float(other) - here) <= 2 * _blur(place):
            # Doubles do not tell which of the two sites has the root.
            return np.zeros_like(found)
    return np.asarray(found & phases.singular)


def sites_seen(phases: Phases) -> Iterator[SiteSeen]:
    """Yield each kind of site, mirrored with each solution that is."""
    phases, offsets = centred(phases), _axis_of(phases.chain).offsets
    for width, power, place in Couplings.of(phases).sites:
        if isinstance(phases, Centred):
            side, among = phases.side[:, None], 2 * list(offsets).index(place) + 1 - len(offsets)
            sides = side * np.sign(phases.among_sites - among)
            yield SiteSeen(width, power, side * offsets[place], sides)
        else:
            yield SiteSeen(width, power, 0.0, np.sign(phases.order))


def are_sideless(phases: Phases) -> NDArray[np.bool_]:
    """Return the roots in line with a site of their level, or on the axis of a symmetric chain."""
    phases = centred(phases)
    found = (phases.order == 0) & (_axis_of(phases.chain).leaning == 0)
    for site in sites_seen(phases):
        found |= (site.sides == 0) & (site.power != 0)
    return np.asarray(found)


def leaning_right(phases: Phases) -> tuple[Phases, Indices]:
    r"""
    Return the centred solutions, mirrored if they lean left, and a column of -1 for those, else 1.

    The mirror is `\lambda \to -\bar\lambda`, which keeps the heights. ``twice_j`` is left as it is.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings.axis import leaning_right
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: phases, side = leaning_right(solve_spin_half("1211").phases)
        sage: phases.roots.real.tolist(), side.tolist()
        ([[0.5]], [[-1]])
    """
    phases = centred(phases)
    side = np.where(leaning(phases) < 0, -1, 1).astype(np.int16)[:, None]
    roots, quarters = phases.roots.copy(), side * phases.mean_quarters
    roots.real *= side
    if isinstance(phases, Centred):
        phases = replace(phases, side=phases.side * side[:, 0])
    return replace(phases, roots=roots, mean_quarters=quarters, order=side * phases.order), side


def leaning(phases: Phases) -> NDArray[np.float64]:
    r"""
    Return the sign of `\sum x |x|` over the real parts, from the axis.

    If that is 0, then with rectangles the first level that has such a sign decides, and last the
    sites do. So 0 is taken to mean that the roots and the sites are their own mirror image.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings.axis import leaning
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: [int(leaning(solve_spin_half(word).phases)[0]) for word in ("1211", "1121", "1112")]
        [-1, 0, 1]
    """
    phases, axis = centred(phases), _axis_of(phases.chain)
    signs = _moment(phases.roots.real, axis.blur)
    # With rectangles, one level can be the mirror image of another.
    for level in phases.levels()[:-1] if phases.chain.has_rectangles else ():
        if len(tied := np.flatnonzero(signs == 0)):
            signs[tied] = _moment(phases.roots.real[tied, level], axis.blur)
    if isinstance(phases, Centred):
        return np.where(signs == 0, axis.leaning * phases.side, signs)
    return signs


def _moment(x: NDArray[np.float64], blur: float) -> NDArray[np.float64]:
    """Return the sign of each row's sum of x|x|, and 0 where rounding may account for it."""
    # The sum of x is a conserved charge, which can vanish for other reasons.
    sizes = abs(x)
    moment, noise = np.einsum("ij,ij->i", x, sizes), 1e-13 * np.einsum("ij,ij->i", x, x)
    if blur:
        noise += 2 * blur * sizes.sum(axis=1)
    return np.asarray(np.sign(moment) * (abs(moment) > noise))
