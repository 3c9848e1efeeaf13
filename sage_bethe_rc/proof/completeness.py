r"""
Proof that no solution is missing

Mukhin, Tarasov and Varchenko (arXiv:0706.0688) showed that `W(Q, P) = u^N` has
`\binom{N}{\ell} - \binom{N}{\ell - 1}` solutions with `\deg Q = \ell`. That many certified
solutions in disjoint boxes are therefore all of them.

The value of the monic `Q` at a fixed complex point does not depend on the order of the roots,
so two solutions differ if the boxes around those values are disjoint. A box is four doubles,
rounded outwards, however many roots there are; comparing doubles is exact.

EXAMPLES::

    sage: from sage_bethe_rc.model.sectors import Sector
    sage: from sage_bethe_rc.proof.completeness import conclude
    sage: from sage_bethe_rc.spectrum.certifying import boxes_of
    sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
    sage: sector = Sector.checked(4, 2)
    sage: first, second = (boxes_of(solve_spin_half(word), sector) for word in ("1122", "1212"))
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
from math import prod

import numpy as np
from flint import acb
from numpy.typing import NDArray

from .._support.wording import counted
from ..equations.roots import Roots
from ..errors import CertificationError
from ..model.sectors import Sector
from ..model.words import Shape
from ..numerics.precision import working_at

#: A shape, and a box around each of some certified solutions; cheap to pickle.
Fingerprints = tuple[Shape, NDArray[np.float64]]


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
        return self.sector.partitions is None

    def __repr__(self) -> str:
        magnons = self.sector.most_magnons()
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


def conclude(sector: Sector, pieces: Iterable[Fingerprints]) -> SectorCertificate:
    """Check that the boxes of ``pieces`` are disjoint and as many as the sector has solutions."""
    gathered = {shape: [np.empty((0, 2, 2))] for shape in sector.shapes()}
    for shape, boxes in pieces:
        if shape not in gathered:
            raise CertificationError(
                f"a solution with {shape[1]} magnons does not belong to {sector}"
            )
        gathered[shape].append(boxes)
    for shape in sector.shapes():
        part, boxes = sector.of_shape(shape), np.concatenate(gathered.pop(shape))
        if (met := overlapping_pair(boxes)) is not None:
            raise CertificationError(
                f"solutions {met[0]} and {met[1]} of {part} are not proved to differ"
            )
        if len(boxes) != part.count():
            raise CertificationError(
                f"{part} has {counted(part.count(), 'solution')}, "
                f"but {len(boxes)} {'was' if len(boxes) == 1 else 'were'} certified"
            )
    return SectorCertificate(sector, sector.count())


# Off both axes, so that no symmetry gives two solutions one value. Any point is sound.
POINT = 0.7390851332151607 + 0.3183098861837907j


def box_of(roots: Roots) -> NDArray[np.float64]:
    r"""
    Return lower and upper bounds of the real and of the imaginary part of `Q` at the point.

    EXAMPLES::

        sage: from flint import acb
        sage: from sage_bethe_rc.equations.roots import Roots
        sage: from sage_bethe_rc.proof.completeness import box_of
        sage: box_of(Roots(4r, ())).tolist()
        [[0.9999999999999999, 1.0000000000000002], [-5e-324, 5e-324]]
    """
    with working_at(96 + len(roots.values)):
        value = prod((acb(POINT) - root for root in roots.values), start=acb(1))
        bounds = [(float(part.lower()), float(part.upper())) for part in (value.real, value.imag)]
    return np.nextafter(bounds, [-np.inf, np.inf])


def overlapping_pair(boxes: NDArray[np.float64]) -> tuple[int, int] | None:
    r"""
    Return the indices of two boxes that meet, or ``None`` if all are disjoint.

    EXAMPLES::

        sage: from numpy import array
        sage: from sage_bethe_rc.proof.completeness import overlapping_pair
        sage: overlapping_pair(array([[[0, 9], [0, 1]], [[1, 2], [2, 3]], [[3, 4], [1, 1]]], float))
        (0, 2)
    """
    order = np.argsort(boxes[:, 0, 0], kind="stable")
    lower, upper = boxes[order, :, 0], boxes[order, :, 1]
    # Sweep along the first side: a box is compared with those that start before it ends.
    first = np.arange(len(boxes))
    for gap in range(1, len(boxes)):
        first = first[first + gap < len(boxes)]
        first = first[~(upper[first, 0] < lower[first + gap, 0])]
        if not len(first):
            break
        second = first + gap
        apart = ((upper[first] < lower[second]) | (upper[second] < lower[first])).any(axis=1)
        if not apart.all():
            met = first[~apart][0]
            one, other = sorted(order[[met, met + gap]].tolist())
            return one, other
    return None
