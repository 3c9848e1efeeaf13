r"""
What work costs, so that hopeless requests are refused at once

Times are in seconds of one core. The formulas are fitted to measurements, and
``benchmarks/costs.py`` holds them to a factor of 3.

EXAMPLES::

    sage: from sage_bethe_rc.costs import check_solvable, estimated_seconds, part_size, state_seconds
    sage: from sage_bethe_rc.model.sectors import Sector
    sage: 1 < estimated_seconds(Sector.checked(20)) < estimated_seconds(Sector.checked(22))
    True
    sage: state_seconds(200r, 2r) < 0.01 < state_seconds(64r, 30r)
    True
    sage: check_solvable(Sector.checked(60, 1)); part_size(Sector.checked(100, 2)) >= 32
    True
    sage: check_solvable(Sector.checked(60))
    Traceback (most recent call last):
    ...
    sage_bethe_rc.errors.TooLargeError: length 60 has 118,264,581,564,861,424 solutions, too many to solve in one run: ask for few magnons, one configuration or one state
"""

from __future__ import annotations

from math import comb, log2, log10

from .errors import TooLargeError
from .model.chain import Chain
from .model.sectors import Sector
from .model.words import count_words
from .solver import kernel
from .solver.kernel.proofs import is_in_reach
from .solver.nested import branches
from .solver.real_roots import refining_work
from .solver.routes import (
    check_reachable,
    follows_roots,
    has_shortcut,
    is_dilute,
    is_within_reach,
    uses_compiled_roots,
    uses_shortcut,
    uses_tree,
)
from .wording import counted

#: All of 24 sites fits.
MAX_SOLUTIONS = 3_000_000
MAX_SECONDS = 4 * 3600
MAX_PROOF_HOURS = 2
#: A catalogue is for sectors that a cluster can finish; all of 32 sites fits.
MAX_CATALOGUE_SOLUTIONS, MAX_CATALOGUE_LENGTH = 10**9, 40

#: Up to here two doubles give the digits: a power of ten is a double, and they fit an int64.
MAX_QUICK_DIGITS = 18
#: Past this many bits a batch's roots are no help to a proof, and each word is solved again.
MAX_GUESSED_BITS = 200
#: Longer chains are certified from the Bethe equations, whose cost hardly depends on the length.
MAX_WRONSKIAN_LENGTH = 24


def estimated_seconds(sector: Sector, digits: int = 15) -> float:
    """Return how long it takes to solve a sector."""
    if not sector.chain.is_plain:
        return min(sector.count(), 10**100) * _nested_seconds(sector, digits)
    length, magnons = sector.length, sector.magnon_range()[-1]
    rows, count = sector.configuration, min(sector.count(), 10**100)
    is_real = None if rows is None else len(rows) == magnons
    once = 0.0
    if follows_roots(sector):
        # On shorter chains half of the words are flips, and cost no path.
        each = _root_path_seconds(length, magnons) / (2 if rows is None and length <= 64 else 1)
        if rows and length % 2 == 0 and rows[0] % 2 == 0 and not is_dilute(length, magnons):
            # With its long string centred on 0, one state needs the Wronskian path.
            once = 0.012 * min(rows[0], 15) ** 2 * min(1, length / 36) ** 8
    elif uses_tree(length):
        each = 5e-5 * (length / 18) ** 2.3 * (1 + (max(0, length - 24) / 3) ** 2)
        # Words of one configuration share few prefixes, and long strings need double-doubles.
        each *= 3 * (1 + (rows[0] / 5.5) ** 6) if rows else 1
    else:
        each = state_seconds(length, magnons, is_real)
    if digits > MAX_QUICK_DIGITS:
        alone = state_seconds(length, magnons, is_real, digits)
        each += _in_balls_seconds(sector, digits, alone)
    return once + count * each


def state_seconds(
    length: int, magnons: int, is_real: bool | None = None, digits: int = 15
) -> float:
    """Return the mean cost of one state; ``is_real`` says whether all rows have length 1."""
    if not magnons:
        return 1e-4
    followed = _followed_seconds(length, magnons, digits)
    if not uses_shortcut(length, magnons):
        return followed
    real_share = comb(length - magnons, magnons) / count_words(length, magnons)
    if is_real is not None:
        real_share = float(is_real)
    real = 0.003 + 1.3e-8 * magnons * (magnons + 12) * refining_work(digits * log2(10) + 200)
    return real_share * real + (1 - real_share) * followed


def proof_seconds(sector: Sector, bits: int = 53) -> float:
    """Return how long it takes to certify a sector that is solved."""
    length, digits, total = sector.length, int(bits * log10(2)), 0.0
    for magnons in sector.magnon_range():
        alone = _one_proof_seconds(length, magnons, bits)
        if bits > MAX_GUESSED_BITS:
            alone += state_seconds(length, magnons, digits=digits)
        elif length > MAX_WRONSKIAN_LENGTH:
            # A state is solved again if two doubles do not show the deviations of its strings.
            alone += state_seconds(length, magnons) * min(1, magnons / 16) ** 2
        level = sector.level(magnons)
        total += min(level.count(), 10**100) * _in_balls_seconds(level, digits, alone)
    return total


def part_size(sector: Sector) -> int:
    """Return the most solutions in one unit of work; it does not depend on the number of jobs."""
    if not sector.chain.is_plain:
        is_quick = branches.is_on() and sum(sector.chain.boxes) <= 32
        # A part has a batch for each shape, and small batches are slow.
        return min(max(sector.count() // 4, 4096), 16384) if is_quick else 256
    if follows_roots(sector):
        return 2048 if sector.magnon_range()[-1] <= 5 else 256 if sector.count() > 4096 else 32
    if not uses_tree(sector.length):
        return affordable_lines(sector, 32)
    return 512 if sector.length > 28 else 4096 if sector.count() < 10**5 else 8192


def affordable_lines(sector: Sector, most: int, digits: int = 15) -> int:
    """Return up to ``most``: how many solutions python-flint does between two steps of progress."""
    each = estimated_seconds(sector, digits) / min(sector.count(), 10**100)
    return max(1, min(most, int(1 / each)))


def neighbours(sector: Sector) -> int:
    """Return how many solutions are solved together when only one of them is asked for."""
    if not sector.chain.is_plain:
        return 512 if branches.is_on() and sum(sector.chain.boxes) <= 24 else 1
    if follows_roots(sector):
        return 64 if sector.magnon_range()[-1] <= 8 else 8
    if not uses_tree(sector.length):
        return 1
    return 1024 if sector.length <= 24 else 64


def is_solvable(sector: Sector, digits: int = 15, seconds: float = MAX_SECONDS) -> bool:
    """Return whether one run can finish a sector in that time."""
    count = sector.count()
    return count == 1 or (count <= MAX_SOLUTIONS and estimated_seconds(sector, digits) <= seconds)


def is_quick(chain: Chain, word: str, seconds: float) -> bool:
    """Return whether a word can be solved by itself in that time."""
    if not chain.is_plain:
        # One word is followed with every care, which costs as much as refining it.
        return _nested_seconds(Sector(chain), MAX_QUICK_DIGITS + 1) < seconds
    size = chain.length, chain.magnons(word)
    return has_shortcut(word) or (is_within_reach(*size) and state_seconds(*size) < seconds)


def fits_catalogue(sector: Sector) -> bool:
    """Return whether a catalogue can hold a sector."""
    is_small = sector.count() <= MAX_CATALOGUE_SOLUTIONS and sector.length <= MAX_CATALOGUE_LENGTH
    return is_small and sector.configuration is None


def smaller_requests(sector: Sector) -> str:
    """Return what can be asked for in place of a sector that is too large."""
    return (
        f"{'one shape' if sector.chain.su > 2 else 'few magnons'}, one configuration or one state"
    )


def check_solvable(sector: Sector, digits: int = 15) -> None:
    r"""
    Raise a ``TooLargeError`` if a sector cannot be finished in one run.

    EXAMPLES::

        sage: from sage_bethe_rc.costs import check_solvable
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
    if sector.chain.is_plain:
        check_reachable(sector.unrank(sector.count() - 1))


def check_certifiable(sector: Sector, bits: int = 53, share: float = 1) -> None:
    r"""
    Raise a ``TooLargeError`` if certifying ``sector``, or a share, to ``bits`` would take too long.

    EXAMPLES::

        sage: from sage_bethe_rc.costs import check_certifiable
        sage: from sage_bethe_rc.model.sectors import Sector
        sage: check_certifiable(Sector.checked(18))
        sage: check_certifiable(Sector.checked(28))
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.TooLargeError: certifying the 40,116,600 solutions of length 28 would take over 2 hours of one core; ask for one number of magnons, one configuration or one state
    """
    sector.chain.require_plain("the certificate of a whole sector")
    if _is_provable(sector, bits, share):
        return
    advice = "one state"
    if _is_provable(sector, 53) or sector.count() == 1:
        advice = "fewer digits"
    elif sector.magnons is None:
        advice = "one number of magnons, one configuration or one state"
    elif sector.configuration is None:
        advice = "one configuration or one state"
    raise TooLargeError(
        f"certifying the {counted(sector.count(), 'solution')} of {sector} would take over "
        f"{MAX_PROOF_HOURS} hours of one core; ask for {advice}"
    )


def check_state_cost(length: int, magnons: int, bits: int) -> None:
    r"""
    Raise a ``TooLargeError`` if the proof for one state would take too long.

    EXAMPLES::

        sage: from sage_bethe_rc.costs import check_state_cost
        sage: check_state_cost(1000r, 500r, 3330r)
    """
    if _one_proof_seconds(length, magnons, bits) > 3600 * MAX_PROOF_HOURS:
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
    magnons, rows = max(sector.magnon_range()[-1], 3), sector.configuration
    share = (sector.length / 32) ** 20 * (3 / magnons) ** 2 / (4 if rows and rows[0] > 1 else 1)
    return 5e-7 * sector.length**2 + alone * share


def _followed_seconds(length: int, magnons: int, digits: int) -> float:
    """Return the mean cost of following one word, and of refining its end."""
    thousands = (digits / 1000) ** 1.5
    refining = 0.001 + magnons**2 * (1.5e-4 + 3.5e-4 * thousands)
    if uses_compiled_roots(length, magnons):
        return 0.005 + _root_path_seconds(length, magnons) + (digits > MAX_QUICK_DIGITS) * refining
    if is_dilute(length, magnons):
        return 0.004 * magnons**3.2 + refining
    return _wronskian_seconds(length) * min(1, (magnons + 2) / 6) + 3.2e-5 * length**2 * thousands


def _one_proof_seconds(length: int, magnons: int, bits: int) -> float:
    size = 1.5e-5 * length**2 if length <= MAX_WRONSKIAN_LENGTH else 3e-5 * magnons**2
    return (0.001 + size) * (1 + (bits / 2000) ** 1.6)


def _nested_seconds(sector: Sector, digits: int) -> float:
    """Return the mean cost of a solution of another spin or rank; it goes by the unknowns."""
    chain = sector.chain
    size = (sum(chain.boxes) + (chain.su - 1) * chain.length) / 40
    each = (
        3e-4 * size**3 * (1 if sector.configuration is None else 4) if branches.is_on() else size**3
    )
    # Past this many boxes python-flint has to refine ever more of them.
    is_refined = digits > MAX_QUICK_DIGITS or sum(chain.boxes) > 44
    return each + is_refined * (0.015 + size**3 * (0.06 + 0.08 * (digits / 1000) ** 1.5))


def _root_path_seconds(length: int, magnons: int) -> float:
    return 8e-5 + 1.5e-7 * length + 1e-5 * magnons**2.3 * (1 + (magnons / 26) ** 2)


def _wronskian_seconds(length: int) -> float:
    """Return the mean cost of the Wronskian path, as fitted to measurements."""
    # The kernel loses ever more paths from 32 sites on, and python-flint finishes those.
    seconds = (
        0.002 + 2.5e-5 * length**2 + 1 / (2.5 * (40 / length) ** 13 + 0.04 * (64 / length) ** 4)
    )
    return seconds if kernel.name() else seconds + 0.5 * (length / 32) ** 3.3
