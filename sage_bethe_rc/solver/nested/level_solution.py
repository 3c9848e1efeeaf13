r"""
The roots of a tableau's solution at every level, at any precision

EXAMPLES::

    sage: from sage_bethe_rc.model.nested_chain import chain_of
    sage: from sage_bethe_rc.solver.nested.level_solution import solution_of
    sage: solution_of(chain_of(4, spin=1), "11121222").roots(100r).doubles().tolist()
    [1j, 0j, 0j, -1j]
"""

from __future__ import annotations

from dataclasses import replace

from flint import acb, acb_poly, arb, arb_poly

from ...errors import PrecisionError, SolveError
from ...model.chain import Chain
from ...numerics.balls import magnitude
from ...numerics.precision import MissingBitsError, one_at_a_time, with_enough_bits, working_at
from ...progress import stage_if_slow
from ...recent import Recent
from ...roots.level_roots import LevelRoots, convincing_bits, is_nought
from ...roots.observables import momentum
from ..zeros import in_order, zeros_of
from .casoratians import casoratian
from .least_squares import Point
from .legs import end_of_path, refined_point

_LEAST_BITS = 160
_solutions: Recent[LevelSolution] = Recent(256)


def solution_of(chain: Chain, word: str, careful: bool = False) -> LevelSolution:
    """
    Follow a word, and check the momentum at its end if there is one.

    With ``careful``, forget what is known, and follow it in python-flint alone.
    """
    if not careful and (known := _solutions.get((chain, word))):
        return known
    cause = "the solution reached has the wrong momentum"
    for alone in (True,) if careful else (False, True):
        try:
            solution = LevelSolution(chain, end_of_path(chain.boxes, word, chain.su, alone))
            roots = solution.roots(_LEAST_BITS)
            if not chain.is_uniform or momentum(roots) == chain.momentum(word):
                _solutions.put((chain, word), solution)
                return solution
        except (PrecisionError, SolveError) as error:
            cause = str(error)
    raise SolveError(f"the word {word} was not solved ({cause})")


class LevelSolution:
    """The end of a path, which can be made as accurate as is asked."""

    def __init__(self, chain: Chain, point: Point) -> None:
        self._chain, self._boxes, self._point = chain, chain.boxes, point
        self._best: LevelRoots | None = None

    def roots(self, bits: int) -> LevelRoots:
        """Return the roots, each level from the top down, with radii below ``2^-bits``."""
        convincing = convincing_bits(self._boxes)

        def missing_bits(roots: LevelRoots) -> float:
            return bits + magnitude(root.rad() for root in roots.values)

        def roots_with(accuracy: int) -> LevelRoots:
            self._point = refined_point(self._point, self._boxes, accuracy + 4)
            roots = LevelRoots.of(self._chain, self._levels(accuracy))
            if missing_bits(roots) >= 0:
                raise MissingBitsError("the roots are too rough", missing_bits(roots))
            return roots

        with one_at_a_time, stage_if_slow("finding the roots"):
            if self._best is None or missing_bits(self._best) >= 0:
                self._best = with_enough_bits(roots_with, bits + 64, 2 * bits + 8 * convincing)
            return replace(self._best, places=bits)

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
            while q.degree() > bool(halves) and is_nought(q(acb(0, height)), self._boxes):
                q = q // arb_poly([height**2, 0, 1]) if halves else q.right_shift(1)
                zeros += [acb(0, height), acb(0, -height)] if halves else [acb(0)]
        for zero in self._other_zeros(q):
            zeros.append(acb(0, zero.imag) if is_nought(zero.real, self._boxes) else zero)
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
            repeats = [zero for zero in turns if is_nought(q(zero), self._boxes)]
            if not repeats:
                raise
        repeats += {complex(zero): zero for zero in repeats}.values()
        divisor = arb_poly([value.real for value in acb_poly.from_roots(repeats).coeffs()])
        return repeats + self._other_zeros(q // divisor)
