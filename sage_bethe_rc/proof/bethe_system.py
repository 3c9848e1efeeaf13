r"""
Certificates from the Bethe equations

These serve regular solutions of every chain: no two roots of a level are equal, and no factor of
an equation vanishes. Each such solution gives an eigenvector of highest weight.

For spins 1/2 they have `\ell` unknowns where the Wronskian equation has `N + 1`, which suits long
chains. A partner `P` exists just when `u^N / Q(u + i/2) Q(u - i/2)` is a difference
`f(u - i/2) - f(u + i/2)` with `Qf` a polynomial. Let the roots be distinct, and let none differ
from another by `i` or be `\pm i/2`. Then the Bethe equation of `\lambda` says that the residues
at `\lambda \pm i/2` are opposite, which is all that is needed.

If `Q = (u^2 + 1/4) S`, the roots of `S` obey their Bethe equations, and the pair `\pm i/2`
needs opposite residues at `\pm i`:

.. MATH::

    S(i/2) S(3i/2) = (-1)^N S(-i/2) S(-3i/2).

This is an exact condition. It is proved from a parity of `S` if `N` is even, and over a number
field if `S` is linear.

EXAMPLES::

    sage: from sage_bethe_rc.proof.bethe_system import enclose_by_bethe
    sage: from flint import acb
    sage: from sage_bethe_rc import Chain, Roots
    sage: roots = enclose_by_bethe(Roots(999, [acb(0.5jr), acb(-0.5jr), acb(0.866025403784439r)]), 48r)
    sage: roots[2].real.str(20r, radius=False)
    '0.86602540378443864676'
    sage: x = acb(0.288675134594813r)
    sage: enclose_by_bethe(Roots.of(Chain(3, su=3), [[x, -x], [acb(0r)]]), 48r)[2]
    0
"""

from __future__ import annotations

from collections.abc import Callable

from flint import acb, arb, fmpq, fmpq_poly

from ..equations.bethe import BetheEquations
from ..equations.roots import SINGULAR_PAIR, Roots
from ..errors import CertificationError
from ..model import features
from ..model.words import slices_of
from ..numerics.balls import magnitude
from ..numerics.krawczyk import IsolatedZero, Vector, isolate
from ..numerics.precision import working_at
from .symmetry import mirrored, sharpened

_GUARD_BITS = 64


def enclose_by_bethe(candidate: Roots, accuracy: int) -> tuple[acb, ...]:
    r"""
    Return proved enclosures of the roots of a physical solution near the centres of these.

    The enclosures are meant to be well below ``2^-accuracy``, the error of the centres, which
    must be less than the deviations of the strings. A singular pair must be given exactly.

    EXAMPLES::

        sage: from flint import acb
        sage: from sage_bethe_rc.proof.bethe_system import enclose_by_bethe
        sage: from sage_bethe_rc import Roots
        sage: enclose_by_bethe(Roots(5, [acb(0.5jr), acb(-0.5jr)]), 48r)
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.CertificationError: the singular pair is not proved to be physical
    """
    chain, balls = candidate.chain, [root.mid() for root in candidate.values]
    singular = features.FULL_CERTIFICATES.serves(chain) and all(z in balls for z in SINGULAR_PAIR)
    fixed = SINGULAR_PAIR * singular
    moving = [index for index, root in enumerate(balls) if root not in fixed]
    counts = (candidate.counts[0] - len(fixed), *candidate.counts[1:])
    start = [balls[index] for index in moving]
    if not singular and all(root.imag.is_zero() for root in start):
        start = [root.real for root in start]

    system = BetheEquations.of(chain, counts, fixed)
    zero = _isolated(system, start, accuracy) if start else IsolatedZero([], [])
    box, tight = list(map(acb, zero.box)), list(map(acb, zero.tight))
    levels = [IsolatedZero(box[level], tight[level]) for level in slices_of(counts)]
    if not _is_invariant(levels, lambda root: root.conjugate(exact=True)):
        raise CertificationError("the roots are not proved to come in conjugate pairs")
    symmetric = features.FLIP.serves(chain) and _is_invariant(
        levels, lambda root: mirrored(root).conjugate(exact=True)
    )
    is_even = chain.length % 2 == 0
    if singular and not (symmetric and is_even or _is_sporadic(chain.length, levels[0])):
        raise CertificationError("the singular pair is not proved to be physical")
    for index, ball in zip(moving, tight):
        balls[index] = ball
    sharp = (sharpened(balls[level], symmetric, singular) for level in slices_of(candidate.counts))
    return tuple(root for level in sharp for root in level)


def _isolated(system: BetheEquations, start: Vector, accuracy: int) -> IsolatedZero:
    """Return a box with exactly one solution of the Bethe equations, and no pole."""
    with working_at(accuracy + _GUARD_BITS):
        slopes = [abs(row[index]) for index, row in enumerate(system.jacobian(start))]
    if not all(slope.is_finite() for slope in slopes):
        raise CertificationError("the roots are too rough to show the deviations of their strings")
    stiffness = int(max(magnitude(slopes), 0))
    try:
        return _isolated_if_stiff(system, start, accuracy, stiffness)
    except CertificationError:
        if stiffness >= accuracy // 2:
            raise
    # Where strings share a centre, large slopes cancel on the diagonal and go unseen.
    return _isolated_if_stiff(system, start, accuracy, accuracy // 2)


def _isolated_if_stiff(
    system: BetheEquations, start: Vector, accuracy: int, stiffness: int
) -> IsolatedZero:
    """Return that box, with the bits that slopes of ``2^stiffness`` call for."""
    # A string with the deviation d has slopes of size 1/d, which vary by r/d^2 in a box of radius r.
    box_bits = accuracy + stiffness + 8
    with working_at(box_bits + stiffness + _GUARD_BITS):
        slope_bits = 2 * stiffness + _GUARD_BITS
        zero = isolate(system.residual, system.jacobian, start, box_bits, slope_bits)
        # Away from its cut the logarithm is holomorphic, as the test assumed.
        if not all(abs(value) < 1 for value in system.residual(zero.box)):
            raise CertificationError("the roots are too rough for the Bethe equations")
    return zero


def _is_invariant(levels: list[IsolatedZero], symmetry: Callable[[acb], acb]) -> bool:
    """Return whether a symmetry of the equations is proved to permute the roots of each level."""
    for zero in levels:
        homes = {
            next((k for k, side in enumerate(zero.box) if side.contains(image)), None)
            for image in map(symmetry, zero.tight)
        }
        if homes != set(range(len(zero.box))):
            return False
    return True


def _is_sporadic(length: int, zero: IsolatedZero) -> bool:
    r"""Return whether the solution is exactly `\{i/2, -i/2, \pm\sqrt{3}/2\}`, and physical."""
    if len(zero.box) != 1:
        return False
    # In terms of w = i * root, both conditions have rational coefficients.
    w, half = fmpq_poly([0, 1]), fmpq(1, 2)
    above, below = (w + half) * (w + 3 * half), (w - half) * (w - 3 * half)
    pair_condition = above - (-1) ** length * below
    bethe_equation = (w - half) ** length * above - (w + half) ** length * below
    minimal_polynomial = 4 * w * w + 3
    if pair_condition % minimal_polynomial or bethe_equation % minimal_polynomial:
        return False
    (side,) = zero.box
    with working_at(_GUARD_BITS - int(magnitude([side.rad()]))):
        root = arb(3).sqrt() / 2
        return zero.holds([acb(root)]) or zero.holds([acb(-root)])
