r"""
The table of routes from a word to its roots

Each route says which solutions it takes, what they cost, and whether it follows the word. The
path of the difference operator is the general one. The others are faster ways for spins 1/2, and
a test holds each of them to it.

Times are in seconds of one core. They are fitted to measurements, and ``benchmarks/costs.py``
holds them to a factor of 3.

EXAMPLES::

    sage: from sage_bethe_rc import Chain
    sage: from sage_bethe_rc.solver.routes import Request, routes_for
    sage: def names(chain, word):
    ....:     return [route.name for route in routes_for(Request.of(chain, word))]
    sage: names(Chain(32), "12" * 16), names(Chain(3, su=3), "123")
    (['Wronskian path', 'path of the difference operator'], ['path of the difference operator'])
    sage: names(Chain(200), "12" * 100), set(names(Chain(200), "1" * 198 + "22"))
    (['real roots'], {'path of the roots'})
    sage: names(Chain(80), "1122" * 20)
    []
"""

from __future__ import annotations

import logging
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from math import log2
from typing import NamedTuple

import numpy as np
from flint import acb
from numpy.typing import NDArray

from .._support.limits import MAX_OPERATOR_LENGTH
from ..equations.moves import centred_sites, least_gap, moves_of, setting_of
from ..equations.numbers import MAX_ERROR, SHORTCUT, Numbers, route_codes
from ..equations.roots import Roots
from ..errors import ComputationError, PrecisionError, TooLargeError
from ..model.chain import Chain
from ..model.sectors import Sector
from ..model.words import Words, as_words
from ..numerics.balls import sums_of_doubles
from ..numerics.precision import working_at
from . import kernel
from .dilute import MIN_DILUTE_LENGTH, DiluteRefiner, needs_twist
from .kernel import operator_tree, roots_tree, wronskian_tree
from .least_squares import Point
from .operator_path import end_of_path
from .operator_roots import OperatorSolution
from .real_roots import RealSolution, refining_work
from .refining import PolynomialSolution, Solution, numbers_from, reach_of
from .roots_path import approach
from .wronskian_path import MAX_FOLLOWED_LENGTH, WronskianRefiner

#: Up to this length a solution is always reached by following its word.
MAX_LENGTH_WITHOUT_SHORTCUT = 32
#: The most magnons whose roots python-flint follows; the kernel takes more.
MAX_DILUTE_MAGNONS = 8
#: Past this the Wronskian kernel loses too many paths, and the roots are followed instead.
MAX_TREE_LENGTH = 32
#: Past this it loses some, and is slower on few magnons and on words that share few prefixes.
MAX_EASY_TREE_LENGTH = 24
#: Up to here two doubles give the digits: a power of ten is a double, and they fit an int64.
MAX_QUICK_DIGITS = 18

#: The Wronskian kernel takes twists from this times the length, and sites this near their mean.
_GAP_PER_SITE, _FARTHEST = 1 / 18, 3
#: How far Newton's method may move the end of the path of the roots, relatively.
_END_OF_PATH_ERROR = 1e-3

#: For each shape, the positions of its words and their solutions, of which some may be undecided.
ByShape = Iterator[tuple[NDArray[np.intp], Numbers]]

logger = logging.getLogger(__name__)


class Request(NamedTuple):
    """All that the choice of a route for one solution rests on."""

    chain: Chain
    #: The number of roots at level 1.
    magnons: int
    #: Whether no two twos are adjacent; for spins 1/2, whether all rows have length 1.
    is_real: bool = False

    @classmethod
    def of(cls, chain: Chain, word: str) -> Request:
        """Return the request for a word."""
        return cls(chain, len(word) - word.count("1"), "22" not in word)


class Route(ABC):
    """A way to the solution of one word, at any precision."""

    #: One of ``ROUTE_NAMES``.
    name: str
    #: Whether it follows the word. If not, the label of its solution is only presumed.
    follows = True

    @abstractmethod
    def takes(self, request: Request) -> bool:
        """Return whether the route is open to such a solution."""

    @abstractmethod
    def seconds(self, request: Request, digits: int) -> float:
        """Return the mean cost of such a solution."""

    @abstractmethod
    def solution(self, chain: Chain, word: str, careful: bool) -> Solution:
        """Follow a word; with ``careful``, in far shorter steps and from nothing that is known."""

    def careful_name(self) -> str | None:
        """Return the name of the route if it is taken with care; ``None`` if that is no different."""
        return f"careful {self.name}"

    def doubles(self, chain: Chain, word: str) -> Numbers | None:
        """Return one solution in two doubles, if the route has a quicker way to just those."""
        return None


class BatchRoute(Route):
    """A route on which the kernel also follows the words of a sector together."""

    @abstractmethod
    def takes_sector(self, sector: Sector) -> bool:
        """Return whether the route is open to a sector."""

    @abstractmethod
    def sector_seconds(self, sector: Sector, count: int) -> float:
        """Return the cost of a sector that has ``count`` solutions."""

    @abstractmethod
    def part_sizes(self, sector: Sector) -> tuple[int, int]:
        """Return the most solutions in a unit of work: of a whole run, and if one is asked for."""

    @abstractmethod
    def numbers(self, chain: Chain, words: Words) -> ByShape:
        """Follow distinct words."""


@dataclass(frozen=True)
class _NoRoots:
    chain: Chain

    def roots(self, bits: int) -> Roots:
        return Roots(self.chain, ())


class Vacuum(Route):
    """There is nothing to solve."""

    name = "vacuum"

    def takes(self, request: Request) -> bool:
        return request.chain.is_spin_half and not request.magnons

    def seconds(self, request: Request, digits: int) -> float:
        return 1e-4

    def solution(self, chain: Chain, word: str, careful: bool) -> Solution:
        return _NoRoots(chain)

    def careful_name(self) -> str | None:
        return self.name


class RealRoots(Route):
    """Newton's method on the logarithmic equations, from the riggings."""

    name, follows = SHORTCUT, False

    def takes(self, request: Request) -> bool:
        chain, magnons, is_real = request
        is_quickly_followed = magnons <= MAX_DILUTE_MAGNONS and COMPILED_ROOTS.takes(request)
        is_long = chain.length > MAX_LENGTH_WITHOUT_SHORTCUT
        return (
            chain.is_spin_half and is_long and is_real and magnons > 0 and not is_quickly_followed
        )

    def seconds(self, request: Request, digits: int) -> float:
        size = request.magnons * (request.magnons + 12)
        return 0.003 + 1.3e-8 * size * refining_work(digits * log2(10) + 200)

    def solution(self, chain: Chain, word: str, careful: bool) -> Solution:
        return RealSolution(chain, chain.rigged(word)[0])

    def careful_name(self) -> str | None:
        return None


class CompiledRoots(BatchRoute):
    """The roots are followed by the kernel while the sites come together."""

    name = roots_tree.ROUTE

    def takes(self, request: Request) -> bool:
        return request.chain.length > MAX_TREE_LENGTH and self.fits(request)

    def fits(self, request: Request) -> bool:
        """Return whether the kernel can do it, even if another route is better."""
        chain, magnons, _ = request
        return chain.is_spin_half and 0 < magnons <= kernel.limit("MAX_FOLLOWED_ROOTS")

    def takes_sector(self, sector: Sector) -> bool:
        request = Request(sector.chain, sector.most_magnons())
        is_sparse = request.magnons <= MAX_DILUTE_MAGNONS or sector.partitions is not None
        is_long = sector.length > (MAX_EASY_TREE_LENGTH if is_sparse else MAX_TREE_LENGTH)
        return sector.shape is not None and is_long and self.fits(request)

    def seconds(self, request: Request, digits: int) -> float:
        refining = (digits > MAX_QUICK_DIGITS) * _refining_seconds(request.magnons, digits)
        return 0.005 + self._path_seconds(request.chain, request.magnons) + refining

    def sector_seconds(self, sector: Sector, count: int) -> float:
        length, magnons = sector.length, sector.most_magnons()
        each = self._path_seconds(sector.chain, magnons)
        if sector.partitions is None:
            # On shorter chains half of the words are flips, and cost no path.
            return count * each / (2 if length <= 64 else 1)
        longest = sector.partitions[0][0]
        if length % 2 or longest % 2 or DILUTE_ROOTS.takes(Request(sector.chain, magnons)):
            return count * each
        # With its long string centred on 0, one state needs the Wronskian path.
        return count * each + 0.012 * min(longest, 15) ** 2 * min(1, length / 36) ** 8

    def _path_seconds(self, chain: Chain, magnons: int) -> float:
        return 8e-5 + 1.5e-7 * chain.length + 1e-5 * magnons**2.3 * (1 + (magnons / 26) ** 2)

    def part_sizes(self, sector: Sector) -> tuple[int, int]:
        magnons = sector.most_magnons()
        whole = 2048 if magnons <= 5 else 256 if sector.count() > 4096 else 32
        return whole, 64 if magnons <= 8 else 8

    def numbers(self, chain: Chain, words: Words) -> ByShape:
        yield np.arange(len(words)), roots_tree.ends_of(chain, words).numbers

    def doubles(self, chain: Chain, word: str) -> Numbers | None:
        return roots_tree.ends_of(chain, as_words([word])).numbers

    def solution(self, chain: Chain, word: str, careful: bool) -> Solution:
        ends = roots_tree.ends_of(chain, as_words([word]), careful)
        if not ends.reached[0]:
            raise PrecisionError("the compiled path of its roots was lost")
        parts = sums_of_doubles(*(part[0] for part in kernel.outputs_of(ends.numbers)[0]))
        seed = list(map(acb, parts[::2], parts[1::2]))
        with working_at(128):
            if needs_twist(seed):
                request = Request.of(chain, word)
                if WRONSKIAN.takes(request) and not DILUTE_ROOTS.takes(request):
                    raise PrecisionError("the Bethe equations are singular at its end")
                # They cannot be evaluated at a singular pair, only beside it.
                seed = [(root + 1e-6).mid() for root in seed]
        return PolynomialSolution(chain, word, DiluteRefiner(chain, seed, _END_OF_PATH_ERROR))


class DiluteRoots(Route):
    """A few roots on a long chain are followed in python-flint."""

    name = roots_tree.ROUTE

    def takes(self, request: Request) -> bool:
        chain, magnons, _ = request
        is_dilute = chain.length >= MIN_DILUTE_LENGTH and 0 < magnons <= MAX_DILUTE_MAGNONS
        return chain.is_spin_half and is_dilute

    def seconds(self, request: Request, digits: int) -> float:
        return 0.004 * request.magnons**3.2 + _refining_seconds(request.magnons, digits)

    def solution(self, chain: Chain, word: str, careful: bool) -> Solution:
        refiner = DiluteRefiner(chain, approach(word, careful), _END_OF_PATH_ERROR)
        return PolynomialSolution(chain, word, refiner)


class WronskianPath(BatchRoute):
    """`Q` and `P` are followed while sites are added."""

    name = "Wronskian path"

    def takes(self, request: Request) -> bool:
        return request.chain.is_spin_half and request.chain.length <= MAX_FOLLOWED_LENGTH

    def takes_sector(self, sector: Sector) -> bool:
        chain = sector.chain
        if chain.su > 2 or max(chain.boxes) > 1:
            return False
        if chain.is_spin_half:
            return sector.length <= MAX_TREE_LENGTH and bool(kernel.name())
        # A small twist and far sites make the equation too ill conditioned for doubles.
        is_wide = least_gap(setting_of(chain).phases) >= chain.length * _GAP_PER_SITE
        is_near = max(abs(float(site.place)) for site in centred_sites(chain)) <= _FARTHEST
        return is_wide and is_near and sector.length <= MAX_EASY_TREE_LENGTH and bool(kernel.name())

    def seconds(self, request: Request, digits: int) -> float:
        length = request.chain.length
        # The kernel loses ever more paths from 32 sites on, and python-flint finishes those.
        lost = 1 / (2.5 * (40 / length) ** 13 + 0.04 * (64 / length) ** 4)
        path = 0.002 + 2.5e-5 * length**2 + lost + (not kernel.name()) * 0.5 * (length / 32) ** 3.3
        refining = 3.2e-5 * length**2 * (digits / 1000) ** 1.5
        return float(path * min(1, (request.magnons + 2) / 6) + refining)

    def sector_seconds(self, sector: Sector, count: int) -> float:
        each = 5e-5 * (sector.length / 18) ** 2.3 * (1 + (max(0, sector.length - 24) / 3) ** 2)
        # Words of one configuration share few prefixes, and long strings need double-doubles.
        rows = sector.partitions and sector.partitions[0]
        each *= 1 if sector.chain.is_spin_half else 3
        return float(count * each * (3 * (1 + (rows[0] / 5.5) ** 6) if rows else 1))

    def part_sizes(self, sector: Sector) -> tuple[int, int]:
        whole = 512 if sector.length > 28 else 4096 if sector.count() < 10**5 else 8192
        return whole, 1024 if sector.length <= MAX_EASY_TREE_LENGTH else 64

    def numbers(self, chain: Chain, words: Words) -> ByShape:
        for positions, nodes in wronskian_tree.leaves(chain, words):
            if not chain.is_spin_half:
                yield positions, self._general_numbers(words[positions], nodes)
                continue
            some, numbers = words[positions], wronskian_tree.numbers_of(chain, nodes)
            failed = numbers.failures(some)
            # Shorter steps help only a path that jumped; a lost one has had them already.
            if len(strayed := failed[numbers.error[failed] <= MAX_ERROR]):
                ((_, again),) = wronskian_tree.leaves(chain, some[strayed], careful=True)
                numbers.put(strayed, wronskian_tree.numbers_of(chain, again))
                failed = numbers.failures(some)
            is_long = chain.length > MAX_EASY_TREE_LENGTH
            if len(failed) and is_long and COMPILED_ROOTS.fits(Request(chain, nodes.magnons)):
                numbers.put(failed, roots_tree.ends_of(chain, some[failed]).numbers)
            yield positions, numbers

    def _general_numbers(self, words: Words, nodes: wronskian_tree.Nodes) -> Numbers:
        """Find the roots as the general route does, and leave to it what fails."""
        numbers = operator_tree.numbers_at(nodes.chain, words, wronskian_tree.as_points(nodes))
        numbers.route[:] = route_codes(self.name, len(words))
        if len(failed := numbers.failures(words)):
            ((_, again),) = GENERAL.numbers(nodes.chain, words[failed])
            numbers.put(failed, again)
        return numbers

    def solution(self, chain: Chain, word: str, careful: bool) -> Solution:
        return PolynomialSolution(chain, word, WronskianRefiner(chain, word, careful))


class OperatorPath(BatchRoute):
    """The difference operator and its kernel are followed while sites are added."""

    name = operator_tree.ROUTE

    def takes(self, request: Request) -> bool:
        return request.chain.length <= MAX_OPERATOR_LENGTH

    def takes_sector(self, sector: Sector) -> bool:
        return sector.length <= MAX_OPERATOR_LENGTH and bool(kernel.name())

    def seconds(self, request: Request, digits: int) -> float:
        # One word is followed with every care, which costs as much as refining it.
        work, path = self._work(request.chain), 3e-4 if kernel.name() else 1
        return float(0.015 + work * (path + 0.06 + 0.08 * (digits / 1000) ** 1.5))

    def sector_seconds(self, sector: Sector, count: int) -> float:
        chain = sector.chain
        each = (
            3e-4 * self._work(chain) * self._legs(chain) * (1 if sector.partitions is None else 4)
        )
        # Past this many boxes, or with roots far out, python-flint has to refine ever more of them.
        is_refined = sum(chain.boxes) > 44 or sum(chain.boxes) * log2(reach_of(chain)) > 90
        return count * (each + is_refined * self.seconds(Request(chain, 0), 15))

    def _work(self, chain: Chain) -> float:
        """It goes by the unknowns."""
        return ((sum(chain.boxes) + (chain.su - 1) * len(chain.paths.rows)) / 40) ** 3

    def _legs(self, chain: Chain) -> float:
        """Return the work of a word in a sector, over that of as many spins with no twist."""
        turns = any(move.turns for move in moves_of(chain))
        return 1 + chain.is_twisted + 2 * turns + 3 * chain.has_rectangles

    def part_sizes(self, sector: Sector) -> tuple[int, int]:
        boxes = sum(sector.chain.boxes)
        # A part has a batch for each shape, and small batches are slow.
        whole = min(max(sector.count() // 4, 4096), 16384) if boxes <= 32 else 256
        return whole, 512 if boxes <= 24 else 1

    def numbers(self, chain: Chain, words: Words, careful: bool = False) -> ByShape:
        for positions, ends in operator_tree.ends_by_shape(chain, words, careful):
            some = words[positions]
            numbers = operator_tree.numbers_at(chain, some, ends)
            for index in np.flatnonzero(ends.arrived & ~(numbers.error <= MAX_ERROR)).tolist():
                logger.debug("python-flint refines the word %s", some[index].decode())
                solution = OperatorSolution(chain, Point(ends.layout, ends.values(index)))
                with suppress(ComputationError):
                    numbers.put([index], numbers_from(solution.roots, chain, self.name))
            yield positions, numbers

    def doubles(self, chain: Chain, word: str) -> Numbers | None:
        if not kernel.name():
            return None
        return next(self.numbers(chain, as_words([word]), careful=True))[1]

    def solution(self, chain: Chain, word: str, careful: bool) -> Solution:
        return OperatorSolution(chain, end_of_path(chain, word, careful))

    def careful_name(self) -> str | None:
        return self.name


COMPILED_ROOTS, DILUTE_ROOTS = CompiledRoots(), DiluteRoots()
WRONSKIAN, GENERAL = WronskianPath(), OperatorPath()
#: From the cheapest to the surest.
ROUTES: tuple[Route, ...] = (
    Vacuum(),
    RealRoots(),
    COMPILED_ROOTS,
    DILUTE_ROOTS,
    WRONSKIAN,
    GENERAL,
)


def routes_for(request: Request) -> list[Route]:
    """Return the routes that are open to a solution, in the order in which to try them."""
    return [route for route in ROUTES if route.takes(request)]


def batch_route_for(sector: Sector) -> BatchRoute | None:
    r"""
    Return the route on which the words of a sector are followed together, if there is one.

    EXAMPLES::

        sage: from sage_bethe_rc import Sector
        sage: from sage_bethe_rc.solver.routes import batch_route_for
        sage: batch_route_for(Sector.checked(100)) is None
        True
    """
    routes = (route for route in ROUTES if isinstance(route, BatchRoute))
    return next((route for route in routes if route.takes_sector(sector)), None)


def check_reachable(chain: Chain, word: str) -> None:
    r"""
    Raise a :class:`~sage_bethe_rc.errors.TooLargeError` if no route is open to a word.

    EXAMPLES::

        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.solver.routes import check_reachable
        sage: check_reachable(Chain(64), "1122" * 16)
        sage: check_reachable(Chain(68), "1122" * 17)
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.TooLargeError: a state of 68 sites with 34 magnons and a row longer than 1 is out of reach: ask for at most 64 sites, at most ... magnons, or only rows of length 1
    """
    if not routes_for(request := Request.of(chain, word)):
        most = max(kernel.limit("MAX_FOLLOWED_ROOTS"), MAX_DILUTE_MAGNONS)
        raise TooLargeError(
            f"a state of {chain.length} sites with {request.magnons} magnons and a row longer than "
            f"1 is out of reach: ask for at most {MAX_FOLLOWED_LENGTH} sites, at most {most} "
            "magnons, or only rows of length 1"
        )


def _refining_seconds(magnons: int, digits: int) -> float:
    """Return what Newton's method on the Bethe equations costs."""
    return float(0.001 + magnons**2 * (1.5e-4 + 3.5e-4 * (digits / 1000) ** 1.5))
