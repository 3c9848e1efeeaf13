"""``bethe-rc state``: one solution, without the rest of the chain."""

from __future__ import annotations

import json
import re
from argparse import SUPPRESS, ArgumentParser, ArgumentTypeError, Namespace

from .._support.limits import checked_digits, checked_jobs
from ..conjecture.comparison import explanation
from ..errors import InputError
from ..io.digits import bits_for
from ..io.records import records_of
from ..io.tables import TABLES
from ..model import features
from ..model.arguments import word_of_path, word_of_tableau
from ..model.chain import Chain
from ..model.sectors import Sector
from ..riggings.published import Maxima
from ..solver.costs import check_solvable, check_state_cost
from ..solver.routes import check_reachable
from ..spectrum.batch import Batch
from ..spectrum.chosen import word_of_quantum_numbers
from ..spectrum.parts import solve_word
from ..spectrum.solved import maxima_for
from . import options
from .terminal import remark, writer


def add_arguments(parser: ArgumentParser) -> None:
    """Describe the command's arguments."""
    options.add_length(parser)
    rows = options.by_level(options.rows_of)
    choice = parser.add_mutually_exclusive_group(required=True)
    choice.add_argument(
        "--word", metavar="121122111222", help="the letters of the path, site by site"
    )
    choice.add_argument(
        "--path",
        metavar="PATH",
        type=_path,
        help="the rows of each site's tableau, as in a record: [[[1]],[[2],[3]]]",
    )
    choice.add_argument(
        "--rigged",
        metavar="3:0,2:0,1:0",
        type=options.by_level(_pairs),
        help="each row with its rigging; / parts the levels",
    )
    choice.add_argument(
        "--tableau",
        metavar="1,2,6/3,4/5",
        type=rows,
        help="the rows of a semistandard tableau",
    )
    choice.add_argument(
        "--quantum-numbers",
        metavar="J,J",
        type=options.items_of,
        help="of a state whose roots are all 1-strings: -1/2,1/2",
    )
    choice.add_argument(
        "--ground",
        action="store_true",
        help="the ground state of the antiferromagnet; for odd N, the one with all riggings 0",
    )
    # These abbreviations stay, though --weight and --twist begin alike.
    choice.add_argument("--w", dest="word", help=SUPPRESS)
    choice.add_argument("--t", dest="tableau", type=rows, help=SUPPRESS)
    parser.add_argument(
        "--explain",
        action="store_true",
        help="show the working of the rules; on standard error unless the format is table",
    )
    options.add_chain(parser)
    options.add_records(parser)
    options.add_sector_flag(parser)


def run(arguments: Namespace) -> int:
    """Solve for the state and write its record."""
    sector = options.sector_of(arguments)
    chain = sector.chain
    word = _word(chain, arguments)
    if not sector.holds(word):
        raise InputError(f"the solution {word} is not among those of {sector}")
    _check_request(chain, word, arguments)
    table = TABLES[arguments.format](longest=chain.length, chain=chain)
    with writer(arguments.output) as write:
        batch, maxima = solved_alone(chain, word, arguments)
        records = records_of(batch.with_maxima(maxima), arguments.digits, arguments.certify)
        write(table.head() + table.rows(records) + table.foot())
        if arguments.explain:
            text = explanation(batch, maxima)
            (write if arguments.format == "table" else remark)(text + "\n")
    return 0


def solved_alone(chain: Chain, word: str, arguments: Namespace) -> tuple[Batch, Maxima]:
    """Return one solution, certified if asked, and the published rule's maxima if it is wanted."""
    batch = solve_word(chain, word)
    wants_rule = options.wants_published_rule(chain, arguments)
    maxima = maxima_for(batch, arguments.jobs) if wants_rule else {}
    if arguments.certify:
        from ..spectrum.certifying import certify_batch

        certify_batch(batch)
    return batch, maxima


def _word(chain: Chain, arguments: Namespace) -> str:
    if arguments.ground:
        return chain.ground_word()
    if arguments.word is not None:
        return chain.checked_word(arguments.word)
    if arguments.path is not None:
        return word_of_path(arguments.path, chain.paths)
    if arguments.quantum_numbers is not None:
        return word_of_quantum_numbers(chain, arguments.quantum_numbers)
    if arguments.tableau is not None:
        return word_of_tableau(arguments.tableau, chain.paths)
    return chain.word_of(options.for_rank(arguments.rigged, arguments))


def _check_request(chain: Chain, word: str, arguments: Namespace) -> None:
    digits = checked_digits(arguments.digits)
    checked_jobs(arguments.jobs)
    for flag, feature in ("sector", features.PUBLISHED_RULE), ("explain", features.WORKING):
        if getattr(arguments, flag):
            feature.require(chain, f"--{flag}")
    check_reachable(chain, word)
    if arguments.sector:
        check_solvable(Sector.around(chain, word))
    if arguments.certify:
        check_state_cost(chain, len(word) - word.count("1"), bits_for(digits))


def _path(text: str) -> object:
    """Read JSON, or a cell of CSV, which has spaces for commas."""
    try:
        return json.loads(re.sub(r"(?<=[\d\]])\s+(?=[\d\[])", ",", text))
    except (ValueError, RecursionError):
        raise ArgumentTypeError(
            f"{text[:40]!r} does not list the rows of each site's tableau, as [[[1]],[[2],[3]]] does"
        ) from None


def _pairs(text: str) -> list[tuple[int, int]]:
    pairs = []
    for item in options.items_of(text):
        row, colon, rigging = item.partition(":")
        if not colon:
            raise ArgumentTypeError(f"{item[:40]!r} is not of the form row:rigging")
        pairs.append((options.whole_number(row), options.whole_number(rigging)))
    return pairs
