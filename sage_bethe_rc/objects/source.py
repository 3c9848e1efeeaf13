r"""
Where a Sage solution gets its numbers

EXAMPLES::

    sage: from sage_bethe_rc.objects.source import numbers_to
    sage: from sage_bethe_rc.spectrum.solve import solve_word
    sage: numbers_to(solve_word("112"), 100r)
    ([0.28867513459481288225457439025], -1.5000000000000000000000000000)
"""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
from flint import arb

from .. import sage_library  # noqa: F401
from ..algebra.scalars import real_number
from ..labels.sectors import Part
from ..numerics.precision import working_at
from ..solver.observables import energy
from ..solver.solution import deviation_bits
from ..spectrum.batch import Batch
from ..spectrum.digits import sharp_roots
from ..spectrum.solve import solve_part

from sage.rings.complex_mpfr import ComplexField

_GUARD_BITS = 8


class SharedTree:
    r"""
    Neighbours in an iteration. They are solved together when the first is asked for its roots.

    EXAMPLES::

        sage: from sage_bethe_rc.model.sectors import Sector
        sage: from sage_bethe_rc.objects.source import SharedTree
        sage: SharedTree(next(Sector.checked(4, 1).parts(9))).line(2r).words.tolist()
        [b'1211']
    """

    def __init__(self, part: Part) -> None:
        self._part = part

    @cached_property
    def _batch(self) -> Batch:
        (batch,) = solve_part(self._part)
        return batch

    def line(self, position: int) -> Batch:
        """Return one solution of the part."""
        return self._batch.take([position])


def numbers_to(line: Batch, prec: int) -> tuple[list[Any], Any]:
    r"""
    Return the roots and the energy of one solution; each real and imaginary part has ``prec`` bits.

    EXAMPLES::

        sage: from sage_bethe_rc.objects.source import numbers_to
        sage: from sage_bethe_rc.spectrum.solve import solve_word
        sage: numbers_to(solve_word("1122"), 20r)
        ([0.50000*I, -0.50000*I], -1.0000)
    """
    balls = _stored_balls(line)
    bits, word = prec + 32, line.words[0].decode()
    # A part that is zero without a symmetry to say so never gains relative accuracy.
    while not _are_good(balls, prec) and bits < 4 * (prec + deviation_bits(len(word))):
        roots = line.in_order(sharp_roots(word, bits))
        balls = [*(part for z in roots.values for part in (z.real, z.imag)), energy(roots)]
        bits *= 2
    parts = [real_number(arb(0) if ball.contains(0) else ball, prec) for ball in balls]
    field = ComplexField(prec)
    return [field(x, y) for x, y in zip(parts[0:-1:2], parts[1:-1:2])], parts[-1]


def _stored_balls(line: Batch) -> list[arb]:
    high, low = (
        [*np.ascontiguousarray(roots[0]).view(np.float64).tolist(), float(energies[0])]
        for roots, energies in ((line.phases.roots, line.energy), (line.roots_low, line.energy_low))
    )
    with working_at(128):
        return [arb(x, float(line.error[0]) if x else 0) + y for x, y in zip(high, low)]


def _are_good(balls: list[arb], prec: int) -> bool:
    return all(ball.rel_accuracy_bits() >= prec + _GUARD_BITS for ball in balls)
