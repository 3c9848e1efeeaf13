"""The options that several commands share."""

from __future__ import annotations

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace

from ..limits import MAX_DIGITS
from ..model.sectors import Sector

#: Up to this length one state gets the published rule without being asked.
MAX_LENGTH_FOR_SECTOR = 16


def add_length(parser: ArgumentParser) -> None:
    """Add the argument N."""
    parser.add_argument("length", metavar="N", type=whole_number, help="the number of sites")


def add_selection(parser: ArgumentParser) -> None:
    """Add N, and the options that select a sector of the chain."""
    add_length(parser)
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument(
        "--magnons", metavar="L", type=whole_number, help="only solutions with L roots"
    )
    choice.add_argument(
        "--configuration", metavar="3,2,1", type=_rows, help="only solutions with these strings"
    )


def sector_of(arguments: Namespace) -> Sector:
    """Return the sector that :func:`add_selection` lets the user choose."""
    return Sector.checked(arguments.length, arguments.magnons, arguments.configuration)


def add_records(parser: ArgumentParser) -> None:
    """Add the options of a command that writes records."""
    parser.add_argument(
        "--format",
        choices=["table", "jsonl", "csv", "latex"],
        default="table",
        help="default: table",
    )
    parser.add_argument(
        "--digits",
        metavar="D",
        type=whole_number,
        default=15,
        help=f"decimal places, from 1 to {MAX_DIGITS} (default: 15)",
    )
    add_certify(parser)
    add_output(parser)


def add_certify(parser: ArgumentParser) -> None:
    """Add ``--certify``."""
    parser.add_argument(
        "--certify", action="store_true", help="prove the result in ball arithmetic"
    )


def add_output(parser: ArgumentParser) -> None:
    """Add ``--output``."""
    parser.add_argument("--output", metavar="FILE", help="write here, not to standard output")


def add_jobs(parser: ArgumentParser) -> None:
    """Add ``--jobs``."""
    parser.add_argument(
        "--jobs", metavar="J", type=whole_number, help="processes to use (default: every core)"
    )


def add_sector_flag(parser: ArgumentParser) -> None:
    """Add ``--sector``."""
    parser.add_argument(
        "--sector",
        action="store_true",
        help=f"apply the Kirillov-Sakamoto rule past {MAX_LENGTH_FOR_SECTOR} sites too, which "
        "solves every state with the same configuration",
    )


def whole_number(text: str) -> int:
    r"""
    Return the whole number that the user typed.

    EXAMPLES::

        sage: from sage_bethe_rc.cli.options import whole_number
        sage: whole_number(" 12")
        12
    """
    if not re.fullmatch(r"\s*[-+]?\d{1,100}\s*", text):
        raise ArgumentTypeError(f"{text[:40]!r} is not a whole number of a sensible size")
    return int(text)


def items_of(text: str) -> list[str]:
    r"""
    Return the items of a list that is typed with commas or spaces, in brackets or not.

    EXAMPLES::

        sage: from sage_bethe_rc.cli.options import items_of
        sage: items_of("[3, 2, 1]"), items_of("3 : 0 2:1")
        (['3', '2', '1'], ['3:0', '2:1'])
    """
    return re.sub(r"\s*:\s*", ":", text.strip("()[] ")).replace(",", " ").split()


def _rows(text: str) -> list[int]:
    return [whole_number(item) for item in items_of(text)]
