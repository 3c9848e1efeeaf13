"""
Write a catalogue, or finish or mend one

The published rule has no answer until every solution is known, so each subtree is first
kept as a draft. Once all drafts have passed the checks they become the Parquet files.
"""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing
from dataclasses import replace
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from ... import __version__
from ..._support.limits import checked_integer, checked_jobs
from ..._support.progress import Display, showing, stage
from ..._support.wording import counted, version_numbers
from ...errors import ComputationError, InputError, TooLargeError
from ...model.sectors import Part, Sector
from ...model.traces import traces
from ...model.words import Shape
from ...riggings.reading import LOCAL
from ...solver.costs import MAX_CATALOGUE_LENGTH, MAX_CATALOGUE_SOLUTIONS
from ...spectrum.batch import Batch, rules_of
from ...spectrum.census import Summary, take_census
from ...spectrum.workers import ordered_map
from . import tasks
from .directory import (
    SCRATCH,
    FileEntry,
    Files,
    Manifest,
    checked_path,
    checksum,
    claimed,
    footer_of,
    manifest_to_resume,
)
from .parquet import arrow, parquet_of, table_in
from .rows import batches_of, completed, draft_of

if TYPE_CHECKING:
    from distributed import Client

Result = TypeVar("Result")

MAX_PART_SIZE = 8192
# More would encode files faster than one process can store them, and fill its memory.
_MAX_WRITING_JOBS = 16


class Outcome(NamedTuple):
    """What one run had to do."""

    #: The number of solutions that it computed.
    solved: int
    #: The files that it found damaged or missing, and replaced.
    damaged: list[str]


def write_catalogue(
    sector: Any,
    directory: str | os.PathLike[str],
    jobs: int | None = None,
    scheduler: str | None = None,
    stages: Display | None = None,
    part_size: int | None = None,
) -> Outcome:
    r"""
    Make ``directory`` the finished catalogue of ``sector``, keeping whatever is sound in it.

    INPUT:

    - ``sector`` -- a length, a :class:`~sage_bethe_rc.Chain`, or a :class:`~sage_bethe_rc.Sector`
      with a number of magnons or a weight
    - ``jobs`` -- the number of processes on this machine; by default one for each core
    - ``scheduler`` -- (optional) the address of a Dask scheduler, whose workers then solve
    - ``stages`` -- (optional) shows the progress
    - ``part_size`` -- (optional) the most solutions in a file of a new catalogue

    EXAMPLES::

        sage: from sage_bethe_rc import write_catalogue
        sage: directory = tmp_dir()
        sage: write_catalogue(6, directory, jobs=1, part_size=8)
        Outcome(solved=20, damaged=[])
        sage: os.truncate(os.path.join(directory, "part-000001.parquet"), 100)
        sage: write_catalogue(6, directory, jobs=1)
        Outcome(solved=6, damaged=['part-000001.parquet'])
    """
    sector = sector if isinstance(sector, Sector) else Sector(sector)
    _check_size(sector)
    path, jobs = checked_path(directory), checked_jobs(jobs)
    if part_size is None:
        part_size = min(max(sector.count() // 12, 256), MAX_PART_SIZE)
    fresh = Manifest(sector, checked_integer(part_size, "the part size", 1, MAX_PART_SIZE))
    arrow()
    # Once before anything is touched, and again when no other run can change the answer.
    manifest_to_resume(path, sector)
    with showing(stages), ExitStack() as stack:
        client = None if scheduler is None else stack.enter_context(tasks.connected(scheduler))
        stack.enter_context(claimed(path))
        manifest = manifest_to_resume(path, sector)
        if manifest is None:
            # Drafts without a manifest may be of any chain.
            Files(path, fresh).remove_scratch()
        return _Run(path, manifest or fresh, jobs).finish(client)


def _check_size(sector: Sector) -> None:
    if sector.partitions is not None:
        raise InputError("a catalogue holds a whole length or number of magnons")
    if sector.count() > MAX_CATALOGUE_SOLUTIONS:
        less = f"one {sector.chain.weight_name}" if sector.chain.su > 2 else "few magnons"
        raise TooLargeError(
            f"{sector} has {counted(sector.count(), 'solution')}, and a catalogue holds at most "
            f"{MAX_CATALOGUE_SOLUTIONS:,}: ask for {less}"
        )
    if sector.length > MAX_CATALOGUE_LENGTH:
        raise TooLargeError(
            f"a catalogue has at most {MAX_CATALOGUE_LENGTH} sites: use bethe-rc solve for {sector}"
        )


def _final_name(number: int) -> str:
    return f"part-{number:06}.parquet"


def _draft_name(number: int) -> str:
    return f"{SCRATCH}/part-{number:06}.draft"


class _Run:
    """One run on a claimed directory. Its drafts are the shelf of the census."""

    def __init__(self, path: Path, manifest: Manifest, jobs: int) -> None:
        self.manifest, self.jobs = manifest, jobs
        self.sector, self.files = manifest.sector, Files(path, manifest)
        self.parts = list(self.sector.parts(manifest.part_size))
        self.numbers = range(len(self.parts))

    def finish(self, client: Client | None) -> Outcome:
        """Do whatever is left."""
        self._refuse_strangers()
        unsolved, damaged = self._take_stock()
        if unsolved or not self.manifest.finished:
            is_older = self._was_begun_by_older_version()
            if is_older:
                # Until all is regrouped, neither version may take the files for its own.
                self.manifest = replace(self.manifest, written_by=f"{__version__}, upgrading")
            self.files.write_manifest(replace(self.manifest, finished=False))
            for name in damaged:
                self.files.remove(name)
            self._solve(unsolved, client)
            if is_older:
                self._regroup()
            self.files.write_manifest(self._published(self._checked()))
        self.files.remove_scratch()
        return Outcome(sum(part.count for part in unsolved), damaged)

    def _refuse_strangers(self) -> None:
        names = {file.name for file in self.files.path.glob("[!._]*.parquet")}
        if strangers := names - set(map(_final_name, self.numbers)):
            raise InputError(
                f"{self.files.path / min(strangers)} is not of this catalogue, but would be read "
                "with it: move it away"
            )

    def _was_begun_by_older_version(self) -> bool:
        theirs = self.manifest.written_by
        if version_numbers(theirs) > version_numbers(__version__):
            raise InputError(
                f"{self.files.path} was begun by sage_bethe_rc {theirs}, not "
                f"{__version__}: go on with that version, or name a new directory"
            )
        return theirs != __version__

    def _regroup(self) -> None:
        """Read all strings anew: another version groups otherwise, and `M` would mix the two."""
        for number, draft in self._each(self._regrouped, "regrouping", self.jobs):
            self.files.write(_draft_name(number), draft)
        self.manifest = replace(self.manifest, written_by=__version__)

    def _regrouped(self, number: int) -> bytes:
        return draft_of([Batch.of(old.words, old) for old in self._batches(number).values()])

    def _take_stock(self) -> tuple[dict[Part, int], list[str]]:
        """Return the parts without a sound file, and the names of the files that went bad."""

        def soundness(number: int) -> dict[str, bool]:
            names = filter(self.files.exists, (_draft_name(number), _final_name(number)))
            return {name: self.files.read(name) is not None for name in names}

        unsolved, damaged = {}, []
        for number, found in self._each(soundness, "verifying", jobs=1):
            if self.manifest.finished:
                found = {_final_name(number): found.get(_final_name(number), False)}
            damaged += [name for name, is_sound in found.items() if not is_sound]
            if not any(found.values()):
                unsolved[self.parts[number]] = number
        return unsolved, damaged

    def _solve(self, unsolved: dict[Part, int], client: Client | None) -> None:
        parts = list(unsolved)
        if client is None:
            drafts = ordered_map(tasks.drafted, parts, self.jobs)
        else:
            drafts = tasks.solved_by(client, parts)
        with closing(drafts), stage(sum(part.count for part in parts), "solving") as progress:
            for part, draft in drafts:
                self.files.write(_draft_name(unsolved[part]), draft)
                progress(part.count)
        if client is not None:
            # The rest is done here, and without its threads the workers start sooner.
            client.close()

    def _checked(self) -> Manifest:
        """Return the manifest with the maxima and traces of solutions that passed every check."""
        census = take_census(self.sector, self, directory=self.files.path / SCRATCH / "buckets")
        entries = []
        for part in self.sector.by_shape():
            (shape,) = part.shapes()
            sums: dict[str, Fraction] = {}
            if found := census.moments.get(shape):
                exact = traces(part.chain.paths, shape)
                for power, value, wanted in zip(("", "2"), (found.first, found.second), exact):
                    sums |= {f"sum_E{power}": value, f"tr_H{power}": wanted}
            counts = {"magnons": part.magnons, "solutions": census.counts[shape]}
            entries.append(counts | {name: float(value) for name, value in sums.items()})
        return replace(self.manifest, maxima=census.maxima, traces=entries)

    def summaries(self) -> Iterator[tuple[int, Summary]]:
        for number, found in self._each(self._summaries_of, "checking", self.jobs):
            yield from ((number, summary) for summary in found)

    def _summaries_of(self, number: int) -> list[Summary]:
        return list(map(Summary.of, self._batches(number).values()))

    def batch(self, number: int, shape: Shape) -> Batch:
        return self._batches(number)[shape]

    def replace(self, number: int, batch: Batch) -> None:
        batches = self._batches(number) | {batch.shape: batch}
        self.files.write(_draft_name(number), draft_of(list(batches.values())))

    def _published(self, manifest: Manifest) -> Manifest:
        """Turn the drafts into Parquet files, and return the finished manifest."""
        final = partial(self._final, manifest)
        jobs = min(self.jobs, _MAX_WRITING_JOBS)
        entries, all_misses, all_undecided = [], Counter[str](), 0
        for number, (entry, data, misses, undecided) in self._each(final, "writing", jobs):
            if data is not None:
                self.files.write(entry.name, data)
            self.files.remove(_draft_name(number))
            entries.append(entry)
            all_misses.update(misses)
            all_undecided += undecided
        rules = {
            rule: {"differs_from_kkr": all_misses[rule]} for rule in rules_of(self.sector.chain)
        }
        if LOCAL in rules:
            rules[LOCAL]["undecided"] = all_undecided
        return replace(manifest, finished=True, rules=rules, files=entries)

    def _final(
        self, manifest: Manifest, number: int
    ) -> tuple[FileEntry, bytes | None, dict[str, int], int]:
        """Return a part's entry, its file unless that is there, its misses and its undecided."""
        name, part, old = _final_name(number), self.parts[number], self._content(number)
        table = table_in(old)
        batches = [b.with_maxima(manifest.maxima) for b in batches_of(table, self.sector.chain)]
        whole, misses = completed(table, batches)
        data = old if whole.equals(table) else parquet_of(whole, footer_of(manifest))
        entry = FileEntry(name, part.prefix, len(whole), len(data), checksum(data))
        undecided = sum(int(b.reading.undecided.sum()) for b in batches if b.reading is not None)
        return entry, None if data is old else data, misses, undecided

    def _batches(self, number: int) -> dict[Shape, Batch]:
        table = table_in(self._content(number))
        return {batch.shape: batch for batch in batches_of(table, self.sector.chain)}

    def _content(self, number: int) -> bytes:
        # Where there are both, the draft is the later or the same.
        draft = _draft_name(number)
        data = self.files.read(draft if self.files.exists(draft) else _final_name(number))
        if data is None:
            raise ComputationError(f"part {number} of {self.files.path} changed during the run")
        return data

    def _each(
        self, function: Callable[[int], Result], doing: str, jobs: int
    ) -> Iterator[tuple[int, Result]]:
        with stage(self.sector.count(), doing) as progress:
            for number, result in enumerate(ordered_map(function, self.numbers, jobs)):
                yield number, result
                progress(self.parts[number].count)
