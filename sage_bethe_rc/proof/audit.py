r"""
A second look at the balls of a certificate

Krawczyk's test, the symmetries and the quantum numbers are separate steps, and a fault in
any one would go into the certificate. So each fact is tested once more on the final balls,
by other formulas. These tests prove nothing: they are what a wrong step cannot pass.

EXAMPLES::

    sage: from sage_bethe_rc.equations.roots import Roots
    sage: from sage_bethe_rc.proof.audit import audit_roots
    sage: from flint import acb
    sage: audit_roots(Roots(4r, (acb(0.5r),)))
    sage: audit_roots(Roots(4r, (acb(0.25r),)))
    Traceback (most recent call last):
    ...
    sage_bethe_rc.errors.CertificationError: the proof contradicts itself on the Bethe equations; please report this
"""

from __future__ import annotations

from itertools import combinations
from math import pi, prod

import numpy as np
from flint import acb, arb

from .._support.progress import tick
from ..equations.quantum_numbers import Phases
from ..equations.roots import Roots
from ..errors import CertificationError
from ..numerics.balls import product
from ..numerics.precision import working_at

_I, _HALF = acb(0, 1), acb(0, 0.5)
#: Wider balls might pass the tests by their width alone.
_WIDEST = arb((1, -40))


def audit_roots(roots: Roots) -> None:
    """Raise a ``CertificationError`` unless the balls can be those of a physical solution."""
    values = roots.values
    with working_at(_bits_of(roots)):
        _require("the size of its balls", all(root.rad() < _WIDEST for root in values))
        _require("distinct roots", not any(a.overlaps(b) for a, b in combinations(values, 2)))
        _require("conjugate roots", _is_closed(values, [acb(z.real, 0 - z.imag) for z in values]))
        if any(z.real.is_zero() for z in roots.regular()):
            _require("imaginary roots", _is_closed(values, [0 - z for z in values]))
        for index, root in enumerate(values):
            gaps = [root - other for other in values[:index] + values[index + 1 :]]
            left = product([(root + _HALF) ** roots.length, *(gap - _I for gap in gaps)])
            right = product([(root - _HALF) ** roots.length, *(gap + _I for gap in gaps)])
            _require("the Bethe equations", left.overlaps(right))
            tick()


def audit_numbers(roots: Roots, phases: Phases, energy: arb, momentum: int) -> None:
    """Raise a ``CertificationError`` unless these are the numbers of the roots."""
    values, pair = roots.values, roots.singular_pair()
    regular = roots.regular()
    order = phases.order[0].tolist()
    _require("the singular pair", sorted(pair) == np.flatnonzero(phases.singular).tolist())
    with working_at(_bits_of(roots)):
        # For a singular solution this is the condition of Nepomechie and Wang.
        turn = prod(((z + _HALF) / (z - _HALF) for z in regular), start=acb(-1 if pair else 1))
        _require("the momentum", turn.overlaps((acb(2 * momentum) / roots.length).exp_pi_i()))
        poles = sum((1 / (z + _HALF) for z in regular), acb(0))
        _require("the energy", energy.overlaps(poles.imag - bool(pair)))
        places = [(0, arb(0)), *zip(order, (root.real for root in values))]
        for (place, x), (other_place, other_x) in combinations(places, 2):
            sign = (x > other_x) - (x < other_x)
            _require(
                "the order of real parts", sign == (place > other_place) - (place < other_place)
            )
        mean, cuts = _angles(roots, order)
    twice_j = np.where(phases.singular[0], 0, mean + cuts)
    _require("J", bool((abs(twice_j - phases.twice_j[0]) < 0.2).all()))
    _require("the mean J", bool((abs(2 * mean - phases.mean_quarters[0]) < 0.4).all()))


def _angles(roots: Roots, order: list[int]) -> np.ndarray:
    r"""
    Return `2J` from the terms off the imaginary axis, and from those on it.

    Twice the real part of Arctan `z` is `\arg(1 + iz) - \arg(1 - iz)`.
    """
    values, sums = roots.values, np.zeros((2, len(order)))
    columns, places = np.arange(len(order)), np.array(order)
    for k, root in enumerate(values):
        sides = _half_turns([1 + 2 * _I * root, 1 - 2 * _I * root], [not order[k]] * 2)
        sums[int(not order[k]), k] += roots.length * (sides[0] - sides[1])
        is_level = places == order[k]
        angles = _half_turns([1 + _I * (root - other) for other in values], is_level.tolist())
        sums[:, k] -= angles[~is_level].sum(), angles[is_level].sum()
        sums[is_level.astype(int), columns] += angles
        tick()
    return sums


def _half_turns(balls: list[acb], are_real: list[bool]) -> np.ndarray:
    with working_at(32):
        pairs = zip(balls, are_real)
        return np.array([float(z.real < 0) if real else float(z.arg()) / pi for z, real in pairs])


def _is_closed(values: tuple[acb, ...], images: list[acb]) -> bool:
    return all(any(image.overlaps(value) for value in values) for image in images)


def _bits_of(roots: Roots) -> int:
    return 128 + max((root.bits() for root in roots.values), default=0)


def _require(fact: str, holds: bool) -> None:
    if not holds:
        raise CertificationError(f"the proof contradicts itself on {fact}; please report this")
