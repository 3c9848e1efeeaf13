"""``bethe-rc solve``: every solution of a sector."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from functools import partial

from .._support.limits import checked_digits, checked_jobs
from ..io.digits import bits_for
from ..io.records import jsonl_of, records_of
from ..io.tables import TABLES, Format
from ..solver.costs import check_certifiable, check_solvable
from ..solver.routes import MAX_QUICK_DIGITS
from ..spectrum.batch import Batch
from ..spectrum.solved import SolvedSector
from ..spectrum.stream import BATCH_SIZE, batch_size_in_balls
from . import narrowing, options
from .terminal import remark, writer


def add_arguments(parser: ArgumentParser) -> None:
    """Describe the command's arguments."""
    options.add_selection(parser)
    narrowing.add_arguments(parser)
    options.add_chain(parser)
    options.add_records(parser)
    options.add_jobs(parser)


def run(arguments: Namespace) -> int:
    """Solve, certify if asked, and only then write."""
    sector = options.sector_of(arguments)
    digits, jobs = checked_digits(arguments.digits), checked_jobs(arguments.jobs)
    is_narrowed = arguments.momentum is not None or arguments.lowest is not None
    if not is_narrowed:
        check_solvable(sector, digits)
        if arguments.certify:
            check_certifiable(sector, bits_for(digits) if digits > MAX_QUICK_DIGITS else 53)
    table = TABLES[arguments.format](longest=sector.length, chain=sector.chain)
    rows = None if arguments.format == "jsonl" else table
    text_of = partial(_text_of, rows, digits, arguments.certify)
    with writer(arguments.output) as write:
        solved = narrowing.solve(sector, arguments) if is_narrowed else SolvedSector(sector, jobs)
        if arguments.certify and not is_narrowed:
            remark(f"{solved.certify(jobs=jobs)}\n")
        write(table.head())
        lines = BATCH_SIZE if digits <= MAX_QUICK_DIGITS else batch_size_in_balls(sector, digits)
        for text in solved.map(text_of, jobs, lines, "writing"):
            write(text)
        write(table.foot())
    return 0


def _text_of(table: Format | None, digits: int, certify: bool, batch: Batch) -> bytes:
    if table is None:
        return jsonl_of(batch, digits, certify)
    return table.rows(records_of(batch, digits, certify)).encode()
