r"""
Proof that no solution is missing

Mukhin, Tarasov and Varchenko (arXiv:0706.0688) showed that `W(Q, P) = u^N` has
`\binom{N}{\ell} - \binom{N}{\ell - 1}` solutions with `\deg Q = \ell`. That many certified
solutions in disjoint boxes are therefore all of them.

EXAMPLES::

    sage: from sage_bethe_rc.model.sectors import Sector
    sage: from sage_bethe_rc.proof.completeness import boxes_of, conclude
    sage: from sage_bethe_rc.spectrum.parts import solve_word
    sage: sector = Sector.checked(4, 2)
    sage: first, second = (boxes_of(solve_word(word), sector) for word in ("1122", "1212"))
    sage: certificate = conclude(sector, [first, second])
    sage: certificate.count, certificate.complete
    (2, True)
    sage: conclude(sector, [first])
    Traceback (most recent call last):
    ...
    sage_bethe_rc.errors.CertificationError: length 4 with 2 magnons has 2 solutions, but 1 was certified
    sage: conclude(sector, [first, first])
    Traceback (most recent call last):
    ...
    sage_bethe_rc.errors.CertificationError: solutions 0 and 1 of length 4 with 2 magnons are not proved to differ
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..batch import Batch
from ..errors import CertificationError
from ..flint_library import refuse_if_mixed
from ..limits import checked_bits
from ..model.sectors import Sector
from ..solver.kernel.proofs import proved_boxes
from ..wording import counted
from .batches import certify_batch
from .boxes import POINT, box_of, overlapping_pair

#: A number of magnons, and a box around each of some certified solutions; cheap to pickle.
Boxes = tuple[int, NDArray[np.float64]]


@dataclass(frozen=True, repr=False)
class SectorCertificate:
    r"""
    The statement that ``count`` distinct solutions of a sector were certified.

    EXAMPLES::

        sage: from sage_bethe_rc import BetheSolutions
        sage: BetheSolutions(8, configuration=[2, 1]).certify()
        Certificate for length 8 with configuration [2, 1]: 15 solutions
        Proved: each is a physical solution, and no two are the same.
        Proved: their roots, energies, momenta, every J and the order of the real parts.
        Not covered: that no other solution has this configuration; certify all with 3 magnons.
        Not covered: the word that each solution was given, and so its KKR label.
    """

    sector: Sector
    count: int

    @property
    def complete(self) -> bool:
        """Whether it is proved that the sector has no other solution."""
        return self.sector.configuration is None

    def __repr__(self) -> str:
        magnons = self.sector.magnon_range()[0]
        return "\n".join(
            [
                f"Certificate for {self.sector}: {counted(self.count, 'solution')}",
                "Proved: each is a physical solution, and no two are the same.",
                "Proved: their roots, energies, momenta, every J and the order of the real parts.",
                "Proved: none is missing, by the count of Mukhin, Tarasov and Varchenko."
                if self.complete
                else "Not covered: that no other solution has this configuration; "
                f"certify all with {counted(magnons, 'magnon')}.",
                "Not covered: the word that each solution was given, and so its KKR label.",
            ]
        )


def boxes_of(batch: Batch, sector: Sector, bits: int = 53) -> Boxes:
    """Certify some solutions of ``sector``, and return the little that :func:`conclude` needs."""
    for word in map(batch.word, range(len(batch))):
        if batch.chain != sector.chain or not sector.holds(word):
            raise CertificationError(f"the word {word} does not belong to {sector}")
    refuse_if_mixed()
    proved, boxes = proved_boxes(batch, batch.momentum, checked_bits(bits), POINT)
    for line in np.flatnonzero(~proved):
        (certificate,) = certify_batch(batch.take([line]), bits)
        boxes[line] = box_of(certificate.roots)
    return batch.magnons, boxes


def conclude(sector: Sector, pieces: Iterable[Boxes]) -> SectorCertificate:
    """Check that the boxes of ``pieces`` are disjoint and as many as the sector has solutions."""
    gathered = {magnons: [np.empty((0, 2, 2))] for magnons in sector.magnon_range()}
    for magnons, boxes in pieces:
        if magnons not in gathered:
            raise CertificationError(
                f"a solution with {magnons} magnons does not belong to {sector}"
            )
        gathered[magnons].append(boxes)
    for magnons in sector.magnon_range():
        level, boxes = sector.level(magnons), np.concatenate(gathered.pop(magnons))
        if (met := overlapping_pair(boxes)) is not None:
            raise CertificationError(
                f"solutions {met[0]} and {met[1]} of {level} are not proved to differ"
            )
        if len(boxes) != level.count():
            raise CertificationError(
                f"{level} has {counted(level.count(), 'solution')}, "
                f"but {len(boxes)} {'was' if len(boxes) == 1 else 'were'} certified"
            )
    return SectorCertificate(sector, sector.count())
