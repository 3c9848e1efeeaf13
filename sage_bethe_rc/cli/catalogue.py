"""``bethe-rc catalogue``: every solution of a chain, as Parquet files."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..errors import ComputationError, printable
from ..io.catalogue import Catalogue, write_catalogue
from ..model import features
from ..model.sectors import Sector
from . import options
from .terminal import say, to_standard_output


def add_arguments(parser: ArgumentParser) -> None:
    """Describe the command's arguments."""
    options.add_length(parser)
    parser.add_argument(
        "directory", metavar="DIRECTORY", help="a new or empty one, or a catalogue to go on with"
    )
    parser.add_argument(
        "--magnons", metavar="L", type=options.whole_number, help="only solutions with L roots"
    )
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help="solve on the workers of this Dask scheduler"
    )
    options.add_chain(parser)


def run(arguments: Namespace) -> int:
    """Write, finish or mend the catalogue, and say what it holds."""
    sector = Sector.checked(
        arguments.length, arguments.magnons, **options.chain_keywords(arguments)
    )
    directory = arguments.directory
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
    each = "shape" if sector.chain.su > 2 else "number of magnons"
    traces = (
        f", and tr H and tr H^2 for each {each}" if features.ENERGY.serves(sector.chain) else ""
    )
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
