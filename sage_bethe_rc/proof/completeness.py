r"""
Proof that no solution is missing

Mukhin, Tarasov and Varchenko (arXiv:0706.0688) showed that `W(Q, P) = u^N` has
`\binom{N}{\ell} - \binom{N}{\ell - 1}` solutions with `\deg Q = \ell`. That many certified
solutions in disjoint boxes are therefore all of them.

EXAMPLES::

    sage: from sage_bethe_rc.model.sectors import Sector
    sage: from sage_bethe_rc.solver.certificate.completeness import conclude
    sage: from sage_bethe_rc.spectrum.proof import boxes_of, certify_word
    sage: boxes = boxes_of(map(certify_word, ["1122", "1212"]))
    sage: conclude(Sector.checked(4, 2), [boxes]).complete
    True
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from math import comb

import numpy as np
from numpy.typing import NDArray

from ..errors import CertificationError
from ..model.sectors import Sector
from ..solver.certificate.boxes import overlapping_pair

#: Boxes around certified solutions, by length and number of magnons; cheap to pickle.
Boxes = dict[tuple[int, int], NDArray[np.float64]]


@dataclass(frozen=True, repr=False)
class SectorCertificate:
    r"""
    The statement that ``count`` distinct solutions of a sector were certified.

    EXAMPLES::

        sage: from sage_bethe_rc.model.sectors import Sector
        sage: from sage_bethe_rc.spectrum.proof import certify_sector
        sage: certify_sector(Sector.checked(8, configuration=[2, 1]))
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
        magnons = self.sector.magnons
        return "\n".join(
            [
                f"Certificate for {self.sector}: {_solutions(self.count)}",
                "Proved: each is a physical solution, and no two are the same.",
                "Proved: their roots, energies, momenta, every J and the order of the real parts.",
                "Proved: none is missing, by the count of Mukhin, Tarasov and Varchenko."
                if self.complete
                else "Not covered: that no other solution has this configuration; "
                f"certify all with {magnons} magnon{'s' * (magnons != 1)}.",
                "Not covered: the word that each solution was given, and so its KKR label.",
            ]
        )


def conclude(sector: Sector, pieces: Iterable[Boxes]) -> SectorCertificate:
    r"""
    Check that the boxes of ``pieces`` are disjoint and as many as the sector has solutions.

    EXAMPLES::

        sage: from sage_bethe_rc.model.sectors import Sector
        sage: from sage_bethe_rc.solver.certificate.completeness import conclude
        sage: from sage_bethe_rc.spectrum.proof import boxes_of, certify_word
        sage: boxes = boxes_of([certify_word("1122")])
        sage: conclude(Sector.checked(4, 2), [boxes])
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.CertificationError: length 4 with 2 magnons has 2 solutions, but 1 was certified
        sage: conclude(Sector.checked(4, 2), [boxes, boxes])
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.CertificationError: solutions 0 and 1 of length 4 with 2 magnons are not proved to differ
    """
    gathered = defaultdict(list)
    for piece in pieces:
        for (length, magnons), boxes in piece.items():
            if length != sector.length or magnons not in sector.magnon_range():
                raise CertificationError(
                    f"a solution of {Sector(length, magnons)} does not belong to {sector}"
                )
            gathered[magnons].append(boxes)

    total = 0
    for magnons in sector.magnon_range():
        level = Sector(sector.length, magnons, sector.configuration)
        boxes = np.concatenate([np.empty((0, 2, 2)), *gathered.pop(magnons, [])])
        if (met := overlapping_pair(boxes)) is not None:
            raise CertificationError(
                f"solutions {met[0]} and {met[1]} of {level} are not proved to differ"
            )
        if len(boxes) != (expected := _expected_count(level, magnons)):
            raise CertificationError(
                f"{level} has {_solutions(expected)}, "
                f"but {len(boxes)} {'was' if len(boxes) == 1 else 'were'} certified"
            )
        total += len(boxes)
    return SectorCertificate(sector, total)


def _expected_count(level: Sector, magnons: int) -> int:
    if level.configuration is not None:
        return level.count()
    return comb(level.length, magnons) - (comb(level.length, magnons - 1) if magnons else 0)


def _solutions(count: int) -> str:
    return f"{count:,} solution{'s' * (count != 1)}"
