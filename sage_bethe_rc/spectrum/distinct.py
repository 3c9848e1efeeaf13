r"""
The check that no two paths arrived at the same solution

Each solution has a fingerprint. If there are more than memory holds, they are dealt into buckets
on disk by their value, so that twins meet in one bucket, and each bucket is searched alone.

EXAMPLES::

    sage: from pathlib import Path
    sage: from numpy import array
    sage: from sage_bethe_rc import Sector
    sage: from sage_bethe_rc.spectrum.distinct import Buckets, coinciding, fingerprints
    sage: coinciding(fingerprints(array([[1, 2], [1, 3], [2, 1]], complex))).tolist()
    [0, 2]
    sage: buckets = Buckets(Sector.checked(4), Path(tmp_dir()) / "buckets")
    sage: buckets.add(0r, (3r, 1r), array([2, 3], complex)); buckets.add(7r, (3r, 1r), array([3], complex))
    sage: [(shape, twins[["part", "index"]].tolist()) for shape, twins in buckets.twins()]
    [((3, 1), [(0, 1), (7, 0)])]
"""

from __future__ import annotations

import shutil
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..equations.bethe import sites_of
from ..equations.quantum_numbers import Phases
from ..errors import SolveError
from ..model.parameters import open_gaps
from ..model.sectors import Sector
from ..model.words import Shape, Words

# A point between the heights at which strings have their roots.
_PROBE = 0.3183098861837907 + 0.2357022603955158j
# Far above rounding, and far below the distance between millions of fingerprints.
_TOLERANCE = 1e-11
_SMALL_TWIST = 0.1
_STRETCH = 8


def fingerprints(roots: NDArray[np.complex128], weights: ArrayLike = 1) -> NDArray[np.complex128]:
    r"""
    Return a number for each solution that does not depend on the order of its roots.

    EXAMPLES::

        sage: from numpy import array
        sage: from sage_bethe_rc.spectrum.distinct import fingerprints
        sage: fingerprints(array([[0.5jr, -0.5jr]])).round(3r).tolist()
        [(2.355+0.399j)]
    """
    return np.asarray((np.asarray(weights) / (_PROBE - roots)).sum(axis=1))


def prints_of(phases: Phases) -> NDArray[np.complex128]:
    """Return fingerprints that also tell the levels apart, and the far roots of a small twist."""
    weights = phases.level_numbers() ** 0.5
    scales = {1.0, *(gap for gap in open_gaps(phases.chain.twist) if gap < _SMALL_TWIST)}
    # From afar the roots round a site all look alike, so each stretch of sites has its own probe.
    centres = {_STRETCH * round(float(site.place) / _STRETCH) for site in sites_of(phases.chain)}
    views = (scale * (phases.roots - x) for scale in sorted(scales) for x in sorted(centres))
    return np.sum([fingerprints(roots, weights) for roots in views], axis=0)


def coinciding(prints: NDArray[np.complex128]) -> NDArray[np.intp]:
    r"""
    Return the positions of the fingerprints that have a twin.

    EXAMPLES::

        sage: from numpy import array
        sage: from sage_bethe_rc.spectrum.distinct import coinciding
        sage: coinciding(array([1, 1 + 5jr, 1 + 1e-14r, 2], complex)).tolist()
        [0, 2]
    """
    order = np.argsort(prints.real)
    prints = prints[order]
    reach = _TOLERANCE * (1 + abs(prints))
    has_twin = np.zeros(len(prints), bool)
    for step in range(1, len(prints)):
        near = np.flatnonzero(prints.real[step:] - prints.real[:-step] <= reach[step:])
        if not len(near):
            break
        twins = near[abs(prints[near + step] - prints[near]) <= reach[near]]
        has_twin[twins] = has_twin[twins + step] = True
    return np.sort(order[has_twin])


def require_distinct(words: Words, prints: NDArray[np.complex128]) -> None:
    r"""
    Raise a ``SolveError`` that names two words whose fingerprints coincide, if any do.

    EXAMPLES::

        sage: from numpy import array
        sage: from sage_bethe_rc.model.words import as_words
        sage: from sage_bethe_rc.spectrum.distinct import require_distinct
        sage: require_distinct(as_words(["1112", "1121"]), array([1, 2], complex))
    """
    twins = coinciding(prints)
    if len(twins):
        nearest = twins[np.argsort(abs(prints[twins] - prints[twins[0]]), kind="stable")[:2]]
        first, second = (word.decode() for word in words[nearest].tolist())
        raise SolveError(f"the paths of the words {first} and {second} end at the same solution")


#: About this many fingerprints are in a bucket, and at most this many wait to be written.
BUCKET_SIZE = 2**20

_ENTRY = np.dtype([("print", np.complex128), ("part", np.uint32), ("index", np.uint32)])
# Real parts are cut into cells, which go to the buckets in turn.
_CELL = 1e-4
# Far above the distance between twins: a fingerprint so near an edge goes to both sides.
_MARGIN = 1e-9


class Buckets:
    """The fingerprints of a sector, in memory or in files under ``directory``, emptied first."""

    def __init__(self, sector: Sector, directory: Path | None) -> None:
        self._directory = directory
        if directory is not None:
            shutil.rmtree(directory, ignore_errors=True)
            directory.mkdir(parents=True)
        self._bucket_counts = {
            shape: -(-sector.of_shape(shape).count() // BUCKET_SIZE) for shape in sector.shapes()
        }
        self._waiting: dict[Shape, list[np.ndarray]] = defaultdict(list)
        self._waiting_count = 0

    def add(self, part: int, shape: Shape, prints: NDArray[np.complex128]) -> None:
        """Add the fingerprints of one batch of the part with this number."""
        entries = np.empty(len(prints), _ENTRY)
        entries["print"], entries["part"], entries["index"] = prints, part, np.arange(len(prints))
        self._waiting[shape].append(entries)
        self._waiting_count += len(entries)
        if self._directory is not None and self._waiting_count >= BUCKET_SIZE:
            self._deal(self._directory)

    def twins(self) -> Iterator[tuple[Shape, np.ndarray]]:
        """Yield a shape with the ``part`` and ``index`` of each twin; use the buckets up."""
        for shape in self._bucket_counts:
            found = [entries[coinciding(entries["print"])] for entries in self._buckets(shape)]
            if len(twins := np.unique(np.concatenate([np.empty(0, _ENTRY), *found]))):
                yield shape, twins

    def _buckets(self, shape: Shape) -> Iterator[np.ndarray]:
        if self._directory is None:
            yield np.concatenate([np.empty(0, _ENTRY), *self._waiting.pop(shape, [])])
            return
        self._deal(self._directory)
        for path in self._directory.glob(f"{shape}-*"):
            yield np.frombuffer(path.read_bytes(), _ENTRY)
            path.unlink()

    def _deal(self, directory: Path) -> None:
        for shape, waiting in self._waiting.items():
            entries = np.concatenate(waiting)
            margin = _MARGIN * (1 + abs(entries["print"]))
            left, right = (
                np.floor((entries["print"].real + shift) / _CELL) % self._bucket_counts[shape]
                for shift in (-margin, margin)
            )
            entries = np.concatenate([entries, entries[left != right]])
            buckets = np.concatenate([left, right[left != right]]).astype(np.int16)
            order = np.argsort(buckets, kind="stable")
            numbers, starts = np.unique(buckets[order], return_index=True)
            for number, bucket in zip(numbers, np.split(entries[order], starts[1:])):
                with open(directory / f"{shape}-{number}", "ab") as file:
                    file.write(bucket.tobytes())
        self._waiting.clear()
        self._waiting_count = 0
