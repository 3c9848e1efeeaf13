r"""
Certificates from the nested Bethe equations, for any spins and rank

They are for regular solutions: no two roots of a level are equal, and no factor of an
equation vanishes. Each such solution gives an eigenvector of highest weight.

EXAMPLES::

    sage: from sage_bethe_rc.model.nested_chain import chain_of
    sage: from sage_bethe_rc.proof.nested_system import certify_nested
    sage: from sage_bethe_rc.spectrum.parts import solve_word
    sage: certify_nested(solve_word("112231", chain_of(6, su=3)), 53r)
    Certificate for a regular solution of length 6, SU(3) with shape [3, 2, 1]
    Proved: it solves the nested Bethe equations, with distinct roots, and is the only solution in its box.
    Proved: its roots and energy to ... places, and its momentum.
    Not covered: the quantum numbers, and the word that it was given.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace
from itertools import combinations
from math import inf, log10

from flint import acb

from ..batch import Batch
from ..errors import CertificationError, InputError
from ..flint_library import refuse_if_mixed
from ..model.sectors import Sector
from ..numerics.balls import magnitude, product
from ..numerics.krawczyk import Vector
from ..numerics.precision import with_enough_bits
from ..roots.level_roots import LevelRoots, convincing_bits
from ..roots.observables import energy, momentum
from ..solver.nested.level_solution import solution_of
from .bethe_system import isolated
from .certificates import Certificate

# The proof is this much sharper than the two doubles that it judges.
_LEAST_BITS = 160


class NestedCertificate(Certificate):
    """
    A regular solution of another spin or rank; ``roots`` holds all levels.

    Its ``phases`` are computed and not proved. Where the spins differ, the energy and the
    momentum are 0 and mean nothing.
    """

    def __repr__(self) -> str:
        chain = self.roots.chain
        sector = Sector(chain, chain.magnons_of_counts(self.phases.counts))
        bits = -magnitude([self.radius()])
        places = "exactly" if bits == inf else f"to {int(bits * log10(2))} places"
        numbers = f"and energy {places}, and its momentum" if chain.is_uniform else places
        return (
            f"Certificate for a regular solution of {sector}\n"
            "Proved: it solves the nested Bethe equations, with distinct roots, and is the only "
            f"solution in its box.\nProved: its roots {numbers}.\n"
            "Not covered: the quantum numbers, and the word that it was given."
        )


def certify_nested(line: Batch, bits: int) -> NestedCertificate:
    """Prove the roots, energy and momentum of a batch of one, with radii below ``2^-bits``."""
    refuse_if_mixed()
    chain, word = line.chain, line.word()
    claimed, claimed_energy = line.balls()
    distinct = [set(map(complex, level)) for level in _levels(line, claimed.values)]
    if line.phases.singular.any() or sum(map(len, distinct)) < len(claimed.values):
        raise InputError(
            f"the solution {word} is singular or has a repeated root, and only the SU(2) chain of "
            "spins 1/2 has certificates for those"
        )

    def certificate_with(working: int) -> NestedCertificate:
        centres = line.in_order(solution_of(chain, word).roots(working)).values
        roots = enclose_levels(LevelRoots.of(chain, _levels(line, centres)), working)
        turn = momentum(roots) if chain.is_uniform else 0
        certificate = NestedCertificate(roots, line.phases, energy(roots), turn)
        if not certificate.is_within(max(bits, _LEAST_BITS - 32)):
            raise CertificationError(f"its energy is not proved to {bits} bits")
        return certificate

    first = max(bits + 8, _LEAST_BITS)
    most = first + 4 * convincing_bits(chain.boxes)
    certificate = with_enough_bits(certificate_with, first, most, CertificationError)
    ours, proved = (
        (*claimed.values, claimed_energy),
        (*certificate.roots.values, certificate.energy),
    )
    if certificate.momentum != line.momentum[0] or not all(
        _holds(acb(ball), acb(value), float(line.error[0])) for ball, value in zip(ours, proved)
    ):
        raise CertificationError(f"the record of the word {word} differs from the proof")
    return certificate


def enclose_levels(candidate: LevelRoots, accuracy: int) -> LevelRoots:
    r"""
    Return proved balls for the regular solution whose roots are within ``2^-accuracy`` of these.

    EXAMPLES::

        sage: from flint import acb
        sage: from sage_bethe_rc.model.nested_chain import chain_of
        sage: from sage_bethe_rc.proof.nested_system import enclose_levels
        sage: from sage_bethe_rc.roots.level_roots import LevelRoots
        sage: x = acb(0.288675134594813r)
        sage: enclose_levels(LevelRoots.of(chain_of(3, su=3), [[x, -x], [acb(0r)]]), 48r).certified
        True
    """
    if not candidate.values:
        return replace(candidate, certified=True)
    start = [root.mid() for root in candidate.values]
    zero = isolated(_Equations(candidate), start, accuracy)
    boxes, tight = (replace(candidate, values=tuple(balls)) for balls in (zero.box, zero.tight))
    values = []
    for sides, roots in zip(boxes.levels(), tight.levels()):
        images = [root.conjugate(exact=True) for root in roots]
        if any(a.overlaps(b) for a, b in combinations(sides, 2)):
            raise CertificationError("two roots are not told apart")
        if not all(any(side.contains(image) for side in sides) for image in images):
            raise CertificationError("the roots are not proved to come in conjugate pairs")
        for side, root, image in zip(sides, roots, images):
            values.append(acb(root.real) if side.contains(image) else root)
    return replace(candidate, values=tuple(values), certified=True)


@dataclass(frozen=True)
class _Equations:
    """`i` times the principal logarithm of each equation, for roots laid out as ``like``."""

    like: LevelRoots

    def residual(self, unknowns: Vector) -> Vector:
        logarithms = []
        for k, root in enumerate(unknowns):
            factors = [acb(1)]
            for j, reach, times in self._terms(k):
                gap, shift = root - (0 if j is None else unknowns[j]), acb(0, reach)
                factors.append(((gap + shift) / (gap - shift)) ** times)
            logarithms.append(acb(0, 1) * product(factors).log())
        return logarithms

    def jacobian(self, unknowns: Vector) -> list[Vector]:
        rows = [[acb(0)] * len(unknowns) for _ in unknowns]
        for k, root in enumerate(unknowns):
            for j, reach, times in self._terms(k):
                gap, shift = root - (0 if j is None else unknowns[j]), acb(0, reach)
                slope = 2 * reach * times / ((gap + shift) * (gap - shift))
                rows[k][k] += slope
                if j is not None:
                    rows[k][j] -= slope
        return rows

    def _terms(self, k: int) -> list[tuple[int | None, float, int]]:
        """Return the other root, or none for sites, the `r` of `(z + ir)/(z - ir)`, and its power."""
        levels = [a for a, count in enumerate(self.like.counts) for _ in range(count)]
        sites = Counter(() if levels[k] else self.like.chain.boxes)
        terms: list[tuple[int | None, float, int]] = [(None, m / 2, n) for m, n in sites.items()]
        for j, level in enumerate(levels):
            if j != k and abs(level - levels[k]) <= 1:
                terms.append((j, -1 if level == levels[k] else 0.5, 1))
        return terms


def _levels(line: Batch, values: tuple[acb, ...]) -> list[tuple[acb, ...]]:
    return [values[columns] for columns in line.phases.levels()]


def _holds(claim: acb, value: acb, error: float) -> bool:
    """What a record gives as exact is proved only to within its error."""
    gap = claim.mid() - value
    return bool(abs(gap.real) <= error and abs(gap.imag) <= error)
