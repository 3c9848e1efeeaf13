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
from ..model.parameters import OTHER_MODELS, refuse_other_model
from ..model.sectors import Sector

#: Up to this length one state gets the published rule without being asked.
MAX_LENGTH_FOR_SECTOR = 16
LENGTH_HELP = "the number of sites; it may be left out with --sites"

_CHAIN_KEYWORDS = ("spin", "su", "shape", "sites", "inhomogeneities", "twist", "weight")


def add_length(parser: ArgumentParser, takes_sites: bool = True) -> None:
    """Add the argument N."""
    count, meaning = ("?", LENGTH_HELP) if takes_sites else (None, "the number of sites")
    parser.add_argument("length", metavar="N", nargs=count, type=whole_number, help=meaning)


def add_chain(parser: ArgumentParser) -> None:
    """Add the options that name a chain, and those that choose a weight of it."""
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
    parser.add_argument(
        "--sites",
        metavar="1x1,1x2,3x2",
        type=_rectangles,
        help="in place of spins: the rows and the columns of each site, site 1 first",
    )
    parser.add_argument(
        "--inhomogeneities",
        metavar="0,1/2,-1",
        type=_reals,
        help="the real place of each site (default: all 0)",
    )
    parser.add_argument(
        "--twist",
        metavar="PHASES",
        type=_twist,
        help="the phase of each colour, falling within one turn: 2,1/2,-1; "
        "for SU(2) also one angle: pi/3",
    )
    parser.add_argument(
        "--weight",
        metavar="1,2,3",
        type=rows_of,
        help="only solutions with so many of each letter; with no twist it is the shape",
    )


def refuse_other_models(argv: Sequence[str]) -> None:
    """Refuse the flags of an open or anisotropic chain; in the parser they would spoil ``--o``."""
    for flag in (word.partition("=")[0] for word in argv):
        if flag.startswith("--") and flag[2:] in OTHER_MODELS:
            refuse_other_model(flag)


def add_selection(parser: ArgumentParser, takes_sites: bool = True) -> None:
    """Add N, and the options that select a sector of the chain."""
    add_length(parser, takes_sites)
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
    """Return the sector that the user has chosen, by those options that the command has."""
    given = vars(arguments)
    if arguments.length is None and given.get("sites") is None:
        raise InputError("the number N of sites is required, unless --sites lists them")
    if given.get("su") is None and (rows := max(given.get("sites") or [(1, 1)])[0]) > 1:
        raise InputError(f"a site of {rows} rows needs --su {rows + 1} or more")
    return Sector.checked(
        arguments.length,
        given.get("magnons"),
        for_rank(given.get("configuration"), arguments),
        **{name: given.get(name) for name in _CHAIN_KEYWORDS},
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


def _rectangles(text: str) -> list[tuple[int, int]]:
    sites = []
    for item in items_of(re.sub(r"\s*[xX\u00d7]\s*", "x", text)) or [text]:
        if not (found := re.fullmatch(r"(\d+)x(\d+)", item)):
            raise ArgumentTypeError(f"{item[:40]!r} is not of the form ROWSxCOLUMNS, such as 3x2")
        sites.append((whole_number(found[1]), whole_number(found[2])))
    return sites


def _reals(text: str) -> list[str]:
    """Only commas part these, since a number such as ``2*pi - 1`` may have spaces."""
    text = text.strip()
    # Read as a difference, "1 -1" would be no twist at all.
    if re.search(r"[\w.)]\s+[-+]?[\d.]|[\w.)]\s+[-+]\S", text):
        raise ArgumentTypeError(f"part the numbers of {text[:40]!r} by commas, not by spaces")
    is_in_brackets = re.fullmatch(r"\[.*\]|\((?:[^()]|\([^()]*\))*\)", text)
    return [item.strip() for item in (text[1:-1] if is_in_brackets else text).split(",")]


def _twist(text: str) -> str | list[str]:
    phases = _reals(text)
    return phases[0] if len(phases) == 1 else phases
