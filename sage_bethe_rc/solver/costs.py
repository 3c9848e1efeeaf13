r"""
What work costs, so that hopeless requests are refused at once

Times are in seconds of one core. Each route knows its own, and those of proofs are here.

EXAMPLES::

    sage: from sage_bethe_rc.solver.costs import check_solvable, estimated_seconds, part_size, state_seconds
    sage: from sage_bethe_rc.model.sectors import Sector
    sage: 1 < estimated_seconds(Sector.checked(20)) < estimated_seconds(Sector.checked(22))
    True
    sage: state_seconds(Sector.checked(200, 2)) < 0.01 < state_seconds(Sector.checked(64, 30))
    True
    sage: check_solvable(Sector.checked(60, 1)); part_size(Sector.checked(100, 2)) >= 32
    True
    sage: check_solvable(Sector.checked(60))
    Traceback (most recent call last):
    ...
    sage_bethe_rc.errors.TooLargeError: length 60 has 118,264,581,564,861,424 solutions, too many to solve in one run: ask for few magnons, one configuration or one state
"""

from __future__ import annotations

from math import comb, inf, log10

from .._support.wording import counted
from ..errors import TooLargeError
from ..model import features
from ..model.chain import Chain
from ..model.sectors import Sector
from .kernel.proofs import is_in_reach
from .routes import MAX_QUICK_DIGITS, Request, batch_route_for, check_reachable, routes_for

#: All of 24 sites fits.
MAX_SOLUTIONS = 3_000_000
MAX_SECONDS = 4 * 3600
MAX_PROOF_HOURS = 2
#: A catalogue is for sectors that a cluster can finish; all of 32 sites fits.
MAX_CATALOGUE_SOLUTIONS, MAX_CATALOGUE_LENGTH = 10**9, 40

#: Past this many bits a batch's roots are no help to a proof, and each word is solved again.
MAX_GUESSED_BITS = 200
#: Longer chains are certified from the Bethe equations, whose cost hardly depends on the length.
MAX_WRONSKIAN_LENGTH = 24


def estimated_seconds(sector: Sector, digits: int = 15) -> float:
    """Return how long it takes to solve a sector."""
    count, route = _count(sector), batch_route_for(sector)
    seconds = route.sector_seconds(sector, count) if route else count * state_seconds(sector)
    if digits > MAX_QUICK_DIGITS:
        seconds += count * _in_balls_seconds(sector, digits, state_seconds(sector, digits))
    return seconds


def state_seconds(sector: Sector, digits: int = 15) -> float:
    """Return the mean cost of one solution of a sector, among those with the most magnons."""
    chain, magnons = sector.chain, sector.most_magnons()
    real, other = (_seconds(Request(chain, magnons, is_real), digits) for is_real in (True, False))
    if sector.partitions is not None:
        return real if len(sector.partitions[0]) == magnons else other
    if real == other:
        return real
    share = comb(chain.length - magnons, magnons) / sector.of_shape(sector.shapes()[-1]).count()
    return real if share == 1 else share * real + (1 - share) * other


def proof_seconds(sector: Sector, bits: int = 53) -> float:
    """Return how long it takes to certify a sector that is solved."""
    digits, total = int(bits * log10(2)), 0.0
    for part in sector.by_shape():
        magnons, whole = part.most_magnons(), Sector(part.chain, shape=part.shape)
        alone = _one_proof_seconds(sector.chain, magnons, bits)
        if bits > MAX_GUESSED_BITS:
            alone += state_seconds(whole, digits)
        elif sector.length > MAX_WRONSKIAN_LENGTH and magnons:
            # A state is solved again if two doubles do not show the deviations of its strings.
            alone += state_seconds(whole) * min(1, magnons / 16) ** 2
        total += _count(part) * _in_balls_seconds(part, digits, alone)
    return total


def part_size(sector: Sector) -> int:
    """Return the most solutions in one unit of work; it does not depend on the number of jobs."""
    route = batch_route_for(sector)
    return route.part_sizes(sector)[0] if route else affordable_size(sector, 32)


def affordable_size(sector: Sector, most: int, digits: int = 15) -> int:
    """Return up to ``most``: how many solutions python-flint does between two steps of progress."""
    each = estimated_seconds(sector, digits) / _count(sector)
    return max(1, min(most, int(1 / each)))


def neighbours(sector: Sector) -> int:
    """Return how many solutions are solved together when only one of them is asked for."""
    route = batch_route_for(sector)
    return route.part_sizes(sector)[1] if route else 1


def is_solvable(sector: Sector, digits: int = 15, seconds: float = MAX_SECONDS) -> bool:
    """Return whether one run can finish a sector in that time."""
    count = sector.count()
    return count == 1 or (count <= MAX_SOLUTIONS and estimated_seconds(sector, digits) <= seconds)


def is_quick(chain: Chain, word: str, seconds: float) -> bool:
    """Return whether a word can be solved by itself in that time."""
    request = Request.of(chain, word)
    is_presumed = any(not route.follows for route in routes_for(request))
    return is_presumed or _seconds(request, 15) < seconds


def fits_catalogue(sector: Sector) -> bool:
    """Return whether a catalogue can hold a sector."""
    is_small = sector.count() <= MAX_CATALOGUE_SOLUTIONS and sector.length <= MAX_CATALOGUE_LENGTH
    return is_small and sector.partitions is None


def smaller_requests(sector: Sector) -> str:
    """Return what can be asked for in place of a sector that is too large."""
    return (
        f"{'one shape' if sector.chain.su > 2 else 'few magnons'}, one configuration or one state"
    )


def check_solvable(sector: Sector, digits: int = 15) -> None:
    r"""
    Raise a ``TooLargeError`` if a sector cannot be finished in one run.

    EXAMPLES::

        sage: from sage_bethe_rc.solver.costs import check_solvable
        sage: from sage_bethe_rc.model.sectors import Sector
        sage: check_solvable(Sector.checked(26))
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.TooLargeError: length 26 has 10,400,600 solutions, too many to solve in one run: write a catalogue, or ask for few magnons, one configuration or one state
    """
    if not is_solvable(sector, digits):
        less = smaller_requests(sector)
        advice = f"ask for {less}"
        if is_solvable(sector):
            advice = f"ask for fewer digits, {less}"
        elif fits_catalogue(sector):
            advice = f"write a catalogue, or {advice}"
        has = f"{sector} has {counted(sector.count(), 'solution')}"
        raise TooLargeError(f"{has}, too many to solve in one run: {advice}")
    check_reachable(sector.chain, sector.unrank(sector.count() - 1))


def check_certifiable(sector: Sector, bits: int = 53, share: float = 1) -> None:
    r"""
    Raise a ``TooLargeError`` if certifying ``sector``, or a share, to ``bits`` would take too long.

    EXAMPLES::

        sage: from sage_bethe_rc.solver.costs import check_certifiable
        sage: from sage_bethe_rc.model.sectors import Sector
        sage: check_certifiable(Sector.checked(18))
        sage: check_certifiable(Sector.checked(28))
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.TooLargeError: certifying the 40,116,600 solutions of length 28 would take over 2 hours of one core; ask for one number of magnons, one configuration or one state
    """
    features.FULL_CERTIFICATES.require(sector.chain, "the certificate of a whole sector")
    if _is_provable(sector, bits, share):
        return
    advice = "one state"
    if _is_provable(sector, 53) or sector.count() == 1:
        advice = "fewer digits"
    elif sector.shape is None:
        advice = "one number of magnons, one configuration or one state"
    elif sector.partitions is None:
        advice = "one configuration or one state"
    raise TooLargeError(
        f"certifying the {counted(sector.count(), 'solution')} of {sector} would take over "
        f"{MAX_PROOF_HOURS} hours of one core; ask for {advice}"
    )


def check_state_cost(chain: Chain, magnons: int, bits: int) -> None:
    r"""
    Raise a ``TooLargeError`` if the proof for one state would take too long.

    EXAMPLES::

        sage: from sage_bethe_rc.solver.costs import check_state_cost
        sage: from sage_bethe_rc import Chain
        sage: check_state_cost(Chain(1000), 500r, 3330r)
    """
    if _one_proof_seconds(chain, magnons, bits) > 3600 * MAX_PROOF_HOURS:
        raise TooLargeError(
            f"certifying {magnons} roots to {bits} bits would take over {MAX_PROOF_HOURS} hours; "
            "ask for fewer digits"
        )


def _is_provable(sector: Sector, bits: int, share: float = 1) -> bool:
    return share * proof_seconds(sector, bits) <= 3600 * MAX_PROOF_HOURS


def _in_balls_seconds(sector: Sector, digits: int, alone: float) -> float:
    """Return the mean cost of a solution in ball arithmetic, if python-flint takes ``alone``."""
    if not is_in_reach(sector.chain, digits):
        return alone
    # Near 32 sites the kernel's balls leave ever more undecided, most of all real roots far out.
    magnons, rows = max(sector.most_magnons(), 3), sector.partitions and sector.partitions[0]
    share = (sector.length / 32) ** 20 * (3 / magnons) ** 2 / (4 if rows and rows[0] > 1 else 1)
    return 5e-7 * sector.length**2 + alone * share


def _one_proof_seconds(chain: Chain, magnons: int, bits: int) -> float:
    is_short = chain.length <= MAX_WRONSKIAN_LENGTH
    size = 1.5e-5 * chain.length**2 if is_short else 3e-5 * magnons**2
    return (0.001 + size) * (1 + (bits / 2000) ** 1.6)


def _seconds(request: Request, digits: int) -> float:
    return next((route.seconds(request, digits) for route in routes_for(request)), inf)


def _count(sector: Sector) -> int:
    """Return the number of solutions, within the range of a float."""
    return min(sector.count(), 10**100)
