r"""
The certificate of one solution

EXAMPLES::

    sage: from sage_bethe_rc.proof.certificates import certify_word
    sage: certify_word("1212").phases.twice_j.tolist()
    [[-1, 1]]
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from math import inf, log10
from typing import Any

from flint import acb, arb

from ..costs import MAX_WRONSKIAN_LENGTH, check_state_cost
from ..errors import CertificationError, InputError, PrecisionError
from ..flint_library import refuse_if_mixed
from ..limits import checked_bits
from ..model.chain import Chain
from ..model.sectors import Sector
from ..numerics.balls import magnitude
from ..numerics.portable import portable
from ..numerics.precision import with_enough_bits, working_at
from ..progress import stage_if_slow
from ..riggings.quantum_numbers import phases_of
from ..roots.enclosures import Roots
from ..roots.observables import energy, momentum
from ..roots.phases import Phases
from ..solver.from_polynomial import deviation_bits
from ..solver.routes import check_reachable
from ..solver.states import roots_of
from ..wording import root_text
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

    def __post_init__(self) -> None:
        roots = replace(self.roots, values=tuple(map(portable, self.roots.values)))
        numbers = {name: portable(vars(self)[name]) for name in ("energy_per_coupling", "coupling")}
        vars(self).update(numbers, roots=roots)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        # Older pickles of mixed spins have 0 for the energy and the momentum.
        if not self.roots.chain.is_uniform:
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
        sector = Sector(self.roots.chain, len(self.roots.values))
        bits = -magnitude([self.radius()])
        places = "exactly" if bits == inf else f"to {int(bits * log10(2))} places"
        return (
            f"Certificate for a {kind} solution of {sector}\n"
            "Proved: it exists, is physical, and is the only solution in its box.\n"
            f"Proved: its roots and energy {places}, its momentum, every J "
            "and the order of the real parts.\n"
            "Not covered: the word that it was given, and so its KKR label."
        )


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
    candidate.chain.require_plain("the certificate of given roots")
    roots = candidate
    with stage_if_slow("certifying") as report:
        for _ in range(1 + _NARROWINGS):
            roots = _proved_roots(roots)
            report(_SHARE_OF_ROOTS)
            try:
                return _decided(roots)
            except PrecisionError as error:
                cause = error
    raise CertificationError(str(cause)) from cause


def certify_word(word: str, bits: Any = 53) -> Certificate:
    r"""
    Solve for the state of a ballot word, and certify it.

    The roots are in the order of :func:`~sage_bethe_rc.solver.states.roots_of`. Their radii,
    and that of the energy, are below ``2^-bits``.

    EXAMPLES::

        sage: from sage_bethe_rc.proof.certificates import certify_word
        sage: certify_word("112", 140).roots.values[0].real.str(40r, radius=False)
        '0.2886751345948128822545743902509787278238'
    """
    bits, chain = checked_bits(bits), Chain(len(word))
    word = chain.checked_word(word)
    check_reachable(word)

    def certificate_with(working: int) -> Certificate:
        check_state_cost(chain.length, chain.magnons(word), working)
        certificate = certify_roots(roots_of(word, working))
        if not certificate.is_within(bits):
            raise CertificationError(f"its energy is not proved to {bits} bits")
        return certificate

    most = bits + deviation_bits(chain.length)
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
    length, balls = candidate.length, candidate.values
    if 2 * len(balls) > length:
        raise CertificationError(f"no solution on {length} sites has {len(balls)} roots")
    if not all(ball.is_finite() for ball in balls):
        raise CertificationError("a root is not known to a single digit")
    if not balls:
        return Roots(length, (), certified=True)

    radii = [part.rad() for ball in balls for part in (ball.real, ball.imag) if not part.is_exact()]
    accuracy = max([_LEAST_ACCURACY, *(-int(magnitude([radius])) for radius in radii)])
    # At odd length a singular pair does not follow from a symmetry.
    is_sporadic = length % 2 == 1 and len(candidate.singular_pair()) == 2
    by_bethe = length > MAX_WRONSKIAN_LENGTH or is_sporadic
    enclose = enclose_by_bethe if by_bethe else enclose_by_wronskian
    proved = enclose(length, [ball.mid() for ball in balls], accuracy)

    for ball, enclosure in zip(balls, proved):
        if not ball.contains(enclosure):
            verb = "is not proved to" if ball.overlaps(enclosure) else "does not"
            raise CertificationError(
                f"the ball around {root_text(ball, '.12g')} {verb} hold the root of the solution nearby"
            )
    roots = Roots(length, proved, certified=True)
    audit_roots(roots)
    return roots


def _decided(roots: Roots) -> Certificate:
    numbers = phases_of(roots), energy(roots), momentum(roots)
    audit_numbers(roots, *numbers)
    return Certificate(roots, *numbers)
