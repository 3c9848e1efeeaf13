"""The options that several commands share."""

from __future__ import annotations

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Sequence
from typing import Any

from .._support.limits import MAX_DIGITS
from ..errors import InputError
from ..model import features
from ..model.chain import Chain
from ..model.sectors import Sector

#: Up to this length one state gets the published rule without being asked.
MAX_LENGTH_FOR_SECTOR = 16


def add_length(parser: ArgumentParser) -> None:
    """Add the argument N."""
    parser.add_argument("length", metavar="N", type=whole_number, help="the number of sites")


def add_chain(parser: ArgumentParser) -> None:
    """Add the options for other spins and ranks."""
    parser.add_argument(
        "--spin",
        metavar="S",
        type=_spins,
        help="of every site (default: 1/2), or of each: 1,1/2,3/2",
    )
    parser.add_argument("--su", metavar="n", type=whole_number, help="the n of SU(n) (default: 2)")
    parser.add_argument(
        "--shape", metavar="3,3,3", type=rows_of, help="only solutions of this highest weight"
    )


def chain_keywords(arguments: Namespace) -> dict[str, Any]:
    """Return what :func:`add_chain` lets the user choose, if the command has those options."""
    return {name: getattr(arguments, name, None) for name in ("spin", "su", "shape")}


def add_selection(parser: ArgumentParser) -> None:
    """Add N, and the options that select a sector of the chain."""
    add_length(parser)
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument(
        "--magnons", metavar="L", type=whole_number, help="only solutions with L roots"
    )
    choice.add_argument(
        "--configuration",
        metavar="3,2,1",
        type=by_level(rows_of),
        help="only solutions with these strings; / parts the levels",
    )


def sector_of(arguments: Namespace) -> Sector:
    """Return the sector that :func:`add_selection` lets the user choose."""
    configuration = for_rank(arguments.configuration, arguments)
    return Sector.checked(
        arguments.length, arguments.magnons, configuration, **chain_keywords(arguments)
    )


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
    add_certify_and_output(parser)


def add_certify_and_output(parser: ArgumentParser) -> None:
    """Add ``--certify`` and ``--output``."""
    parser.add_argument(
        "--certify", action="store_true", help="prove the result in ball arithmetic"
    )
    parser.add_argument("--output", metavar="FILE", help="write here, not to standard output")


def add_jobs(parser: ArgumentParser) -> None:
    """Add ``--jobs``."""
    parser.add_argument(
        "--jobs", metavar="COUNT", type=whole_number, help="processes to use (default: every core)"
    )


def add_sector_flag(parser: ArgumentParser) -> None:
    """Add ``--sector``."""
    parser.add_argument(
        "--sector",
        action="store_true",
        help=f"apply the Kirillov-Sakamoto rule past {MAX_LENGTH_FOR_SECTOR} sites too, which "
        "solves every state with the same configuration",
    )


def wants_published_rule(chain: Chain, arguments: Namespace) -> bool:
    """Return whether the published rule is applied: on a short chain, or with ``--sector``."""
    is_wanted = chain.length <= MAX_LENGTH_FOR_SECTOR or arguments.sector
    return features.PUBLISHED_RULE.serves(chain) and is_wanted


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


def rows_of(text: str) -> list[int]:
    """Return a list of whole numbers."""
    return [whole_number(item) for item in items_of(text)]


def by_level(read: Callable[[str], Sequence[object]]) -> Callable[[str], list[Sequence[object]]]:
    """Return a reader of lists that are parted by ``/``."""
    return lambda text: [read(part) for part in text.split("/")]


def for_rank(levels: list[list[Any]] | None, arguments: Namespace) -> Any:
    """Return what :func:`by_level` has read; for SU(2), its only level."""
    if levels is None or getattr(arguments, "su", None) not in (None, 2):
        return levels
    if len(levels) > 1:
        raise InputError(f"SU(2) has one level, but / parts this list into {len(levels)}")
    return levels[0]


def _spins(text: str) -> str | list[str]:
    spins = items_of(re.sub(r"\s*/\s*", "/", text))
    return spins[0] if len(spins) == 1 else spins
