r"""
The check that all solutions are distinct, for more of them than memory holds

Fingerprints are dealt into piles on disk by their value, so that twins meet in one
pile, and each pile is searched alone.

EXAMPLES::

    sage: from pathlib import Path
    sage: from numpy import array
    sage: from sage_bethe_rc.spectrum.piles import Piles
    sage: from sage_bethe_rc.model.sectors import Sector
    sage: piles = Piles(Sector.checked(4), Path(tmp_dir()) / "piles")
    sage: piles.add(0r, 1r, array([2, 3], complex)); piles.add(7r, 1r, array([3], complex))
    sage: [(magnons, twins[["part", "line"]].tolist()) for magnons, twins in piles.twins()]
    [(1, [(0, 1), (7, 0)])]
"""

from __future__ import annotations

import shutil
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ..model.sectors import Sector
from .distinct import coinciding

#: About this many fingerprints are in a pile, and at most this many wait to be written.
PILE_SIZE = 2**20

_CARD = np.dtype([("print", np.complex128), ("part", np.uint32), ("line", np.uint32)])
# Real parts are cut into cells, which go to the piles in turn.
_CELL = 1e-4
# Far above the distance between twins: a fingerprint so near an edge goes to both sides.
_MARGIN = 1e-9


class Piles:
    """The fingerprints of a sector, in memory or in files under ``directory``, emptied first."""

    def __init__(self, sector: Sector, directory: Path | None) -> None:
        self._directory = directory
        if directory is not None:
            shutil.rmtree(directory, ignore_errors=True)
            directory.mkdir(parents=True)
        self._pile_counts = {
            magnons: -(-sector.level(magnons).count() // PILE_SIZE)
            for magnons in sector.magnon_range()
        }
        self._waiting: dict[int, list[np.ndarray]] = defaultdict(list)
        self._waiting_count = 0

    def add(self, part: int, magnons: int, prints: NDArray[np.complex128]) -> None:
        """Add the fingerprints of one batch of the part with this number."""
        cards = np.empty(len(prints), _CARD)
        cards["print"], cards["part"], cards["line"] = prints, part, np.arange(len(prints))
        self._waiting[magnons].append(cards)
        self._waiting_count += len(cards)
        if self._directory is not None and self._waiting_count >= PILE_SIZE:
            self._deal(self._directory)

    def twins(self) -> Iterator[tuple[int, np.ndarray]]:
        """Yield a number of magnons with the ``part`` and ``line`` of each twin; use the piles up."""
        for magnons in self._pile_counts:
            found = [cards[coinciding(cards["print"])] for cards in self._piles(magnons)]
            if len(twins := np.unique(np.concatenate([np.empty(0, _CARD), *found]))):
                yield magnons, twins

    def _piles(self, magnons: int) -> Iterator[np.ndarray]:
        if self._directory is None:
            yield np.concatenate([np.empty(0, _CARD), *self._waiting.pop(magnons, [])])
            return
        self._deal(self._directory)
        for path in self._directory.glob(f"{magnons}-*"):
            yield np.frombuffer(path.read_bytes(), _CARD)
            path.unlink()

    def _deal(self, directory: Path) -> None:
        for magnons, waiting in self._waiting.items():
            cards = np.concatenate(waiting)
            margin = _MARGIN * (1 + abs(cards["print"]))
            left, right = (
                np.floor((cards["print"].real + shift) / _CELL) % self._pile_counts[magnons]
                for shift in (-margin, margin)
            )
            cards = np.concatenate([cards, cards[left != right]])
            piles = np.concatenate([left, right[left != right]]).astype(np.int16)
            order = np.argsort(piles, kind="stable")
            numbers, starts = np.unique(piles[order], return_index=True)
            for number, pile in zip(numbers, np.split(cards[order], starts[1:])):
                with open(directory / f"{magnons}-{number}", "ab") as file:
                    file.write(pile.tobytes())
        self._waiting.clear()
        self._waiting_count = 0
