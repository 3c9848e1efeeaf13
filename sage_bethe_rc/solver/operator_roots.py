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
from fractions import Fraction

from flint import acb, acb_poly, arb, arb_poly

from .._support.progress import stage_if_slow
from ..equations.casoratians import baxter_polynomial
from ..equations.moves import centre_of, centred_phases
from ..equations.roots import Roots, energy, vanishes, working_bits
from ..errors import PrecisionError, SolveError
from ..model import features
from ..model.chain import Chain
from ..model.reals import ZERO
from ..numerics.balls import magnitude
from ..numerics.precision import MissingBitsError, with_enough_bits, working_at
from .least_squares import Point
from .operator_path import refined_point
from .refining import spread_bits
from .zeros import in_order, zeros_of

_LEAST_BITS = 160
#: On so few sites under a twist, the poles of an exact string may leave more than the formula says.
_FEW_SITES = 4


class OperatorSolution:
    """The end of a path, which can be made as accurate as is asked."""

    def __init__(self, chain: Chain, point: Point, is_nearby: bool = False) -> None:
        self._chain, self._point, self._is_nearby = chain, point, is_nearby
        self._best: Roots | None = None
        #: Well past the distance from a multiple of `i/2` of any root that is not there.
        self._convincing = 256 + chain.length**2 + spread_bits(chain)

    def roots(self, bits: int) -> Roots:
        """Return the roots, each level from the top down, with radii below ``2^-bits``."""
        bits = max(bits, _LEAST_BITS)

        def missing_bits(roots: Roots) -> float:
            # Exact roots may carry an energy that is not.
            carried = () if roots.energy is None else (roots.energy,)
            return bits + magnitude(ball.rad() for ball in (*roots.values, *carried))

        def roots_with(accuracy: int) -> Roots:
            self._point = refined_point(self._chain, self._point, accuracy + 4)
            roots = Roots.of(self._chain, self._levels(accuracy))
            if missing_bits(roots) >= 0:
                raise MissingBitsError("the roots are too rough", missing_bits(roots))
            return replace(roots, coincidence_bits=self._convincing + _tightness(roots))

        if self._best is None or missing_bits(self._best) >= 0:
            with stage_if_slow("finding the roots"):
                least = max(bits + spread_bits(self._chain), self._convincing) + 64
                most = 2 * bits + 8 * self._convincing
                self._best = self._with_energy(with_enough_bits(roots_with, least, most), bits + 64)
        return replace(self._best, places=bits)

    def _with_energy(self, roots: Roots, bits: int) -> Roots:
        """Where the roots do not show the energy, take it from a twist next to the chain's own."""
        chain = self._chain
        if not (features.ENERGY.serves(chain) and roots.singular_pair()):
            return roots
        can_move = chain.is_twisted and not self._is_nearby
        if _ends_one_string(roots) and not (can_move and chain.length <= _FEW_SITES):
            return roots
        if not can_move:
            raise SolveError("the roots +-is do not end one exact string, so the energy is unknown")
        phases = tuple(phase * (1 - Fraction(1, 2**bits)) for phase in centred_phases(chain.gaps))
        nearby = OperatorSolution(chain.with_twist(phases), self._point, is_nearby=True)
        # The energy has a slope of about 1 in the twist, and loses twice the bits of a near pole.
        with working_at(2 * bits):
            return replace(roots, energy=energy(nearby.roots(4 * bits)) + arb(0, (1, 32 - bits)))

    def _vanishes(self, ball: arb | acb) -> bool:
        return vanishes(ball, self._convincing, "a number is too small to be told from 0")

    def _levels(self, accuracy: int) -> tuple[tuple[acb, ...], ...]:
        with working_at(accuracy + 64):
            polynomials = []
            for p in self._point.polynomials:
                error = arb(0, (1, int(magnitude(p.coeffs())) - accuracy))
                polynomials.append(arb_poly([value + error for value in p.coeffs()]))
            chain, counts = self._chain, self._chain.paths.magnons_of(self._point.layout.shape)
            return tuple(
                self._zeros(baxter_polynomial(chain, polynomials, level)) if magnons else ()
                for level, magnons in enumerate(counts, 1)
            )

    def _zeros(self, q: arb_poly) -> tuple[acb, ...]:
        """Zeros at multiples of `i/2` from the sites' one place, or from 0, are exact."""
        places = set(self._chain.places)
        place = places.pop() if len(places) == 1 else ZERO
        q, zeros = q(arb_poly([place.ball() - centre_of(self._chain), 1])), []
        for halves in range(q.length() + max(self._chain.paths.rows)):
            height = halves / 2
            while q.degree() > bool(halves) and self._vanishes(q(acb(0, height))):
                q = q // arb_poly([height**2, 0, 1]) if halves else q.right_shift(1)
                zeros += [acb(0, height), acb(0, -height)] if halves else [acb(0)]
        zeros += self._other_zeros(q)
        reals = (zero.real + place.ball() if place else zero.real for zero in zeros)
        return in_order(acb(0 if self._vanishes(x) else x, z.imag) for x, z in zip(reals, zeros))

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
    with working_at(working_bits(roots)):
        gaps = [
            abs(root - acb(site.place.ball(), site.columns / 2))
            for site in roots.chain.kinds
            for root in roots.levels()[site.rows - 1]
        ]
    return roots.length * int(max([0, *(-magnitude([gap]) for gap in gaps if gap > 0)]))


def _ends_one_string(roots: Roots) -> bool:
    pair, level = roots.singular_pair(), roots.levels()[roots.chain.sites[0].rows - 1]
    top = roots.values[pair[0]]
    return len(pair) == 2 and any(
        z.imag == top.imag - 1 and z.real.overlaps(top.real) for z in level
    )
