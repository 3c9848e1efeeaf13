"""The options ``--momentum`` and ``--lowest`` of ``bethe-rc solve``."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from .._support.wording import counted
from ..errors import TooLargeError
from ..io.digits import bits_for
from ..model import features
from ..model.sectors import Sector
from ..solver.costs import MAX_SECONDS, check_certifiable, estimated_seconds
from ..solver.routes import MAX_QUICK_DIGITS
from ..spectrum import chosen
from ..spectrum.batch import Batch
from ..spectrum.solved import SolvedSector
from ..spectrum.stream import Solutions
from . import options
from .terminal import say


def add_arguments(parser: ArgumentParser) -> None:
    """Add the two options, and ``--sector``."""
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


def solve(sector: Sector, arguments: Namespace) -> Solutions:
    """Return the solutions that the options choose, each certified if that is asked for."""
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
        check_certifiable(sector, bits_for(digits) if digits > MAX_QUICK_DIGITS else 53, share)


def _of_momentum(sector: Sector, arguments: Namespace) -> Solutions:
    if arguments.momentum is None:
        return SolvedSector(sector, arguments.jobs)
    momentum = chosen.checked_momentum(sector, arguments.momentum)
    wants_rule = arguments.sector or sector.length <= options.MAX_LENGTH_FOR_SECTOR
    if wants_rule and features.PUBLISHED_RULE.serves(sector.chain):
        solved = SolvedSector(sector, arguments.jobs)
        return chosen.filtered(solved, lambda batch: batch.momenta() == momentum)
    return chosen.solve_momentum(sector, momentum, arguments.jobs)


def _certify(batch: Batch) -> int:
    from ..spectrum.certifying import certify_batch

    return len(certify_batch(batch))
