r"""
The roots of every level from the end of the path of the difference operator, at any precision

EXAMPLES::

    sage: from sage_bethe_rc import Chain
    sage: from sage_bethe_rc.solver.operator_path import end_of_path
    sage: from sage_bethe_rc.solver.operator_roots import OperatorSolution
    sage: chain = Chain(4, spin=1)
    sage: OperatorSolution(chain, end_of_path(chain, "11121222")).roots(100r).doubles().tolist()
    [1j, 0j, 0j, -1j]
"""

from __future__ import annotations

from dataclasses import replace

from flint import acb, acb_poly, arb, arb_poly

from .._support.progress import stage_if_slow
from ..equations.casoratians import casoratian
from ..equations.roots import Roots, vanishes
from ..errors import PrecisionError, SolveError
from ..model import features
from ..model.chain import Chain
from ..numerics.balls import magnitude
from ..numerics.precision import MissingBitsError, with_enough_bits, working_at
from .least_squares import Point
from .operator_path import refined_point
from .zeros import in_order, zeros_of

_LEAST_BITS = 160


class OperatorSolution:
    """The end of a path, which can be made as accurate as is asked."""

    def __init__(self, chain: Chain, point: Point) -> None:
        self._chain, self._point = chain, point
        self._best: Roots | None = None
        #: Well past the distance from a multiple of `i/2` of any root that is not there.
        self._convincing = 256 + chain.length**2

    def roots(self, bits: int) -> Roots:
        """Return the roots, each level from the top down, with radii below ``2^-bits``."""
        bits = max(bits, _LEAST_BITS)

        def missing_bits(roots: Roots) -> float:
            return bits + magnitude(root.rad() for root in roots.values)

        def roots_with(accuracy: int) -> Roots:
            self._point = refined_point(self._chain, self._point, accuracy + 4)
            roots = Roots.of(self._chain, self._levels(accuracy))
            if missing_bits(roots) >= 0:
                raise MissingBitsError("the roots are too rough", missing_bits(roots))
            _check_singular_pair(roots)
            return replace(roots, coincidence_bits=self._convincing + _tightness(roots))

        if self._best is None or missing_bits(self._best) >= 0:
            with stage_if_slow("finding the roots"):
                most = 2 * bits + 8 * self._convincing
                self._best = with_enough_bits(roots_with, bits + 64, most)
        return replace(self._best, places=bits)

    def _vanishes(self, ball: arb | acb) -> bool:
        return vanishes(ball, self._convincing, "a number is too small to be told from 0")

    def _levels(self, accuracy: int) -> tuple[tuple[acb, ...], ...]:
        with working_at(accuracy + 64):
            polynomials = []
            for p in self._point.polynomials:
                error = arb(0, (1, int(magnitude(p.coeffs())) - accuracy))
                polynomials.append(arb_poly([value + error for value in p.coeffs()]))
            return tuple(
                self._zeros(casoratian(polynomials[level:])) if magnons else ()
                for level, magnons in enumerate(self._point.layout.magnons, 1)
            )

    def _zeros(self, coefficients: list[arb]) -> tuple[acb, ...]:
        """Zeros at multiples of `i/2` are divided out first: they are exact."""
        q, zeros = arb_poly(coefficients), []
        for halves in range(len(coefficients) + 1):
            height = halves / 2
            while q.degree() > bool(halves) and self._vanishes(q(acb(0, height))):
                q = q // arb_poly([height**2, 0, 1]) if halves else q.right_shift(1)
                zeros += [acb(0, height), acb(0, -height)] if halves else [acb(0)]
        for zero in self._other_zeros(q):
            zeros.append(acb(0, zero.imag) if self._vanishes(zero.real) else zero)
        return in_order(zeros)

    def _other_zeros(self, q: arb_poly) -> list[acb]:
        """Return the zeros of a monic polynomial; those that repeat come from its derivative."""
        if not q.degree():
            return []
        accuracy = -magnitude(value.rad() for value in q.coeffs()[:-1])
        if not accuracy > 0:
            raise PrecisionError("a polynomial is not known to a single digit")
        try:
            centres = [value.mid() for value in q.coeffs()]
            return zeros_of(centres, int(accuracy), symmetric=False, singular=False)
        except PrecisionError:
            turns = self._other_zeros(q.derivative() * (1 / arb(q.degree())))
            repeats = [zero for zero in turns if self._vanishes(q(zero))]
            if not repeats:
                raise
        repeats += {complex(zero): zero for zero in repeats}.values()
        divisor = arb_poly([value.real for value in acb_poly.from_roots(repeats).coeffs()])
        return repeats + self._other_zeros(q // divisor)


def _tightness(roots: Roots) -> int:
    """Return the bits by which a string deviates if its top is nearly at a site's own `is`."""
    ends = [acb(0, size / 2) for size in set(roots.chain.boxes)]
    gaps = [abs(root - end) for root in roots.levels()[0] for end in ends if root != end]
    return roots.length * int(max([0, *(-magnitude([gap]) for gap in gaps)]))


def _check_singular_pair(roots: Roots) -> None:
    pair, below = roots.singular_pair(), acb(0, roots.chain.boxes[0] / 2 - 1)
    is_string = len(pair) == 2 and below in roots.levels()[0]
    if pair and features.ENERGY.serves(roots.chain) and not is_string:
        raise SolveError("the roots +-is do not end one exact string, so the energy is unknown")
