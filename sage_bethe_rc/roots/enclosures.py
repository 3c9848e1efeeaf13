r"""
The roots of one solution as python-flint balls

This is what the solver hands to the rigging rules, the certificates and the
eigenvectors. It holds no word and no label.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from flint import acb, arb


@dataclass(frozen=True)
class Roots:
    r"""
    The Bethe roots of a solution on ``length`` sites.

    What is exact in the solution is exact here: a real root has the imaginary part
    0 with radius 0, a root on the imaginary axis likewise the real part, and a
    singular pair is exactly `\pm i/2`. Conjugate roots are conjugate balls, to the
    last bit. Radii are proved only if ``certified``; otherwise they are estimates.

    EXAMPLES::

        sage: from flint import acb
        sage: from sage_bethe_rc.balls import Roots
        sage: roots = Roots(4, (acb(0.5jr), acb(-0.5jr)))
        sage: roots.singular_pair(), roots.conjugates()
        ((0, 1), [1, 0])
    """

    length: int
    values: tuple[acb, ...]
    certified: bool = False

    def singular_pair(self) -> tuple[int, ...]:
        r"""Return the indices of `i/2` and `-i/2`, or ``()`` for a regular solution."""
        return tuple(
            index
            for height in (0.5, -0.5)
            for index, root in enumerate(self.values)
            if root.is_exact() and root == acb(0, height)
        )

    def conjugates(self) -> list[int]:
        """Return, for each root, the index of its complex conjugate."""
        midpoints = [(midpoint(root.real), midpoint(root.imag)) for root in self.values]
        index_of = {point: index for index, point in enumerate(midpoints)}
        return [index_of[x, -y] for x, y in midpoints]


def midpoint(ball: arb) -> Fraction:
    r"""
    Return the midpoint of a real ball, exactly.

    EXAMPLES::

        sage: from flint import arb
        sage: from sage_bethe_rc.balls import midpoint
        sage: midpoint(arb(0.75r, 1r))
        Fraction(3, 4)
    """
    mantissa, exponent = ball.mid().man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)
