"""``bethe-rc solve``: every solution of a sector."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from functools import partial

from .._support.limits import checked_digits, checked_jobs
from .._support.wording import counted
from ..errors import TooLargeError
from ..io.digits import bits_for
from ..io.records import jsonl_of, records_of
from ..io.tables import TABLES, Format
from ..model import features
from ..model.sectors import Sector
from ..solver.costs import MAX_SECONDS, check_certifiable, check_solvable, estimated_seconds
from ..solver.routes import MAX_QUICK_DIGITS
from ..spectrum import chosen
from ..spectrum.batch import Batch
from ..spectrum.solved import SolvedSector
from ..spectrum.stream import BATCH_SIZE, Solutions, batch_size_in_balls
from . import options
from .terminal import remark, say, writer


def add_arguments(parser: ArgumentParser) -> None:
    """Describe the command's arguments."""
    options.add_selection(parser)
    parser.add_argument(
        "--momentum",
        metavar="m",
        type=options.whole_number,
        help="only solutions with the momentum 2 pi m/N",
    )
    parser.add_argument(
        "--lowest",
        metavar="K",
        type=options.whole_number,
        help="only the K solutions of lowest energy, as it rises",
    )
    parser.add_argument(
        "--sector",
        action="store_true",
        help="with --momentum: apply the Kirillov-Sakamoto rule past "
        f"{options.MAX_LENGTH_FOR_SECTOR} sites too, which solves the other momenta as well",
    )
    options.add_chain(parser)
    options.add_records(parser)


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
        solved = _narrowed(sector, arguments) if is_narrowed else SolvedSector(sector, jobs)
        if arguments.certify and not is_narrowed:
            remark(f"{solved.certify(jobs=jobs)}\n")
        write(table.head())
        size = BATCH_SIZE if digits <= MAX_QUICK_DIGITS else batch_size_in_balls(sector, digits)
        for text in solved.map(text_of, jobs, size, "writing"):
            write(text)
        write(table.foot())
    return 0


def _text_of(table: Format | None, digits: int, certify: bool, batch: Batch) -> bytes:
    if table is None:
        return jsonl_of(batch, digits, certify)
    return table.rows(records_of(batch, digits, certify)).encode()


def _narrowed(sector: Sector, arguments: Namespace) -> Solutions:
    """Return the solutions that ``--momentum`` and ``--lowest`` choose, certified if asked."""
    count = None if arguments.lowest is None else chosen.checked_count(sector, arguments.lowest)
    _check_cost(sector, arguments, count)
    solved = _of_momentum(sector, arguments)
    if count is not None:
        whole = chosen.lowest_of(solved, count, ties=True)
        if (more := len(whole.words()) - count) > 0:
            say(f"the last level has {counted(more, 'more solution')}")
        solved = whole.first(count)
    if arguments.certify:
        proved = sum(solved.map(_certify, arguments.jobs, 64, "certifying"))
        say(
            f"{counted(proved, 'solution')} certified, each alone; the choice of them is not proved"
        )
    return solved


def _check_cost(sector: Sector, arguments: Namespace, count: int | None) -> None:
    """Refuse digits and proofs that would take too long for the share that is written."""
    total, digits = sector.count(), arguments.digits
    written = total if arguments.momentum is None else max(1, total // sector.length)
    share = min(written, total if count is None else count) / total
    if digits > MAX_QUICK_DIGITS and share * estimated_seconds(sector, digits) > MAX_SECONDS:
        raise TooLargeError(f"{digits} digits of these solutions of {sector} would take too long")
    if arguments.certify:
        features.FULL_CERTIFICATES.require(sector.chain, "--certify with --momentum or --lowest")
        check_certifiable(sector, bits_for(digits) if digits > MAX_QUICK_DIGITS else 53, share)


def _of_momentum(sector: Sector, arguments: Namespace) -> Solutions:
    if arguments.momentum is None:
        return SolvedSector(sector, arguments.jobs)
    momentum = chosen.checked_momentum(sector, arguments.momentum)
    if options.wants_published_rule(sector.chain, arguments):
        solved = SolvedSector(sector, arguments.jobs)
        return chosen.filtered(solved, lambda batch: batch.momenta() == momentum)
    return chosen.solve_momentum(sector, momentum, arguments.jobs)


def _certify(batch: Batch) -> int:
    from ..spectrum.certifying import certify_batch

    return len(certify_batch(batch))
