r"""
Certificates for the solver's records

The roots of a batch serve as guesses. Everything that the batch says of them is then
compared with the proof, since it is the batch that the rigging rules read.

EXAMPLES::

    sage: from sage_bethe_rc.proof.batches import certify_batch
    sage: from sage_bethe_rc.spectrum.parts import solve_word
    sage: [certificate.momentum for certificate in certify_batch(solve_word("111122112"))]
    [6]
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from math import frexp, inf
from typing import Any

import numpy as np
from flint import arb

from ..batch import Batch
from ..costs import MAX_GUESSED_BITS
from ..errors import CertificationError, SolveError
from ..limits import checked_bits
from ..roots.enclosures import Roots
from .certificates import Certificate, certify_roots, certify_word
from .nested_system import certify_nested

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
        sage: from sage_bethe_rc.proof.batches import certify_batch
        sage: from sage_bethe_rc.spectrum.parts import solve_word
        sage: batch = solve_word("121212")
        sage: certify_batch(replace(batch, energy=batch.energy + 1e-12r))
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.CertificationError: the record of the word 121212 differs from the proof in its energy
    """
    bits = checked_bits(bits)
    if not batch.chain.is_plain:
        return [certify_nested(line, bits) for line in batch.cut(1)]
    return [_certify_line(line, bits) for line in batch.cut(1)]


def _certify_line(line: Batch, bits: int) -> Certificate:
    word, error = line.word(), float(line.error[0])
    if not 0 <= error < inf:
        raise CertificationError(f"the record of the word {word} has no bound on its error")
    claimed, energy = line.balls()
    bits = max(bits, _MARGIN_BITS - frexp(error)[1])
    certificate = None
    if bits <= MAX_GUESSED_BITS:
        # Two doubles may be too few to show the deviation of a string.
        with suppress(CertificationError):
            certificate = certify_roots(claimed)
    if certificate is None or not certificate.is_within(bits):
        certificate = _in_order_of(line, certify_word(word, bits))
    if field := _first_difference(line, claimed, energy, certificate):
        raise CertificationError(
            f"the record of the word {word} differs from the proof in its {field}"
        )
    return certificate


def _in_order_of(line: Batch, certificate: Certificate) -> Certificate:
    """Move each proved root to its place in the line, if they pair off."""
    try:
        places = line.places(certificate.roots)
    except SolveError:
        return certificate
    phases = certificate.phases.permuted(np.array([places], np.intp))
    return replace(certificate, roots=line.in_order(certificate.roots), phases=phases)


def _first_difference(
    line: Batch, claimed: Roots, energy: arb, certificate: Certificate
) -> str | None:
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
    return None if energy.is_finite() and energy.contains(certificate.energy) else "energy"
