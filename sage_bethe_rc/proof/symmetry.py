r"""
Exact zeros from symmetry

No precision shows that a number is 0. But if the set of roots is known to be its own mirror
image, and the image of a ball meets no other ball, then the root in it lies on the mirror.

EXAMPLES::

    sage: from sage_bethe_rc.proof.symmetry import sharpened
    sage: from flint import acb, arb
    sage: ball = acb(arb(0.001r, 0.01r), arb(0.002r, 0.01r))
    sage: sharpened([ball], symmetric=False, singular=False)[0].imag
    0
    sage: sharpened([ball], symmetric=True, singular=False)
    (0,)
"""

from __future__ import annotations

from itertools import combinations

from flint import acb

from ..equations.roots import SINGULAR_PAIR
from ..errors import CertificationError


def sharpened(balls: list[acb], symmetric: bool, singular: bool) -> tuple[acb, ...]:
    r"""
    Return the balls with everything exact that :class:`~sage_bethe_rc.equations.roots.Roots` promises.

    INPUT:

    - ``balls`` -- as many balls as a real polynomial `Q` has roots, each known to hold one
    - ``symmetric`` -- whether `Q(-u) = \pm Q(u)` has been proved
    - ``singular`` -- whether `Q(i/2) = 0` has been proved

    EXAMPLES::

        sage: from flint import acb, arb
        sage: from sage_bethe_rc.proof.symmetry import sharpened
        sage: blur = acb(arb(0r, 0.01r), arb(0r, 0.01r))
        sage: sharpened([blur + 0.5jr, blur - 0.5jr], symmetric=True, singular=True)
        (0.500000000000000j, -0.500000000000000j)
        sage: sharpened([blur, blur], symmetric=True, singular=False)
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.CertificationError: the roots are not proved to be distinct
    """
    if any(first.overlaps(second) for first, second in combinations(balls, 2)):
        raise CertificationError("the roots are not proved to be distinct")
    exact = list(balls)
    if symmetric:
        for index, ball in enumerate(balls):
            if _home(mirrored(ball), balls) == index:
                exact[index] = acb(0, ball.imag)
    if singular:
        for root in SINGULAR_PAIR:
            exact[_home(root, balls)] = root
    for index, ball in enumerate(balls):
        partner = _home(ball.conjugate(exact=True), balls)
        if partner == index:
            exact[index] = acb(exact[index].real)
        elif partner > index:
            exact[partner] = exact[index].conjugate(exact=True)
    return tuple(exact)


def mirrored(ball: acb) -> acb:
    r"""
    Return the image of a ball in the imaginary axis, without rounding.

    EXAMPLES::

        sage: from flint import acb
        sage: from sage_bethe_rc.proof.symmetry import mirrored
        sage: complex(mirrored(acb(1r, 2r)))
        (-1+2j)
    """
    # acb.neg of python-flint 0.9 returns its argument unchanged.
    return acb(ball.real.neg(exact=True), ball.imag)


def _home(image: acb, balls: list[acb]) -> int:
    """Return the index of the ball that holds the root which ``image`` is known to hold."""
    met = [index for index, ball in enumerate(balls) if ball.overlaps(image)]
    if len(met) != 1:
        raise CertificationError("the roots are too close for their symmetry to be proved")
    return met[0]
