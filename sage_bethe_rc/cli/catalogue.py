"""``bethe-rc catalogue``: every solution of a chain, as Parquet files."""

from __future__ import annotations

from argparse import ArgumentParser, ArgumentTypeError, Namespace

from ..errors import ComputationError, InputError, printable
from ..io.catalogue import Catalogue, write_catalogue
from . import options
from .terminal import say, to_standard_output

_TRACES = {"tr_H": "tr H", "tr_H2": "tr H^2"}


def add_arguments(parser: ArgumentParser) -> None:
    """Describe the command's arguments."""
    # With nargs="?" for N, argparse would allow no option between the two.
    parser.add_argument("length", metavar="[N]", help=options.LENGTH_HELP).required = False
    parser.add_argument(
        "directory", metavar="DIRECTORY", help="a new or empty one, or a catalogue to go on with"
    ).required = False
    parser.add_argument(
        "--magnons", metavar="L", type=options.whole_number, help="only solutions with L roots"
    )
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help="solve on the workers of this Dask scheduler"
    )
    options.add_chain(parser)


def run(arguments: Namespace) -> int:
    """Write, finish or mend the catalogue, and say what it holds."""
    arguments.length, directory = _length_and_directory(arguments.length, arguments.directory)
    sector = options.sector_of(arguments)
    try:
        outcome = write_catalogue(sector, directory, arguments.jobs, arguments.scheduler)
    except OSError as error:
        raise ComputationError(
            f"{error.filename or directory}: {error.strerror or error}; "
            "the same command goes on from here"
        ) from None
    if damaged := outcome.damaged:
        more = f" and {len(damaged) - 3:,} more" if len(damaged) > 3 else ""
        names = ", ".join(damaged[:3])
        say(f"recomputed what was damaged or missing: {names}{more}")
    manifest = Catalogue(directory).manifest
    files, megabytes = len(manifest.files), sum(entry.bytes for entry in manifest.files) / 1e6
    each = sector.chain.weight_name if sector.chain.su > 2 else "number of magnons"
    checked = [name for key, name in _TRACES.items() if all(key in own for own in manifest.traces)]
    traces = f", and {' and '.join(checked)} for each {each}" if checked else ""
    lines = [
        f"Catalogue of {sector} in {printable(directory)}",
        f"Solutions: {sector.count():,} ({outcome.solved:,} computed in this run)",
        f"Files: {files:,} ({megabytes:,.2f} MB)",
        f"Checked: complete, distinct{traces}",
    ]
    for rule, tally in manifest.rules.items():
        undecided = f" (undecided on {tally['undecided']:,})" if tally.get("undecided") else ""
        lines.append(f"Rule {rule}: differs from KKR on {tally['differs_from_kkr']:,}{undecided}")
    to_standard_output("\n".join(lines) + "\n")
    return 0


def _length_and_directory(first: str | None, second: str | None) -> tuple[int | None, str]:
    if first is None or (second is None and first.isdecimal()):
        raise InputError("the DIRECTORY is required (see bethe-rc catalogue --help)")
    try:
        return (None, first) if second is None else (options.whole_number(first), second)
    except ArgumentTypeError as error:
        raise InputError(f"argument N: {error}") from None
