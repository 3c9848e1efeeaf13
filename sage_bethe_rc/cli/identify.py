"""``bethe-rc identify``: the verdict on each solution in a file of roots."""

from __future__ import annotations

import os
import sys
from argparse import ArgumentParser, Namespace
from collections import Counter, defaultdict
from collections.abc import Iterator
from time import monotonic

from .._support.limits import checked_digits, checked_jobs
from .._support.progress import stage
from ..errors import InputError
from ..identify.findings import Examiner, Finding
from ..identify.notation import CONVENTIONS
from ..identify.search import table_if_cheap
from ..identify.verdict import PHYSICAL
from ..io.reader import read_file
from ..io.reader.layouts import LAYOUTS
from ..io.records import Record, records_of
from ..io.tables import TABLES
from ..model.sectors import Sector
from . import options
from .state import solved_alone
from .terminal import say, writer

_BUNCH_SECONDS = 0.5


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


def run(arguments: Namespace) -> int:
    """Write a record for each solution in the file; the status is 0 if all are physical."""
    checked_digits(arguments.digits)
    checked_jobs(arguments.jobs)
    examiner = Examiner.of(arguments.length, arguments.convention, arguments.tolerance)
    root_file = read_file(arguments.file, arguments.columns, arguments.layout)
    _protect_input(arguments.file, arguments.output)
    reading = examiner.reading_of(root_file)
    say(reading.summary())
    # The heading of CSV depends on the longest chain.
    ahead = reading.entries() if arguments.format == "csv" else reading.first
    longest = arguments.length or max(getattr(entry, "length", 0) or 0 for entry in ahead)
    table = TABLES[arguments.format](verdicts=True, longest=longest)
    tally: Counter[str] = Counter()
    is_on_screen = arguments.output in (None, "-") and sys.stdout.isatty()
    with (
        writer(arguments.output) as write,
        stage(reading.estimated_count(), "" if is_on_screen else "identifying") as advance,
    ):
        write(table.head())
        for findings in _bunched(examiner.findings(reading, arguments.jobs)):
            write(table.rows(_records(findings, arguments)))
            tally.update(finding.verdict.kind for finding in findings)
            advance(len(findings))
        write(table.foot())
    sys.stdout.flush()
    if set(tally) == {PHYSICAL}:
        return 0
    say(", ".join(f"{count} {kind}" for kind, count in tally.most_common()))
    return 1


def _protect_input(source: str, target: str | None) -> None:
    source, target = os.path.expanduser(source), os.path.expanduser(target or "")
    if os.path.isfile(source) and os.path.isfile(target) and os.path.samefile(source, target):
        raise InputError(f"--output would overwrite {source}, the file of roots")


def _bunched(findings: Iterator[Finding]) -> Iterator[list[Finding]]:
    """Gather the findings that come quickly, since many records cost little more than one."""
    bunch, start = [], monotonic()
    for finding in findings:
        bunch.append(finding)
        if monotonic() - start > _BUNCH_SECONDS:
            yield bunch
            bunch, start = [], monotonic()
    yield bunch


def _records(findings: list[Finding], arguments: Namespace) -> Iterator[Record]:
    of_word = _records_of_words(findings, arguments)
    for finding in findings:
        verdict = finding.verdict
        record: Record = {"line": finding.line, "verdict": verdict.kind}
        if verdict.given is None:
            yield record | {"reason": verdict.reason}
        else:
            record |= of_word[verdict.word]
            yield record | {"moved": verdict.given.corrections(record["roots"], arguments.digits)}


def _records_of_words(findings: list[Finding], arguments: Namespace) -> dict[str, Record]:
    by_sector: dict[Sector, list[str]] = defaultdict(list)
    named = {found.verdict.word: given for found in findings if (given := found.verdict.given)}
    for word in sorted(named):
        by_sector[named[word].sector].append(word)
    records = []
    for sector, words in by_sector.items():
        if not arguments.certify and (table := table_if_cheap(sector)):
            wants_rule = options.wants_published_rule(sector.chain, arguments)
            solved = [(table.solved.batch_of(words), table.solved.maxima if wants_rule else {})]
        else:
            solved = [solved_alone(sector.chain, word, arguments) for word in words]
        for batch, maxima in solved:
            records += records_of(batch.with_maxima(maxima), arguments.digits, arguments.certify)
    return {record["word"]: record for record in records}
