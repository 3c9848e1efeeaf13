"""``bethe-rc identify``: the verdict on each solution in a file of roots."""

from __future__ import annotations

import os
import sys
from argparse import ArgumentParser, Namespace
from collections import Counter

from ..errors import InputError
from ..formats.records import Record, records_of
from ..formats.tables import TABLES
from ..identify.conventions import CONVENTIONS
from ..identify.findings import Examiner, Finding
from ..identify.moves import moves
from ..identify.search import solved_if_small
from ..identify.verdict import PHYSICAL
from ..limits import checked_digits, checked_jobs
from ..reader import read_file
from ..reader.layouts import LAYOUTS
from ..spectrum.parts import solve_word
from . import options
from .single import maxima_if_wanted, record_of
from .terminal import progress_bar, writer


def add_arguments(parser: ArgumentParser) -> None:
    """Describe the command's arguments."""
    parser.add_argument("file", metavar="FILE", help="a file of roots; - for standard input")
    parser.add_argument(
        "--length",
        metavar="N",
        type=options.whole_number,
        help="the number of sites; needed unless each row or record of the file states it",
    )
    parser.add_argument(
        "--convention",
        choices=list(CONVENTIONS),
        default="half",
        help="; ".join(f"{c.name}: {c.meaning}" for c in CONVENTIONS.values()) + " (default: half)",
    )
    parser.add_argument(
        "--tolerance",
        metavar="T",
        help="how far each real and imaginary part may be from the truth "
        "(default: a unit of its last digit, but no less than 1e-7)",
    )
    parser.add_argument(
        "--columns",
        metavar="C",
        help="the columns that hold the roots, by name or by number from 1: u1,u2 or 2,3 or 2-",
    )
    parser.add_argument(
        "--layout",
        choices=list(LAYOUTS),
        help="; ".join(f"{name}: {meaning}" for name, meaning in LAYOUTS.items()),
    )
    options.add_records(parser)
    options.add_sector_flag(parser)
    options.add_jobs(parser)


def run(arguments: Namespace) -> int:
    """Write a record for each solution in the file; the status is 0 if all are physical."""
    checked_digits(arguments.digits)
    checked_jobs(arguments.jobs)
    examiner = Examiner.of(arguments.length, arguments.convention, arguments.tolerance)
    root_file = read_file(arguments.file, arguments.columns, arguments.layout)
    _protect_input(arguments.file, arguments.output)
    reading = examiner.reading_of(root_file)
    print(f"bethe-rc: {reading.summary()}", file=sys.stderr)
    # The heading of CSV depends on the longest chain.
    ahead = reading.entries() if arguments.format == "csv" else reading.first
    longest = arguments.length or max(getattr(entry, "length", 0) or 0 for entry in ahead)
    table = TABLES[arguments.format](verdicts=True, longest=longest)
    tally: Counter[str] = Counter()
    is_on_screen = arguments.output in (None, "-") and sys.stdout.isatty()
    with (
        writer(arguments.output) as write,
        progress_bar(reading.rough_count(), "identifying", is_on_screen) as progress,
    ):
        write(table.head())
        for finding in map(examiner.finding, reading.entries()):
            write(table.row(_record(finding, arguments)))
            tally[finding.verdict.kind] += 1
            progress(1)
        write(table.foot())
    sys.stdout.flush()
    _report(tally)
    return 0 if set(tally) == {PHYSICAL} else 1


def _protect_input(source: str, target: str | None) -> None:
    exist = target is not None and os.path.isfile(source) and os.path.isfile(target)
    if exist and os.path.samefile(source, str(target)):
        raise InputError(f"--output would overwrite {source}, the file of roots")


def _record(finding: Finding, arguments: Namespace) -> Record:
    verdict = finding.verdict
    record: Record = {"line": finding.line, "verdict": verdict.kind}
    if verdict.rough is None:
        return record | {"reason": verdict.reason}
    record |= _record_of_word(verdict.word, arguments)
    return record | {"moved": moves(verdict.rough, record["roots"], arguments.digits)}


def _record_of_word(word: str, arguments: Namespace) -> Record:
    if len(word) <= options.MAX_LENGTH_FOR_SECTOR and not arguments.certify:
        solved = solved_if_small(len(word), word.count("2"))
        if solved is not None:
            return records_of(solved.line(word), arguments.digits)[0]
    batch = solve_word(word)
    return record_of(batch, maxima_if_wanted(batch, arguments), arguments)


def _report(tally: Counter[str]) -> None:
    if set(tally) != {PHYSICAL}:
        counts = ", ".join(f"{count} {kind}" for kind, count in tally.most_common())
        print(f"bethe-rc: {counts}", file=sys.stderr)
