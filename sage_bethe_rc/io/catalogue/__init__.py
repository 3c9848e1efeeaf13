r"""
Catalogues: every solution of a chain, as a directory of Parquet files

EXAMPLES::

    sage: from sage_bethe_rc.io.catalogue import Catalogue, write_catalogue
    sage: from sage_bethe_rc.model.sectors import Sector
    sage: directory = tmp_dir()
    sage: write_catalogue(Sector.checked(9), directory)
    Outcome(solved=126, damaged=[])
    sage: Catalogue(directory).line("111122112").reading.answer("kirillov-sakamoto")
    ((2, Fraction(3, 2)), (1, 5))
"""

from __future__ import annotations

import os
from bisect import bisect_right
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache, partial
from pathlib import Path

import numpy as np

from ...errors import InputError
from ...model.chain import Chain
from ...spectrum.batch import Batch
from ...spectrum.stream import Piece, Solutions
from .directory import FileEntry, Manifest, checked_path, checksum
from .parquet import arrow, table_in
from .rows import batches_of
from .writer import write_catalogue

__all__ = ["Catalogue", "write_catalogue"]

_CACHED_FILES = 4


class Catalogue(Solutions):
    r"""
    The solutions in ``directory``. A file is read, and its checksum tested, when it is needed.

    A directory that is unfinished, damaged, of a newer format or no catalogue at all
    is an ``InputError``.

    EXAMPLES::

        sage: from sage_bethe_rc import Catalogue, Sector, write_catalogue
        sage: directory = tmp_dir()
        sage: _ = write_catalogue(Sector.checked(12, 6), directory)
        sage: catalogue = Catalogue(directory); catalogue
        Catalogue of length 12 with 6 magnons in ...
        sage: sum(catalogue.map(len)), [quarters / 4 for quarters in catalogue.maxima[3, 2, 1]]
        (132, [21/2, 8, 7/2])
        sage: catalogue.line("121122111222").reading.answer("kirillov-sakamoto")
        ((3, 0), (2, 0), (1, 0))
    """

    def __init__(self, directory: str | os.PathLike[str]) -> None:
        self.directory = checked_path(directory)
        self.manifest = Manifest.read(self.directory)
        self.sector, self.maxima = self.manifest.sector, self.manifest.maxima
        if not self.manifest.finished:
            raise InputError(
                f"the catalogue {self.directory} is unfinished: run bethe-rc catalogue to finish it"
            )
        arrow()
        for entry in self.manifest.files:
            with _reading(self.directory, entry) as path:
                if path.stat().st_size != entry.bytes:
                    raise _damage(self.directory, entry, "has the wrong size")
        self._read = partial(_batches_in, self.directory, self.sector.chain)
        self._cached = lru_cache(_CACHED_FILES)(self._read)

    def __repr__(self) -> str:
        return f"Catalogue of {self.sector} in {self.directory}"

    def __reduce__(self) -> tuple[object, ...]:
        return Catalogue, (self.directory,)

    def pieces(self, lines: int) -> list[Piece]:
        return [
            Piece(entry.solutions, partial(self._read, entry), is_on_disk=True)
            for entry in self.manifest.files
        ]

    def line(self, word: str) -> Batch:
        word = self.sector.chain.checked_word(word)
        if not self.sector.holds(word):
            raise InputError(f"the word {word} is not in the catalogue of {self.sector}")
        files = self.manifest.files
        entry = files[bisect_right(files, word, key=lambda entry: entry.prefix) - 1]
        shape = self.sector.chain.shape_of(word)
        (batch,) = (batch for batch in self._cached(entry) if batch.shape == shape)
        return batch.take([np.searchsorted(batch.words, word.encode())]).with_maxima(self.maxima)


def _batches_in(directory: Path, chain: Chain, entry: FileEntry) -> list[Batch]:
    with _reading(directory, entry) as path:
        data = path.read_bytes()
    if checksum(data) != entry.sha256:
        raise _damage(directory, entry, "has the wrong checksum")
    return batches_of(table_in(data), chain)


@contextmanager
def _reading(directory: Path, entry: FileEntry) -> Iterator[Path]:
    try:
        yield directory / entry.name
    except OSError as error:
        raise _damage(directory, entry, f"cannot be read ({error.strerror})") from None


def _damage(directory: Path, entry: FileEntry, fault: str) -> InputError:
    return InputError(
        f"the catalogue {directory} is damaged, for {entry.name} {fault}: "
        "run bethe-rc catalogue to mend it"
    )
