r"""
Roots that the user gave, as Sage's numbers and as balls
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import acb, arb

from .. import sage_library  # noqa: F401
from .._support.limits import checked_items, checked_length
from ..equations.roots import Roots
from ..errors import InputError
from ..numerics.balls import magnitude, midpoint
from ..numerics.precision import working_at
from .sage_numbers import complex_ball, precision_of, real_number, ring_element

from sage.rings.complex_mpfr import ComplexField
from sage.rings.imaginary_unit import I
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement, Vector


@dataclass(frozen=True)
class GivenRoots:
    r"""
    Roots that the user gave, which need not solve anything.

    EXAMPLES::

        sage: from sage_bethe_rc.algebra.given_roots import GivenRoots
        sage: given = GivenRoots.checked(9, [QQbar(I)/2, -0.5*I, AA(3).sqrt()/2])
        sage: given.balls(80r).singular_pair(), given.precisions()
        ((0, 1), [None, 53, None])
    """

    length: int
    values: tuple[Any, ...]

    @classmethod
    def checked(cls, length: Any, roots: Any) -> GivenRoots:
        """Return the roots as Sage numbers, or refuse them."""
        length = checked_length(length)
        is_list = isinstance(roots, (Iterable, Vector))
        if not is_list or isinstance(roots, (str, bytes, dict, RingElement)):
            raise InputError(f"the roots must be a list of numbers, not {roots!r}")
        given = cls(length, tuple(map(_root, checked_items(roots))))
        if len(given.values) > length:
            raise InputError(f"{len(given.values)} roots are too many for {length} sites")
        given.balls(53)
        return given

    def precisions(self) -> list[int | None]:
        """Return the bits of each floating-point root, and ``None`` for each exact one."""
        return [precision_of(value) for value in self.values]

    def balls(self, bits: int) -> Roots:
        """Return the roots as they stand, to ``bits`` bits."""
        values = (
            complex_ball(value, max(bits, own or 0))
            for value, own in zip(self.values, self.precisions())
        )
        return Roots(self.length, tuple(values))

    def blurred(self, bits: int, radius: Callable[[int | None], arb]) -> Roots:
        """Return the roots widened by ``radius`` of their precision; the pair stays exact."""
        roots = self.balls(bits)
        pair, values = roots.singular_pair(), list(roots.values)
        with working_at(bits):
            for index, own in enumerate(self.precisions()):
                if index not in pair:
                    error = arb(0, radius(own))
                    values[index] += acb(error, error)
        return Roots(self.length, tuple(values))


def _root(value: Any) -> Any:
    if isinstance(value, (arb, acb)) and value.is_finite():
        return _midpoint(acb(value))
    root = ring_element(value, "a root")
    if isinstance(value, (np.float32, np.complex64)):
        return ComplexField(24)(root)
    return root


def _midpoint(ball: acb) -> Any:
    """Return the centre of a python-flint ball, with as many bits as it has binary places."""
    if ball.is_exact():
        return QQ(midpoint(ball.real)) + QQ(midpoint(ball.imag)) * I
    bits = max(2, -int(magnitude([ball.rad()])))
    return ComplexField(bits)(real_number(ball.real, bits), real_number(ball.imag, bits))
