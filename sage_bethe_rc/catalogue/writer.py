"""
Write a catalogue, or finish or mend one

The published rule has no answer until every solution is known, so each subtree is first
kept as a draft. Once all drafts have passed the checks they become the Parquet files.
"""

from __future__ import annotations

import os
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, closing, nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np

from .. import __version__
from ..errors import ComputationError, InputError, TooLargeError
from ..model.sectors import Part, Sector
from ..limits import checked_integer, checked_jobs
from ..parallel import Progress, ordered_map
from ..riggings.published import Maxima, maxima_of, merged
from ..riggings.reading import LOCAL, RULES
from ..spectrum.cost import MAX_CATALOGUE_LENGTH, MAX_CATALOGUE_SOLUTIONS
from ..spectrum.distinct import fingerprints
from ..spectrum.solve import require_distinct, solve_again
from . import workers
from .directory import SCRATCH, Files, checked_path, claimed, footer_of, manifest_to_resume
from .extras import arrow
from .manifest import Entry, Manifest, checksum
from .rows import batches_of, completed, draft_of, parquet_of, table_in
from .traces import Moments, require_traces, traces
from .twins import Piles

Result = TypeVar("Result")

#: Told how many solutions a stage has and what it does, it gives the counter for that stage.
Stages = Callable[[int, str], AbstractContextManager[Progress]]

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
    sector: Sector,
    directory: str | os.PathLike[str],
    jobs: int | None = None,
    scheduler: str | None = None,
    stages: Stages = lambda total, doing: nullcontext(lambda count: None),
    part_size: int | None = None,
) -> Outcome:
    r"""
    Make ``directory`` the finished catalogue of ``sector``, keeping whatever is sound in it.

    INPUT:

    - ``jobs`` -- the number of processes on this machine; by default one for each core
    - ``scheduler`` -- (optional) the address of a Dask scheduler, whose workers then solve
    - ``stages`` -- (optional) shows the progress
    - ``part_size`` -- (optional) the most solutions in a file of a new catalogue

    EXAMPLES::

        sage: from sage_bethe_rc.catalogue import write_catalogue
        sage: from sage_bethe_rc.model.sectors import Sector
        sage: directory = tmp_dir()
        sage: write_catalogue(Sector.checked(6), directory, jobs=1, part_size=8)
        Outcome(solved=20, damaged=[])
        sage: os.truncate(os.path.join(directory, "part-000001.parquet"), 100)
        sage: write_catalogue(Sector.checked(6), directory, jobs=1)
        Outcome(solved=6, damaged=['part-000001.parquet'])
    """
    _check_size(sector)
    path, jobs = checked_path(directory), checked_jobs(jobs)
    if part_size is None:
        part_size = min(max(sector.count() // 12, 256), MAX_PART_SIZE)
    fresh = Manifest(sector, checked_integer(part_size, "the part size", 1, MAX_PART_SIZE))
    arrow()
    # Once before anything is touched, and again when no other run can change the answer.
    manifest_to_resume(path, sector)
    with ExitStack() as stack:
        client = None if scheduler is None else stack.enter_context(workers.connected(scheduler))
        stack.enter_context(claimed(path))
        manifest = manifest_to_resume(path, sector)
        if manifest is None:
            # Drafts without a manifest may be of any chain.
            Files(path, fresh).remove_scratch()
        return _Run(path, manifest or fresh, jobs, stages).finish(client)


def _check_size(sector: Sector) -> None:
    if sector.configuration is not None:
        raise InputError("a catalogue holds a whole length or number of magnons")
    if sector.count() > MAX_CATALOGUE_SOLUTIONS:
        raise TooLargeError(
            f"{sector} has {sector.count():.3g} solutions, and a catalogue holds at most "
            f"{MAX_CATALOGUE_SOLUTIONS:,}: ask for few magnons"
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
    """One run on a claimed directory. Parts are known by their numbers."""

    def __init__(self, path: Path, manifest: Manifest, jobs: int, stages: Stages) -> None:
        self.manifest, self.jobs, self.stages = manifest, jobs, stages
        self.sector, self.files = manifest.sector, Files(path, manifest)
        self.parts = list(self.sector.parts(manifest.part_size))
        self.numbers = range(len(self.parts))

    def finish(self, client: Any) -> Outcome:
        """Do whatever is left."""
        self._refuse_strangers()
        unsolved, damaged = self._take_stock()
        if unsolved or not self.manifest.finished:
            self._refuse_other_versions()
            self.files.write_manifest(replace(self.manifest, finished=False))
            for name in damaged:
                self.files.remove(name)
            self._solve(unsolved, client)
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

    def _refuse_other_versions(self) -> None:
        # Another version may group roots otherwise, and the maxima would mix the two.
        if self.manifest.written_by != __version__:
            raise InputError(
                f"{self.files.path} was begun by sage_bethe_rc {self.manifest.written_by}, not "
                f"{__version__}: go on with that version, or name a new directory"
            )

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

    def _solve(self, unsolved: dict[Part, int], client: Any) -> None:
        parts = list(unsolved)
        drafts: Any = (
            workers.solved_here(parts, self.jobs)
            if client is None
            else workers.solved_by(client, parts)
        )
        with closing(drafts), self.stages(sum(part.count for part in parts), "solving") as progress:
            for part, draft in drafts:
                self.files.write(_draft_name(unsolved[part]), draft)
                progress(part.count)
        if client is not None:
            # The rest is done here, by processes that must not inherit its threads.
            client.close()

    def _checked(self) -> Manifest:
        """Return the manifest with the maxima and traces of solutions that passed every check."""
        maxima, moments, twins = self._survey()
        if twins:
            for magnons, cards in twins:
                self._solve_again(magnons, cards)
            maxima, moments, twins = self._survey()
            for magnons, cards in twins:
                require_distinct(self._words_on(magnons, cards), cards["print"])
        lines = []
        for magnons in self.sector.magnon_range():
            found, exact = moments[magnons], traces(self.sector.length, magnons)
            require_traces(self.sector.length, magnons, found)
            sums = {"sum_E": found.first, "tr_H": exact.first}
            sums |= {"sum_E2": found.second, "tr_H2": exact.second}
            counts = {"magnons": magnons, "solutions": found.count}
            lines.append(counts | {name: float(value) for name, value in sums.items()})
        return replace(self.manifest, maxima=maxima, traces=lines)

    def _survey(self) -> tuple[Maxima, dict[int, Moments], list[tuple[int, np.ndarray]]]:
        def summaries(number: int) -> list[tuple[int, Maxima, Moments, np.ndarray]]:
            return [
                (
                    batch.magnons,
                    maxima_of(batch.phases, batch.strings),
                    Moments.of(batch.energy),
                    fingerprints(batch.phases.roots),
                )
                for batch in batches_of(self._table(number))
            ]

        maxima: Maxima = {}
        moments: dict[int, Moments] = defaultdict(Moments)
        piles = Piles(self.sector, self.files.path / SCRATCH / "piles")
        for number, found in self._each(summaries, "checking", self.jobs):
            maxima = merged([maxima, *(summary[1] for summary in found)])
            for magnons, _, some_moments, prints in found:
                moments[magnons] += some_moments
                piles.add(number, magnons, prints)
        return maxima, moments, list(piles.twins())

    def _words_on(self, magnons: int, cards: np.ndarray) -> np.ndarray:
        level = Sector(self.sector.length, magnons)
        places = cards[["part", "line"]].tolist()
        return np.array([replace(self.parts[n], sector=level).words()[line] for n, line in places])

    def _solve_again(self, magnons: int, cards: np.ndarray) -> None:
        mended = solve_again(self._words_on(magnons, cards))
        for number in np.unique(cards["part"]).tolist():
            batches, is_here = batches_of(self._table(number)), cards["part"] == number
            (batch,) = (batch for batch in batches if batch.magnons == magnons)
            batch.put(cards["line"][is_here], mended.take(is_here))
            self.files.write(_draft_name(number), draft_of(batches))

    def _published(self, manifest: Manifest) -> Manifest:
        """Turn the drafts into Parquet files, and return the finished manifest."""
        footer = footer_of(manifest)

        def final(number: int) -> tuple[Entry, bytes | None, dict[str, int], int]:
            name, part, old = _final_name(number), self.parts[number], self._content(number)
            table = table_in(old)
            batches = [batch.with_maxima(manifest.maxima) for batch in batches_of(table)]
            whole, misses = completed(table, batches)
            data = old if whole.equals(table) else parquet_of(whole, footer)
            entry = Entry(name, part.prefix, len(whole), len(data), checksum(data))
            undecided = sum(int(batch.reading.undecided.sum()) for batch in batches)
            return entry, None if data is old else data, misses, undecided

        jobs = min(self.jobs, _MAX_WRITING_JOBS)
        entries, all_misses, all_undecided = [], Counter[str](), 0
        for number, (entry, data, misses, undecided) in self._each(final, "writing", jobs):
            if data is not None:
                self.files.write(entry.name, data)
            self.files.remove(_draft_name(number))
            entries.append(entry)
            all_misses.update(misses)
            all_undecided += undecided
        rules = {rule: {"differs_from_kkr": all_misses[rule]} for rule in RULES}
        rules[LOCAL]["undecided"] = all_undecided
        return replace(manifest, finished=True, rules=rules, files=entries)

    def _table(self, number: int) -> Any:
        return table_in(self._content(number))

    def _content(self, number: int) -> bytes:
        # Where there are both, the draft is the later or the same.
        name = (
            _draft_name(number) if self.files.exists(_draft_name(number)) else _final_name(number)
        )
        data = self.files.read(name)
        if data is None:
            raise ComputationError(f"part {number} of {self.files.path} changed during the run")
        return data

    def _each(
        self, function: Callable[[int], Result], doing: str, jobs: int
    ) -> Iterator[tuple[int, Result]]:
        with self.stages(self.sector.count(), doing) as progress:
            for number, result in enumerate(ordered_map(function, self.numbers, jobs)):
                yield number, result
                progress(self.parts[number].count)
