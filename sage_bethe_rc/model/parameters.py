r"""
What a user may give for the sites of a chain, their places and its twist

Each function returns the form that the model uses, or raises an ``InputError`` that names the cause.

EXAMPLES::

    sage: from sage_bethe_rc.model.parameters import checked_boxes
    sage: checked_boxes(3r, [1, 1/2, 1.5])
    (2, 1, 3)
    sage: checked_boxes(3r, 0.3)
    Traceback (most recent call last):
    ...
    sage_bethe_rc.errors.InputError: a spin must be one of 1/2, 1, 3/2, ..., 5, not 0.3...
"""

from __future__ import annotations

import re
from fractions import Fraction
from itertools import pairwise
from math import comb, prod
from typing import Any, NoReturn

from .._support.limits import (
    MAX_OPERATOR_LENGTH,
    MAX_PLACE,
    MAX_SPIN,
    MAX_TWISTED_STEPS,
    SMALLEST_GAP,
    checked_integer,
    checked_items,
    is_list,
    most_boxes,
)
from ..errors import InputError, TooLargeError
from .arguments import listed
from .paths import Paths, Rectangles
from .reals import TURN, ZERO, Real
from .words import Boxes

#: Keywords by which one might ask for an open chain or an anisotropy.
OTHER_MODELS = ("boundary", "open", "periodic", "anisotropy", "delta", "Delta", "xxz")


def refuse_other_model(name: str) -> NoReturn:
    r"""
    Refuse a keyword or a flag from :data:`OTHER_MODELS`, and say which chains are supported.

    EXAMPLES::

        sage: from sage_bethe_rc.model.parameters import refuse_other_model
        sage: refuse_other_model("delta")
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.InputError: delta is not supported: the chain is always closed and isotropic (XXX), with any spins or rectangles of SU(n), real inhomogeneities and a real twist
    """
    raise InputError(
        f"{name} is not supported: the chain is always closed and isotropic (XXX), with any spins "
        "or rectangles of SU(n), real inhomogeneities and a real twist"
    )


def checked_boxes(length: int, spin: Any) -> Boxes:
    """Return twice the spin of each site, given one spin or a list of them."""
    if not is_list(spin := listed(spin)):
        return (_twice(spin),) * length
    if len(spin) != length:
        raise InputError(
            f"there must be one spin, or one for each of {length} sites, not {len(spin)}"
        )
    return tuple(map(_twice, spin))


def checked_rectangles(sites: Any, su: int) -> Rectangles:
    r"""
    Return the pairs ``(rows, columns)`` of the sites.

    EXAMPLES::

        sage: from sage_bethe_rc.model.parameters import checked_rectangles
        sage: checked_rectangles([[1, 2], [2, 1]], 2r)
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.InputError: the number of rows of a site of SU(2) must be between 1 and 1, not 2
    """
    sites = listed(sites, partitions=False)
    if not (is_list(sites) and sites and all(is_list(site) and len(site) == 2 for site in sites)):
        raise InputError("the sites are a list of pairs (rows, columns), such as [(1, 1), (2, 3)]")
    return tuple(
        (
            checked_integer(rows, f"the number of rows of a site of SU({su})", 1, su - 1),
            checked_integer(columns, "the number of columns of a site", 1, 2 * MAX_SPIN),
        )
        for rows, columns in sites
    )


def checked_places(length: int, inhomogeneities: Any) -> tuple[Real, ...]:
    """Return the real place of each site."""
    given = _numbers(inhomogeneities)
    if given is None or len(given) != length:
        raise InputError(
            f"the inhomogeneities must be a list of {length} numbers, one for each site"
        )
    places = tuple(Real.of(place, "an inhomogeneity") for place in given)
    if any(abs(float(place)) > MAX_PLACE for place in places):
        raise TooLargeError(f"an inhomogeneity must be between -{MAX_PLACE} and {MAX_PLACE}")
    return places


def checked_twist(su: int, twist: Any) -> tuple[Real, ...]:
    r"""
    Return the phase of each colour; an angle `\varphi` of SU(2) gives `\pm\varphi/2`.

    EXAMPLES::

        sage: from sage_bethe_rc.model.parameters import checked_twist
        sage: checked_twist(2r, "pi/3"), checked_twist(3r, [0, 5, 4])
        ((pi/6, -pi/6), (0, 5, 4))
        sage: checked_twist(3r, [1, 2, 3])
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.InputError: the phases must fall within one turn, modulo 2 pi, and these do not: take the colours in the order 3, 2, 1, which is the twist (3, 2, 1)
    """
    given = _numbers(twist)
    if given is None and su == 2:
        angle = Real.of(twist, "the twist")
        given = [angle / 2, -angle / 2]
    if given is None or len(given) != su:
        one = "one angle, or " * (su == 2)
        raise InputError(
            f"the twist of SU({su}) is {one}a list of {su} phases, one for each colour"
        )
    phases = tuple(Real.of(phase, "a phase of the twist") for phase in given)
    if not sum(gaps_of(phases), ZERO) < TURN:
        order = sorted(range(su), key=lambda colour: phases[colour] % TURN, reverse=True)
        raise InputError(
            "the phases must fall within one turn, modulo 2 pi, and these do not: take the colours "
            f"in the order {', '.join(str(colour + 1) for colour in order)}, which is the twist "
            f"{tuple(phases[colour] for colour in order)}"
        )
    if (least := min(open_gaps(phases))) < SMALLEST_GAP:
        raise TooLargeError(
            f"two phases of the twist must be equal or at least {SMALLEST_GAP:g} apart, modulo "
            f"2 pi, and these are {least:.2g} apart; if they are meant to be equal, give them exactly"
        )
    return phases if any(phase % TURN for phase in phases) else (ZERO,) * su


def gaps_of(phases: tuple[Real, ...]) -> tuple[Real, ...]:
    r"""Return how far each phase lies above the next, from 0 to less than `2\pi`."""
    return tuple(upper - lower and (upper - lower) % TURN for upper, lower in pairwise(phases))


def open_gaps(phases: tuple[Real, ...]) -> list[float]:
    """Return the gaps that are not 0, with the one from the last phase round to the first."""
    gaps = gaps_of(phases)
    return [float(gap) for gap in (*gaps, TURN - sum(gaps, ZERO)) if gap]


def _numbers(value: Any) -> list[Any] | None:
    """Return the items of a list or of Sage's vector, and ``None`` for anything else."""
    return checked_items(value) if is_list(value) or hasattr(value, "dot_product") else None


def check_size(paths: Paths, is_of_spins: bool) -> None:
    """Refuse a chain that is too large for the path of the difference operator."""
    su, rows, boxes = paths.su, len(paths.rows), sum(paths.boxes)
    if rows > MAX_OPERATOR_LENGTH or boxes > most_boxes(su):
        kind = "with a spin above 1/2 " if is_of_spins else "with a twist or inhomogeneities "
        unit, each = ("sites", ", 2s on each site") if paths.rows == paths.boxes else ("rows", "")
        raise TooLargeError(
            f"an SU({su}) chain {kind * (su == 2)}has at most {MAX_OPERATOR_LENGTH} {unit} and "
            f"{most_boxes(su)} boxes{each}, and this one has {rows} and {boxes}"
        )
    weights = comb(boxes + su - 1, su - 1)
    tableaux = max(_dimension(su, *rectangle) for rectangle in paths.rectangles)
    if not all(paths.walls) and weights * tableaux > MAX_TWISTED_STEPS:
        raise TooLargeError(
            "under a twist, the number of weights times that of the tableaux of a site is at "
            f"most {MAX_TWISTED_STEPS:,}, and this chain has {weights:,} and {tableaux:,}"
        )


def _dimension(su: int, rows: int, columns: int) -> int:
    """Return the number of tableaux of a rectangle, by Weyl's formula."""
    distances = [a + b + 1 for a in range(rows) for b in range(su - rows)]
    return prod(distance + columns for distance in distances) // prod(distances)


def _twice(spin: Any) -> int:
    try:
        is_typed = isinstance(spin, str) and re.fullmatch(r"[\d./ ]{1,20}", spin)
        twice = 2 * (Fraction(spin) if is_typed else spin)
        if not isinstance(spin, bool) and twice == int(twice) and 1 <= twice <= 2 * MAX_SPIN:
            return int(twice)
    except (TypeError, ValueError, ArithmeticError):
        pass
    shown = spin if isinstance(spin, str) and spin.isprintable() and spin else repr(spin)
    raise InputError(f"a spin must be one of 1/2, 1, 3/2, ..., {MAX_SPIN}, not {shown[:40]}")
