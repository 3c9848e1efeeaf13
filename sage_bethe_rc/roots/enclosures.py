r"""
The roots of one solution as python-flint balls

This is what the solver hands to the rigging rules, the certificates and the
eigenvectors. It holds no word and no label.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from flint import acb
from numpy.typing import NDArray

from ..limits import checked_items, checked_length
from ..model.chain import Chain
from ..numerics.balls import midpoint
from ..numerics.portable import flint_ball

SINGULAR_PAIR = (acb(0, 0.5), acb(0, -0.5))

#: Gives the same roots, in the same order, to any number of binary places.
RootSource = Callable[[int], "Roots"]


@dataclass(frozen=True)
class Roots:
    r"""
    The Bethe roots of a solution on ``length`` sites, as python-flint's balls.

    Sage's balls and intervals are taken too.

    What is exact in the solution is exact here: a real root has the imaginary part
    0 with radius 0, a root on the imaginary axis likewise the real part, and a
    singular pair is exactly `\pm i/2`. Conjugate roots are conjugate balls, to the
    last bit. Radii are proved only if ``certified``; otherwise they are estimates.

    EXAMPLES::

        sage: from sage_bethe_rc import BetheSolutions
        sage: roots = BetheSolutions(4).from_word("1122").certify().roots
        sage: roots.singular_pair(), roots.conjugates()
        ((0, 1), [1, 0])
    """

    length: int
    values: tuple[acb, ...]
    certified: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "length", checked_length(self.length))
        values = checked_items(self.values)
        balls = (root if isinstance(root, acb) else flint_ball(root) for root in values)
        object.__setattr__(self, "values", tuple(balls))

    @property
    def chain(self) -> Chain:
        """The chain that the roots belong to."""
        return Chain(self.length)

    def doubles(self) -> NDArray[np.complex128]:
        """Return the roots, rounded."""
        return np.array([complex(root) for root in self.values], complex)

    def levels(self) -> list[tuple[acb, ...]]:
        """Return the roots of each level."""
        return [self.values]

    def regular(self) -> list[acb]:
        """Return the roots other than a singular pair."""
        pair = self.singular_pair()
        return [root for index, root in enumerate(self.values) if index not in pair]

    def singular_pair(self) -> tuple[int, ...]:
        r"""Return the indices of `i/2` and `-i/2`, or ``()`` for a regular solution."""
        places = list(enumerate(self.values))
        return tuple(k for half in SINGULAR_PAIR for k, root in places if root == half)

    def conjugates(self) -> list[int]:
        """Return, for each root, the index of its complex conjugate."""
        midpoints = [(midpoint(root.real), midpoint(root.imag)) for root in self.values]
        index_of = {point: index for index, point in enumerate(midpoints)}
        return [index_of[x, -y] for x, y in midpoints]
