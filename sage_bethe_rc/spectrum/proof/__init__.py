r"""
Certificates of one solution, of a batch, and of a whole sector

EXAMPLES::

    sage: from sage_bethe_rc.model.sectors import Sector
    sage: from sage_bethe_rc.spectrum.proof import certify_sector
    sage: certify_sector(Sector.checked(6))
    Certificate for length 6: 20 solutions
    Proved: each is a physical solution, and no two are the same.
    Proved: their roots, energies, momenta, every J and the order of the real parts.
    Proved: none is missing, by the count of Mukhin, Tarasov and Varchenko.
    Not covered: the word that each solution was given, and so its KKR label.
"""

from __future__ import annotations

from ...solver.certificate.completeness import SectorCertificate, conclude
from .batches import certify_batch
from .cost import check_certifiable
from .sectors import boxes_of, certify_sector
from .single import Certificate, certify_roots, certify_word

__all__ = [
    "Certificate",
    "SectorCertificate",
    "boxes_of",
    "certify_batch",
    "certify_roots",
    "certify_sector",
    "certify_word",
    "check_certifiable",
    "conclude",
]
