"""``bethe-rc solve``: every solution of a sector."""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace

from ..files.records import jsonl_of, records_of
from ..files.tables import TABLES
from ..limits import checked_digits, checked_jobs
from ..spectrum.batch import Batch
from ..spectrum.cost import check_solvable
from ..spectrum.digits import MAX_QUICK_DIGITS, bits_for
from ..spectrum.sector import LINES_PER_BATCH, SolvedSector
from . import options
from .terminal import progress_bar, writer


def add_arguments(parser: ArgumentParser) -> None:
    """Describe the command's arguments."""
    options.add_selection(parser)
    options.add_records(parser)
    options.add_jobs(parser)


def run(arguments: Namespace) -> int:
    """Solve, certify if asked, and only then write."""
    sector = options.sector_of(arguments)
    digits, jobs = checked_digits(arguments.digits), checked_jobs(arguments.jobs)
    check_solvable(sector, digits)
    if arguments.certify:
        from ..spectrum.proof import certify_sector, check_certifiable

        check_certifiable(sector, bits_for(digits) if digits > MAX_QUICK_DIGITS else 53)
    table = TABLES[arguments.format](longest=sector.length)

    def text_of(batch: Batch) -> tuple[int, bytes]:
        if arguments.format == "jsonl":
            return len(batch), jsonl_of(batch, digits, arguments.certify)
        return len(batch), table.rows(records_of(batch, digits, arguments.certify)).encode()

    with writer(arguments.output) as write:
        with progress_bar(sector.count(), "solving") as progress:
            solved = SolvedSector(sector, jobs, progress)
        if arguments.certify:
            with progress_bar(sector.count(), "certifying") as progress:
                certificate = certify_sector(sector, jobs, progress, solved.batches())
            print(certificate, file=sys.stderr)
        write(table.head())
        lines = LINES_PER_BATCH if digits <= MAX_QUICK_DIGITS else 16
        is_watched = arguments.output is None and sys.stdout.isatty()
        with progress_bar(sector.count(), "writing", hidden=is_watched) as progress:
            for count, text in solved.map(text_of, jobs, lines):
                write(text)
                progress(count)
        write(table.foot())
    return 0
