r"""
The certificate of one solution

EXAMPLES::

    sage: from sage_bethe_rc.proof.certificates import certify_word
    sage: from sage_bethe_rc import Chain
    sage: certify_word(Chain(4), "1212").phases.twice_j.tolist()
    [[-1, 1]]
    sage: certify_word(Chain(6, su=3), "112231")
    Certificate for a regular solution of length 6, SU(3) with shape [3, 2, 1]
    Proved: it solves the nested Bethe equations, with distinct roots, and is the only solution in its box.
    Proved: its roots and energy to ... places, and its momentum.
    Not covered: the quantum numbers, and the word that it was given.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from math import inf, log10
from typing import Any

from flint import acb, arb

from .._support.flint_library import refuse_if_mixed
from .._support.limits import checked_bits
from .._support.progress import stage_if_slow
from .._support.wording import root_text
from ..equations.quantum_numbers import Phases, phases_of
from ..equations.roots import Roots, energy, energy_if_any, momentum
from ..errors import CertificationError, InputError, PrecisionError
from ..model import features
from ..model.chain import Chain
from ..model.sectors import Sector
from ..numerics.balls import magnitude
from ..numerics.portable import portable
from ..numerics.precision import with_enough_bits, working_at
from ..solver.costs import MAX_WRONSKIAN_LENGTH, check_state_cost
from ..solver.refining import deviation_bits
from ..solver.routes import check_reachable
from ..solver.states import roots_of
from .audit import audit_numbers, audit_roots
from .bethe_system import enclose_by_bethe
from .wronskian_system import enclose_by_wronskian

# Each further proof narrows the balls, which may show the deviation of a string.
_NARROWINGS = 2
#: Of the time of a long proof; the rest goes into the quantum numbers.
_SHARE_OF_ROOTS = 0.7
_RADIUS_BITS, _LEAST_ACCURACY = 53, 48


@dataclass(frozen=True, repr=False, eq=False)
class Certificate:
    r"""
    A physical solution, with what ball arithmetic has proved of it.

    ``roots`` and ``energy`` are balls that hold the true values; Sage's fields convert them.
    ``phases`` has every `J` and the order of the real parts. Where the spins of a chain differ,
    ``energy``, ``energy_per_coupling`` and ``momentum`` are ``None``.

    EXAMPLES::

        sage: from sage_bethe_rc import BetheSolutions
        sage: certificate = BetheSolutions(9).from_word("111122112").certify(); certificate
        Certificate for a singular solution of length 9 with 3 magnons
        Proved: it exists, is physical, and is the only solution in its box.
        Proved: its roots and energy to ... places, its momentum, every J and the order of the real parts.
        Not covered: the word that it was given, and so its KKR label.
        sage: certificate.phases.twice_j.tolist(), certificate.momentum, float(certificate.energy)
        ([[0, 0, 5]], 6, -1.5)
    """

    roots: Roots
    phases: Phases
    #: The energy for the coupling 1.
    energy_per_coupling: arb | None
    momentum: int | None
    #: A ball around the coupling; ``None`` if that is a variable.
    coupling: arb | acb | int | None = 1
    #: Whether ``phases`` is proved too, and not only computed.
    phases_proved: bool = True

    def __post_init__(self) -> None:
        roots = replace(self.roots, values=tuple(map(portable, self.roots.values)))
        numbers = {name: portable(vars(self)[name]) for name in ("energy_per_coupling", "coupling")}
        vars(self).update(numbers, roots=roots)

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Older pickles do not say what is proved, and have 0 for what mixed spins lack.
        chain = state["roots"].chain
        vars(self).update({"phases_proved": features.PAPER_NOTATION.serves(chain), **state})
        if not features.ENERGY.serves(chain):
            vars(self).update(energy_per_coupling=None, momentum=None)

    @property
    def energy(self) -> arb | acb | None:
        """The energy, with the coupling of the solution."""
        if self.energy_per_coupling is None:
            return None
        if self.coupling is None:
            raise InputError("the coupling is no number: use energy_per_coupling")
        with working_at(self.energy_per_coupling.bits() + 64):
            return portable(self.coupling * self.energy_per_coupling)

    def radius(self) -> arb:
        """Return an upper bound of the radii of the roots and of the energy."""
        energy = self.energy_per_coupling if self.coupling is None else self.energy
        balls = *self.roots.values, arb(0) if energy is None else energy
        with working_at(_RADIUS_BITS):
            return portable(max(ball.rad().upper() for ball in balls))

    def is_within(self, bits: int) -> bool:
        """Return whether the radii of the roots and of the energy are below ``2^-bits``."""
        return bool(self.radius() < arb((1, -bits)))

    def __repr__(self) -> str:
        kind = "singular" if self.phases.singular.any() else "regular"
        chain = self.roots.chain
        sector = Sector(chain, shape=chain.paths.shape_of(self.roots.counts))
        bits = -magnitude([self.radius()])
        places = "exactly" if bits == inf else f"to {int(bits * log10(2))} places"
        if self.phases_proved:
            facts = (
                "it exists, is physical, and is the only solution in its box",
                f"and energy {places}, its momentum, every J and the order of the real parts",
                "the word that it was given, and so its KKR label",
            )
        else:
            facts = (
                "it solves the nested Bethe equations, with distinct roots, and is the only "
                "solution in its box",
                places if self.momentum is None else f"and energy {places}, and its momentum",
                "the quantum numbers, and the word that it was given",
            )
        lines = "\nProved: {}.\nProved: its roots {}.\nNot covered: {}.".format(*facts)
        return f"Certificate for a {kind} solution of {sector}{lines}"


def certify_roots(candidate: Roots) -> Certificate:
    r"""
    Prove that the balls of ``candidate`` hold the roots of a physical solution.

    The certified roots lie inside them, in the same order. Balls that miss the solution are
    refused with a ``CertificationError``, and so are balls too wide to decide every `J`.

    EXAMPLES::

        sage: from sage_bethe_rc import Roots, certify_roots
        sage: certify_roots(Roots(5, (RBF(0.688190960, 1e-9),))).momentum
        1
        sage: certify_roots(Roots(3, (RIF(0.28867512, 0.28867514),))).roots.certified
        True
        sage: certify_roots(Roots(5, (RBF(0.688190970, 1e-9),)))
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.CertificationError: the ball around 0.68819097 does not hold the root of the solution nearby
    """
    if not isinstance(candidate, Roots):
        raise InputError(f"the candidate must be a Roots, not {type(candidate).__name__}")
    features.FULL_CERTIFICATES.require(candidate.chain, "the certificate of given roots")
    roots = candidate
    with stage_if_slow("certifying") as report:
        for _ in range(1 + _NARROWINGS):
            roots = _proved_roots(roots)
            report(_SHARE_OF_ROOTS)
            try:
                numbers = phases_of(roots), energy(roots), momentum(roots)
                audit_numbers(roots, *numbers)
                return Certificate(roots, *numbers)
            except PrecisionError as error:
                cause = error
    raise CertificationError(str(cause)) from cause


def certify_word(chain: Chain, word: str, bits: int = 53) -> Certificate:
    r"""
    Solve for the state of a word, and certify it.

    The roots are in the order of :func:`~sage_bethe_rc.solver.states.roots_of`. Their radii,
    and that of the energy, are below ``2^-bits``.

    EXAMPLES::

        sage: from sage_bethe_rc.proof.certificates import certify_word
        sage: from sage_bethe_rc import Chain
        sage: certify_word(Chain(3), "112", 140).roots.values[0].real.str(40r, radius=False)
        '0.2886751345948128822545743902509787278238'
    """
    bits, word = checked_bits(bits), chain.checked_word(word)
    check_reachable(chain, word)

    def certificate_with(working: int) -> Certificate:
        check_state_cost(chain, len(word) - word.count("1"), working)
        roots = roots_of(chain, word, working)
        is_full = features.FULL_CERTIFICATES.serves(chain)
        certificate = certify_roots(roots) if is_full else _of_regular(roots)
        if not certificate.is_within(bits):
            raise CertificationError(f"its energy is not proved to {bits} bits")
        return certificate

    most = bits + deviation_bits(chain)
    try:
        return with_enough_bits(certificate_with, max(bits + 8, 96), most, CertificationError)
    except CertificationError as error:
        raise CertificationError(
            f"the solution of the word {word} is not certified: {error}"
        ) from None


def _proved_roots(candidate: Roots) -> Roots:
    r"""
    Prove that the balls of ``candidate`` hold the roots of a physical solution, one each.

    Return narrower balls inside them, in the same order. Nothing about the candidate is
    taken on trust: what it gives as exact is proved to be so. If the solution nearby lies
    outside the balls, however slightly, this raises a ``CertificationError``.
    """
    refuse_if_mixed()
    chain, length, balls = candidate.chain, candidate.length, candidate.values
    if 2 * len(balls) > length:
        raise CertificationError(f"no solution on {length} sites has {len(balls)} roots")
    if not all(ball.is_finite() for ball in balls):
        raise CertificationError("a root is not known to a single digit")
    if not balls:
        return Roots(chain, (), certified=True)

    radii = [part.rad() for ball in balls for part in (ball.real, ball.imag) if not part.is_exact()]
    accuracy = max([_LEAST_ACCURACY, *(-int(magnitude([radius])) for radius in radii)])
    # At odd length a singular pair does not follow from a symmetry.
    is_sporadic = length % 2 == 1 and len(candidate.singular_pair()) == 2
    by_bethe = length > MAX_WRONSKIAN_LENGTH or is_sporadic
    enclose = enclose_by_bethe if by_bethe else enclose_by_wronskian
    proved = enclose(candidate, accuracy)

    for ball, enclosure in zip(balls, proved):
        if not ball.contains(enclosure):
            verb = "is not proved to" if ball.overlaps(enclosure) else "does not"
            raise CertificationError(
                f"the ball around {root_text(ball, '.12g')} {verb} hold the root of the solution nearby"
            )
    roots = Roots(chain, proved, certified=True)
    audit_roots(roots)
    return roots


def _of_regular(candidate: Roots) -> Certificate:
    """Prove the roots near the solver's, with their energy and momentum, but not their phases."""
    refuse_if_mixed()
    try:
        phases = phases_of(candidate)
    except PrecisionError as error:
        raise CertificationError(str(error)) from None
    proved = enclose_by_bethe(candidate, candidate.places)
    roots = replace(candidate, values=proved, certified=True, coincidence_bits=None)
    turns = momentum(roots) if features.ENERGY.serves(roots.chain) else None
    return Certificate(roots, phases, energy_if_any(roots), turns, phases_proved=False)
