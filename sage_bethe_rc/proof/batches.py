r"""
Certificates for the solver's records

The roots of a batch serve as guesses. Everything that the batch says of them is then
compared with the proof, since it is the batch that the rigging rules read.

EXAMPLES::

    sage: from sage_bethe_rc.spectrum.proof import certify_batch
    sage: from sage_bethe_rc.spectrum.solve import solve_word
    sage: [certificate.momentum for certificate in certify_batch(solve_word("111122112"))]
    [6]
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from math import frexp, inf
from typing import Any

import numpy as np
from flint import acb, arb

from ..balls import Roots
from ..errors import CertificationError
from ..limits import checked_bits
from ..numerics.precision import working_at
from ..spectrum.batch import Batch
from ..spectrum.proof.cost import MAX_GUESSED_BITS
from ..spectrum.proof.single import Certificate, certify_roots, certify_word

# The proof is this much sharper than the claims that it judges.
_MARGIN_BITS = 16
_PHASE_NAMES = {
    "singular": "singular pair",
    "order": "order of real parts",
    "twice_j": "J",
    "mean_quarters": "mean J",
}


def certify_batch(batch: Batch, bits: Any = 53) -> list[Certificate]:
    r"""
    Return a certificate for each line of ``batch``, with the roots in the batch's order.

    Its radii are below ``2^-bits``. Raise a ``CertificationError`` unless each `J`, order,
    singular pair and momentum of the batch is the proved one, and its roots and energies
    are within the error that it claims.

    EXAMPLES::

        sage: from dataclasses import replace
        sage: from sage_bethe_rc.spectrum.proof import certify_batch
        sage: from sage_bethe_rc.spectrum.solve import solve_word
        sage: batch = solve_word("121212")
        sage: certify_batch(replace(batch, energy=batch.energy + 1e-12r))
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.CertificationError: the record of the word 121212 differs from the proof in its energy
    """
    bits = checked_bits(bits)
    return [_certify_line(batch.take(slice(k, k + 1)), bits) for k in range(len(batch))]


def _certify_line(line: Batch, bits: int) -> Certificate:
    word, error = line.words[0].decode(), float(line.error[0])
    if not 0 <= error < inf:
        raise CertificationError(f"the record of the word {word} has no bound on its error")
    claimed = _claimed_roots(line, error)
    bits = max(bits, _MARGIN_BITS - frexp(error)[1])
    certificate = None
    if bits <= MAX_GUESSED_BITS:
        # Two doubles may be too few to show the deviation of a string.
        with suppress(CertificationError):
            certificate = certify_roots(claimed)
    if certificate is None or not certificate.is_within(bits):
        certificate = _in_order_of(line, certify_word(word, bits))
    if field := _first_difference(line, claimed, certificate):
        raise CertificationError(
            f"the record of the word {word} differs from the proof in its {field}"
        )
    return certificate


def _claimed_roots(line: Batch, error: float) -> Roots:
    """Return the balls in which a line says that its roots lie."""
    phases, balls = line.phases, []
    rows = phases.roots[0].tolist(), line.roots_low[0].tolist(), phases.singular[0].tolist()
    for high, low, is_singular in zip(*rows):
        radius = 0.0 if is_singular else error
        # A real part may have underflowed, but a height of 0 means a real root.
        real = _ball(high.real, low.real, radius)
        balls.append(acb(real, _ball(high.imag, low.imag, radius if high.imag else 0.0)))
    return Roots(phases.length, tuple(balls))


def _ball(high: float, low: float, radius: float) -> arb:
    # Any two doubles add exactly in this many bits.
    with working_at(2200):
        return arb(high, radius) + low


def _in_order_of(line: Batch, certificate: Certificate) -> Certificate:
    """Move each proved root to the place of the nearest root of the line, if they pair off."""
    proved = certificate.phases.roots[0]
    places = [int(np.abs(proved - root).argmin()) for root in line.phases.roots[0]]
    if sorted(places) != list(range(len(proved))):
        return certificate
    roots = replace(certificate.roots, values=tuple(certificate.roots.values[k] for k in places))
    phases = certificate.phases.permuted(np.array([places], np.intp))
    return replace(certificate, roots=roots, phases=phases)


def _first_difference(line: Batch, claimed: Roots, certificate: Certificate) -> str | None:
    """Name a claim of the line that the certificate does not bear out."""
    proved = certificate.roots
    if (claimed.length, len(claimed.values)) != (proved.length, len(proved.values)):
        return "size"
    if not all(
        ball.is_finite() and ball.contains(root)
        for ball, root in zip(claimed.values, proved.values)
    ):
        return "roots"
    if not np.array_equal(line.phases.roots.imag == 0, certificate.phases.roots.imag == 0):
        return "real roots"
    for field, name in _PHASE_NAMES.items():
        if not np.array_equal(getattr(line.phases, field), getattr(certificate.phases, field)):
            return name
    if line.momentum[0] != certificate.momentum:
        return "momentum"
    energy = _ball(*(float(column[0]) for column in (line.energy, line.energy_low, line.error)))
    return None if energy.is_finite() and energy.contains(certificate.energy) else "energy"
