r"""
Certificates from the Bethe equations

These have `\ell` unknowns where the Wronskian equation has `N + 1`, which suits long chains.
A partner `P` exists just when `u^N / Q(u + i/2) Q(u - i/2)` is a difference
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
    sage: roots = enclose_by_bethe(999r, [acb(0.5jr), acb(-0.5jr), acb(0.866025403784439r)], 48r)
    sage: roots[2].real.str(20r, radius=False)
    '0.86602540378443864676'
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from flint import acb, arb, fmpq, fmpq_poly

from ..errors import CertificationError
from ..numerics.balls import magnitude, product
from ..numerics.krawczyk import IsolatedZero, Vector, isolate
from ..numerics.precision import working_at
from ..progress import tick
from ..roots.enclosures import SINGULAR_PAIR
from .symmetry import mirrored, sharpened

_I = acb(0, 1)
_GUARD_BITS = 64


class System(Protocol):
    """Logarithms of Bethe equations, with their slopes."""

    def residual(self, unknowns: Vector) -> Vector: ...

    def jacobian(self, unknowns: Vector) -> list[Vector]: ...


@dataclass(frozen=True)
class _System:
    """`i` times the principal logarithm of each equation; ``pair`` is `\\pm i/2` or empty."""

    length: int
    pair: list[acb]

    def residual(self, unknowns: Vector) -> Vector:
        roots = [*map(acb, unknowns), *self.pair]
        logarithms = []
        for root in roots[: len(unknowns)]:
            lowered, raised = root - _I, root + _I
            # The root's own factor is -1.
            scattering = -product([lowered - other for other in roots])
            scattering /= product([raised - other for other in roots])
            shift = ((2 * root + _I) / (2 * root - _I)) ** self.length
            logarithms.append(_I * (shift * scattering).log())
            tick()
        return [value.real for value in logarithms] if _is_real(unknowns) else logarithms

    def jacobian(self, unknowns: Vector) -> list[Vector]:
        roots = unknowns + self.pair
        rows = []
        for index, root in enumerate(unknowns):
            differences = [root - other for other in roots]
            row = [2 / (difference * difference + 1) for difference in differences]
            row[index] = 0
            row[index] = 4 * self.length / (4 * root * root + 1) - sum(row)
            rows.append(row[: len(unknowns)])
        return rows


def enclose_by_bethe(length: int, centres: list[acb], accuracy: int) -> tuple[acb, ...]:
    r"""
    Return proved enclosures of the roots of a physical solution near ``centres``, in their order.

    The enclosures are meant to be well below ``2^-accuracy``, the error of the centres, which
    must be less than the deviations of the strings. A singular pair must be given exactly.

    EXAMPLES::

        sage: from flint import acb
        sage: from sage_bethe_rc.proof.bethe_system import enclose_by_bethe
        sage: enclose_by_bethe(5r, [acb(0.5jr), acb(-0.5jr)], 48r)
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.CertificationError: the singular pair is not proved to be physical
    """
    singular = all(root in centres for root in SINGULAR_PAIR)
    moving = [i for i, root in enumerate(centres) if not (singular and root in SINGULAR_PAIR)]
    system = _System(length, list(SINGULAR_PAIR) if singular else [])
    start = [centres[index] for index in moving]
    if not singular and all(root.imag.is_zero() for root in start):
        start = [root.real for root in start]

    zero = isolated(system, start, accuracy) if start else IsolatedZero([], [])
    zero = IsolatedZero(list(map(acb, zero.box)), list(map(acb, zero.tight)))
    if not _is_invariant(zero, lambda root: root.conjugate(exact=True)):
        raise CertificationError("the roots are not proved to come in conjugate pairs")
    symmetric = _is_invariant(zero, lambda root: mirrored(root).conjugate(exact=True))
    if singular and not (symmetric and length % 2 == 0 or _is_sporadic(length, zero)):
        raise CertificationError("the singular pair is not proved to be physical")
    balls = list(centres)
    for index, ball in zip(moving, zero.tight):
        balls[index] = ball
    return sharpened(balls, symmetric, singular)


def isolated(system: System, start: Vector, accuracy: int) -> IsolatedZero:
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
    system: System, start: Vector, accuracy: int, stiffness: int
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


def _is_invariant(zero: IsolatedZero, symmetry: Callable[[acb], acb]) -> bool:
    """Return whether a symmetry of the equations is proved to permute the roots."""
    images = [symmetry(ball) for ball in zero.tight]
    homes = set()
    for image in images:
        homes.add(next((k for k, side in enumerate(zero.box) if side.contains(image)), None))
    return homes == set(range(len(images)))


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


def _is_real(unknowns: Vector) -> bool:
    return isinstance(unknowns[0], arb)
