r"""
Certificates for the solver's records

The roots of a batch serve as guesses. Everything that the batch says of them is then
compared with the proof, since it is the batch that the rigging rules read.

EXAMPLES::

    sage: from sage_bethe_rc.spectrum.certifying import certify_batch
    sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
    sage: [certificate.momentum for certificate in certify_batch(solve_spin_half("111122112"))]
    [6]
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from math import frexp, inf

import numpy as np
from flint import acb, arb

from .._support.flint_library import refuse_if_mixed
from .._support.limits import checked_bits
from ..equations.roots import Roots
from ..errors import CertificationError, InputError, SolveError
from ..model import features
from ..model.sectors import Sector
from ..proof.certificates import Certificate, certify_roots, certify_word
from ..proof.completeness import POINT, Fingerprints, box_of
from ..solver.costs import MAX_GUESSED_BITS
from ..solver.kernel.proofs import proved_boxes
from .batch import Batch

# The proof is this much sharper than the claims that it judges.
_MARGIN_BITS = 16
_PHASE_NAMES = {
    "singular": "singular pair",
    "order": "order of real parts",
    "twice_j": "J",
    "mean_quarters": "mean J",
}


def certify_batch(batch: Batch, bits: int = 53) -> list[Certificate]:
    r"""
    Return a certificate for each solution of ``batch``, with the roots in the batch's order.

    Its radii are below ``2^-bits``. Raise a ``CertificationError`` unless each `J`, order,
    singular pair and momentum of the batch is the proved one, and its roots and energies
    are within the error that it claims.

    EXAMPLES::

        sage: from dataclasses import replace
        sage: from sage_bethe_rc.spectrum.certifying import certify_batch
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: batch = solve_spin_half("121212")
        sage: certify_batch(replace(batch, energy=batch.energy + 1e-12r))
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.CertificationError: the record of the word 121212 differs from the proof in its energy
    """
    bits = checked_bits(bits)
    return [_certify_one(one, bits) for one in batch.cut(1)]


def boxes_of(batch: Batch, sector: Sector, bits: int = 53) -> Fingerprints:
    """Certify some solutions of ``sector``, and return the little that ``conclude`` needs."""
    for word in map(batch.word, range(len(batch))):
        if batch.chain != sector.chain or not sector.holds(word):
            raise CertificationError(f"the word {word} does not belong to {sector}")
    refuse_if_mixed()
    proved, boxes = proved_boxes(batch, batch.momentum, checked_bits(bits), POINT)
    for index in np.flatnonzero(~proved):
        (certificate,) = certify_batch(batch.take([index]), bits)
        boxes[index] = box_of(certificate.roots)
    return batch.shape, boxes


def _certify_one(one: Batch, bits: int) -> Certificate:
    word, error = one.word(), float(one.error[0])
    if not 0 <= error < inf:
        raise CertificationError(f"the record of the word {word} has no bound on its error")
    claimed, energy = one.balls()
    bits = max(bits, _MARGIN_BITS - frexp(error)[1])
    certificate = None
    if not features.FULL_CERTIFICATES.serves(one.chain):
        distinct = sum(len(set(map(complex, level))) for level in claimed.levels())
        if one.phases.singular.any() or distinct < len(claimed.values):
            raise InputError(
                f"the solution {word} is singular or has a repeated root, and only the SU(2) chain "
                "of spins 1/2 has certificates for those"
            )
    elif bits <= MAX_GUESSED_BITS:
        # Two doubles may be too few to show the deviation of a string.
        with suppress(CertificationError):
            certificate = certify_roots(claimed)
    if certificate is None or not certificate.is_within(bits):
        certificate = _in_order_of(one, certify_word(one.chain, word, bits))
    if field := _first_difference(one, claimed, energy, certificate):
        raise CertificationError(
            f"the record of the word {word} differs from the proof in its {field}"
        )
    return certificate


def _in_order_of(one: Batch, certificate: Certificate) -> Certificate:
    """Move each proved root to its place in the batch of one, if they pair off."""
    try:
        places = one.places(certificate.roots)
    except SolveError:
        return certificate
    phases = certificate.phases.permuted(np.array([places], np.intp))
    return replace(certificate, roots=one.in_order(certificate.roots), phases=phases)


def _first_difference(
    one: Batch, claimed: Roots, energy: arb | None, certificate: Certificate
) -> str | None:
    """Name a claim of a batch of one that the certificate does not bear out."""
    proved = certificate.roots
    if (claimed.chain, claimed.counts) != (proved.chain, proved.counts):
        return "size"
    claims = claimed.values
    if not certificate.phases_proved:
        # What the record gives as exact is then proved only to within its error.
        error = float(one.error[0])
        claims = tuple(acb(arb(z.real.mid(), error), arb(z.imag.mid(), error)) for z in claims)
    if not all(ball.is_finite() and ball.contains(z) for ball, z in zip(claims, proved.values)):
        return "roots"
    if not np.array_equal(one.phases.roots.imag == 0, certificate.phases.roots.imag == 0):
        return "real roots"
    for field, name in _PHASE_NAMES.items():
        if not np.array_equal(getattr(one.phases, field), getattr(certificate.phases, field)):
            return name
    if energy is None or one.momentum is None:
        return None
    if one.momentum[0] != certificate.momentum:
        return "momentum"
    return None if energy.is_finite() and energy.contains(certificate.energy) else "energy"
