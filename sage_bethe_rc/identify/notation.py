r"""
How people write Bethe roots: in which variable, and how far from the truth by their digits

EXAMPLES::

    sage: from sage_bethe_rc.identify.notation import CONVENTIONS, allowances
    sage: from flint import acb
    sage: [complex(CONVENTIONS[name].to_half(acb(1r))) for name in ("half", "double", "imaginary")]
    [(1+0j), (0.5+0j), -1j]
    sage: from sage_bethe_rc.io.reader.values import numbers_of
    sage: [allowance.errors for allowance in allowances(numbers_of("0.2887, 0.12"))]
    [((0.0001, 0.0001), (0.0001, 0.0001)), ((0.0001, 0.0001), (0.01, 0.0001))]
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import hypot, inf, tan
from typing import Any

import numpy as np
from flint import acb
from numpy.typing import NDArray

from ..errors import InputError
from ..io.reader.entries import Component, Number

_Values = NDArray[np.complex128]

#: Tables print more digits than are right, so no more than this is asked by default.
FINEST_DEFAULT = 1e-7
MIN_TOLERANCE, MAX_TOLERANCE = 1e-300, 1.0
#: What a list is taken to have when it shows nothing but numbers such as 1 and 0.5.
_USUAL_PLACES = 4


@dataclass(frozen=True)
class Convention:
    r"""A variable, and the way from it to `\lambda`, whose shifts are `\pm i/2`."""

    name: str
    meaning: str
    to_half: Callable[[acb], acb]
    #: From `\lambda` and the errors of the two written parts, the errors of its own two parts.
    errors: Callable[[complex, float, float], tuple[float, float]]
    #: The differences in this variable between values of `\lambda`.
    gaps: Callable[[_Values, _Values], _Values]

    def __reduce__(self) -> tuple[Callable[[str], Convention], tuple[str]]:
        # Its functions cannot be pickled, and a verdict holds it.
        return checked_convention, (self.name,)


def _errors_of_momentum(root: complex, real: float, imag: float) -> tuple[float, float]:
    """Bound the change of the cotangent by its addition theorem."""
    step = 2 * tan(min(hypot(real, imag) / 2, 1))
    room = 1 - abs(root) * step
    error = abs(root * root + 0.25) * step / room if room > 0 else inf
    return error, error


def _gaps_of_momentum(first: _Values, second: _Values) -> _Values:
    with np.errstate(all="ignore"):
        return 1j * np.log((first - 0.5j) * (second + 0.5j) / (first + 0.5j) / (second - 0.5j))


CONVENTIONS = {
    convention.name: convention
    for convention in (
        Convention("half", "shifts of i/2", lambda u: u, lambda _, x, y: (x, y), np.subtract),
        Convention(
            "double",
            "shifts of i",
            lambda u: u / 2,
            lambda _, x, y: (x / 2, y / 2),
            lambda a, b: 2 * (a - b),
        ),
        Convention(
            "imaginary",
            "real shifts of 1/2",
            lambda u: u * acb(0, -1),
            lambda _, x, y: (y, x),
            lambda a, b: 1j * (a - b),
        ),
        Convention(
            "momentum",
            "momenta k",
            lambda k: (k / 2).cot() / 2,
            _errors_of_momentum,
            _gaps_of_momentum,
        ),
    )
}


def checked_convention(name: object) -> Convention:
    r"""
    Return the convention with this name.

    EXAMPLES::

        sage: from sage_bethe_rc.identify.notation import checked_convention
        sage: checked_convention("k")
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.InputError: the convention must be one of half, double, imaginary, momentum, not 'k'
    """
    if not isinstance(name, str) or name not in CONVENTIONS:
        raise InputError(f"the convention must be one of {', '.join(CONVENTIONS)}, not {name!r}")
    return CONVENTIONS[name]


@dataclass(frozen=True)
class Allowance:
    """For each number, the errors that its real and its imaginary part may have."""

    errors: tuple[tuple[float, float], ...]
    #: Whether it is so wide that a fit may be chance.
    is_vague: bool = False


def allowances(numbers: Sequence[Number], tolerance: float | None = None) -> list[Allowance]:
    r"""
    Return the ways to understand the digits of one solution, the strictest first.

    A number may be off by a unit of its last place. One that is shorter than the rest has
    probably lost trailing zeros, so it is first held to their accuracy, and then to its own.

    EXAMPLES::

        sage: from sage_bethe_rc.io.reader.values import numbers_of
        sage: from sage_bethe_rc.identify.notation import allowances
        sage: allowances(numbers_of("0.2886751346"))
        [Allowance(errors=((1e-07, 1e-07),), is_vague=False)]
        sage: allowances(numbers_of("0.2886751346"), 0.01r)
        [Allowance(errors=((0.01, 0.01),), is_vague=False)]
    """
    if tolerance is not None:
        return [Allowance(((tolerance, tolerance),) * len(numbers))]
    parts = [part for number in numbers for part in number.parts()]
    telling = [part for part in parts if part.places > 1]
    places = max((part.places for part in telling), default=_USUAL_PLACES)
    figures = max((part.figures for part in telling), default=0)
    strict = [_unit(part, _padded_places(part, places, figures)) for part in parts]
    found = [_allowance(strict, is_vague=any(part.unit > 0.05 for part in parts))]
    if telling:
        own = [_unit(p, p.places) if 1 < p.places < places else u for p, u in zip(parts, strict)]
        found += [_allowance(own)] * (own != strict)
    elif any(part.places for part in parts):
        found.append(_allowance([max(0.05, part.unit) for part in parts], is_vague=True))
    return found


def checked_tolerance(tolerance: Any) -> float | None:
    r"""
    Return a tolerance as a ``float``; ``None`` leaves it to the digits.

    EXAMPLES::

        sage: from sage_bethe_rc.identify.notation import checked_tolerance
        sage: checked_tolerance(1/1000)
        0.001
        sage: checked_tolerance(0)
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.InputError: the tolerance must be a number from 1e-300 to 1, not 0
    """
    if tolerance is None:
        return None
    try:
        if not isinstance(tolerance, bool) and MIN_TOLERANCE <= float(tolerance) <= MAX_TOLERANCE:
            return float(tolerance)
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(
        f"the tolerance must be a number from {MIN_TOLERANCE:g} to {MAX_TOLERANCE:g}, "
        f"not {tolerance}"
    )


def _padded_places(part: Component, places: int, figures: int) -> int:
    """Return the places of a list printed to ``places`` decimals or to ``figures`` digits."""
    if figures and places > part.places:
        size = abs(part)
        leading = int(f"{size:e}".partition("e")[2]) + 1 if size else 0
        places = min(places, max(max(figures, _USUAL_PLACES) - leading, 2))
    return max(places, part.places)


def _unit(part: Component, places: int) -> float:
    return max(float(f"1e-{places}"), part.unit, FINEST_DEFAULT * max(1.0, abs(part)))


def _allowance(units: list[float], is_vague: bool = False) -> Allowance:
    return Allowance(tuple(zip(units[::2], units[1::2])), is_vague)
