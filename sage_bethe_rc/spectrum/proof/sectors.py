r"""
The certificate of a whole sector

Solutions are certified a few at a time, and only a box of four doubles is kept of each.

EXAMPLES::

    sage: from sage_bethe_rc.model.sectors import Sector
    sage: from sage_bethe_rc.spectrum.proof import certify_sector
    sage: certificate = certify_sector(Sector.checked(8, 4))
    sage: certificate.count, certificate.complete
    (14, True)
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from typing import Any, cast

import numpy as np

from ...errors import CertificationError
from ...labels.sectors import Sector
from ...limits import checked_bits, checked_jobs
from ...parallel import Progress, ordered_map
from ...solver.certificate.boxes import box_of
from ...solver.certificate.completeness import Boxes, SectorCertificate, conclude
from ..batch import Batch
from ..sector import SolvedSector
from .batches import certify_batch
from .cost import check_certifiable
from .single import Certificate

_SOLUTIONS_PER_TASK = 64
# Batches are taken up this many tasks at a time, so they need not all be in memory.
_TASKS_PER_ROUND = 256


def certify_sector(
    sector: Sector,
    jobs: Any = None,
    progress: Progress | None = None,
    batches: Iterable[Batch] | None = None,
    bits: Any = 53,
) -> SectorCertificate:
    r"""
    Certify every solution of ``sector``, and prove that they differ and that none is missing.

    INPUT:

    - ``jobs`` -- the number of processes; by default one for each core
    - ``progress`` -- called with the number of solutions that were just certified
    - ``batches`` -- the records to be judged, in any order; by default the sector is solved
    - ``bits`` -- the radii of roots and energies are below ``2^-bits``

    EXAMPLES::

        sage: from sage_bethe_rc.model.sectors import Sector
        sage: from sage_bethe_rc.spectrum.proof import certify_sector
        sage: from sage_bethe_rc.spectrum.solve import solve_word
        sage: certify_sector(Sector.checked(4, 2), batches=map(solve_word, ["1212", "1122"])).count
        2
        sage: certify_sector(Sector.checked(4, 2), batches=[solve_word("1212")])
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.CertificationError: length 4 with 2 magnons has 2 solutions, but 1 was certified
    """
    jobs, bits = checked_jobs(jobs), checked_bits(bits)
    check_certifiable(sector, bits)

    def boxes_for(batch: Batch) -> Boxes:
        return boxes_of(certify_batch(_belonging(batch, sector), bits))

    pieces = []
    for tasks in _rounds(SolvedSector(sector, jobs).batches() if batches is None else batches):
        with closing(cast(Generator, ordered_map(boxes_for, tasks, jobs))) as results:
            for task, boxes in zip(tasks, results):
                pieces.append(boxes)
                if progress is not None:
                    progress(len(task))
    return conclude(sector, pieces)


def boxes_of(certificates: Iterable[Certificate]) -> Boxes:
    r"""
    Return the little that ``conclude`` needs to know of certified solutions.

    EXAMPLES::

        sage: from sage_bethe_rc.spectrum.proof import boxes_of, certify_word
        sage: list(boxes_of(map(certify_word, ["1112", "1121", "1122"])))
        [(4, 1), (4, 2)]
    """
    boxes = defaultdict(list)
    for certificate in certificates:
        roots = certificate.roots
        boxes[roots.length, len(roots.values)].append(box_of(roots))
    return {level: np.array(found) for level, found in boxes.items()}


def _belonging(batch: Batch, sector: Sector) -> Batch:
    for word in batch.words.tolist():
        if not sector.holds(word.decode()):
            raise CertificationError(f"the word {word.decode()} does not belong to {sector}")
    return batch


def _rounds(batches: Iterable[Batch]) -> Iterator[list[Batch]]:
    """Cut batches into tasks, and yield a bounded number of those at a time."""
    tasks = []
    for batch in batches:
        for first in range(0, len(batch), _SOLUTIONS_PER_TASK):
            tasks.append(batch.take(slice(first, first + _SOLUTIONS_PER_TASK)))
            if len(tasks) == _TASKS_PER_ROUND:
                yield tasks
                tasks = []
    yield tasks
