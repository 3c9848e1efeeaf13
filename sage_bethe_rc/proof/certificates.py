r"""
The certificate of one solution

EXAMPLES::

    sage: from sage_bethe_rc.spectrum.proof import certify_word
    sage: certify_word("1212").phases.twice_j.tolist()
    [[-1, 1]]
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from math import inf, log10
from typing import Any

from flint import acb, arb

from ..balls import Roots
from ..errors import CertificationError, InputError, PrecisionError
from ..model.sectors import Sector
from ..model.words import checked_word
from ..limits import checked_bits, checked_length
from ..numerics.precision import working_at
from ..riggings.phases import Phases
from ..riggings.quantum_numbers import phases_of
from ..solver.certificate.audit import audit_numbers
from ..solver.certificate.candidates import proved_roots
from ..solver.observables import energy, momentum
from ..solver.solution import deviation_bits
from ..solver.wronskian import magnitude
from ..spectrum.state import check_reachable, roots_of
from ..spectrum.proof.cost import check_state_cost

# Each further proof narrows the balls, which may show the deviation of a string.
_NARROWINGS = 2
_RADIUS_BITS = 53


@dataclass(frozen=True, repr=False, eq=False)
class Certificate:
    r"""
    A physical solution, with what ball arithmetic has proved of it.

    ``roots`` and ``energy`` are balls that hold the true values.
    ``phases`` has every `J` and the order of the real parts.

    EXAMPLES::

        sage: from sage_bethe_rc.spectrum.proof import certify_word
        sage: certificate = certify_word("111122112"); certificate
        Certificate for a singular solution of length 9 with 3 magnons
        Proved: it exists, is physical, and is the only solution in its box.
        Proved: its roots and energy to ... places, its momentum, every J and the order of the real parts.
        Not covered: the word that it was given, and so its KKR label.
        sage: certificate.phases.twice_j.tolist(), certificate.momentum, float(certificate.energy)
        ([[0, 5, 0]], 6, -1.5)
    """

    roots: Roots
    phases: Phases
    #: The energy for the coupling 1.
    energy_per_coupling: arb
    momentum: int
    #: A ball around the coupling; ``None`` if that is a variable.
    coupling: arb | acb | int | None = 1

    @property
    def energy(self) -> arb | acb:
        """The energy, with the coupling of the solution."""
        if self.coupling is None:
            raise InputError("the coupling is no number: use energy_per_coupling")
        with working_at(self.energy_per_coupling.bits() + 64):
            return self.coupling * self.energy_per_coupling

    def radius(self) -> arb:
        """Return an upper bound of the radii of the roots and of the energy."""
        energy = self.energy_per_coupling if self.coupling is None else self.energy
        with working_at(_RADIUS_BITS):
            return max(ball.rad().upper() for ball in (*self.roots.values, energy))

    def is_within(self, bits: int) -> bool:
        """Return whether the radii of the roots and of the energy are below ``2^-bits``."""
        return bool(self.radius() < arb((1, -bits)))

    def __repr__(self) -> str:
        kind = "singular" if self.phases.singular.any() else "regular"
        sector = Sector(self.roots.length, len(self.roots.values))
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

        sage: from flint import acb, arb
        sage: from sage_bethe_rc.balls import Roots
        sage: from sage_bethe_rc.spectrum.proof import certify_roots
        sage: certify_roots(Roots(5r, (acb(arb("0.688190960 +/- 1e-9")),))).momentum
        1
        sage: certify_roots(Roots(5r, (acb(arb("0.688190970 +/- 1e-9")),)))
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.CertificationError: the ball around 0.68819097 does not hold the root of the solution nearby
    """
    if not isinstance(candidate, Roots):
        raise InputError(f"the candidate must be a Roots, not {type(candidate).__name__}")
    roots = proved_roots(candidate)
    for _ in range(_NARROWINGS):
        with suppress(PrecisionError):
            return _decided(roots)
        roots = proved_roots(roots)
    try:
        return _decided(roots)
    except PrecisionError as error:
        raise CertificationError(str(error)) from error


def certify_word(word: str, bits: Any = 53) -> Certificate:
    r"""
    Solve for the state of a ballot word, and certify it.

    The roots are in the order of :func:`~sage_bethe_rc.solver.states.roots_of`. Their radii,
    and that of the energy, are below ``2^-bits``.

    EXAMPLES::

        sage: from sage_bethe_rc.spectrum.proof import certify_word
        sage: certify_word("112", 140).roots.values[0].real.str(40r, radius=False)
        '0.2886751345948128822545743902509787278238'
    """
    bits = checked_bits(bits)
    word = checked_word(word, checked_length(len(word)))
    check_reachable(word)
    working = max(bits + 8, 96)
    most = bits + deviation_bits(len(word))
    while True:
        check_state_cost(len(word), word.count("2"), working)
        try:
            certificate = certify_roots(roots_of(word, working))
            if not certificate.is_within(bits):
                raise CertificationError(f"its energy is not proved to {bits} bits")
            return certificate
        except CertificationError as error:
            if working >= most:
                raise CertificationError(
                    f"the solution of the word {word} is not certified at {working} bits: {error}"
                ) from error
        working = min(2 * working, most)


def _decided(roots: Roots) -> Certificate:
    numbers = phases_of(roots), energy(roots), momentum(roots)
    audit_numbers(roots, *numbers)
    return Certificate(roots, *numbers)
