r"""
The variables in which people write Bethe roots

EXAMPLES::

    sage: from sage_bethe_rc.identify.conventions import CONVENTIONS
    sage: from flint import acb
    sage: [complex(CONVENTIONS[name].to_half(acb(1r))) for name in ("half", "double", "imaginary")]
    [(1+0j), (0.5+0j), -1j]
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from math import hypot, inf, tan
from typing import Any

import numpy as np
from flint import acb
from numpy.typing import NDArray

from ..errors import InputError

_Values = NDArray[np.complex128]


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


def checked_convention(name: Any) -> Convention:
    r"""
    Return the convention with this name.

    EXAMPLES::

        sage: from sage_bethe_rc.identify.conventions import checked_convention
        sage: checked_convention("k")
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.InputError: the convention must be one of half, double, imaginary, momentum, not 'k'
    """
    if not isinstance(name, str) or name not in CONVENTIONS:
        raise InputError(f"the convention must be one of {', '.join(CONVENTIONS)}, not {name!r}")
    return CONVENTIONS[name]
