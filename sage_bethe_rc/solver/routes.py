r"""
The ways to the solution of a word, from the cheapest to the surest

EXAMPLES::

    sage: from sage_bethe_rc.solver.routes import routes_to
    sage: [route.name for route in routes_to("12" * 16)]
    ['Wronskian path', 'careful Wronskian path']
    sage: [route.name for route in routes_to("12" * 100)]
    ['real roots']
    sage: {route.name for route in routes_to("1" * 198 + "22")}
    {'careful path of the roots', 'path of the roots'}
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from flint import acb

from ..errors import PrecisionError, TooLargeError
from ..model.kkr import rigged_of_word
from ..model.sectors import Sector
from ..model.words import as_words, magnons_of
from ..numerics.precision import working_at
from ..roots.enclosures import Roots
from ..roots.numbers import SHORTCUT
from . import kernel, sparse
from .dilute import MIN_DILUTE_LENGTH, DiluteRefiner, needs_twist
from .from_polynomial import PolynomialSolution, Solution
from .paths import MAX_FOLLOWED_LENGTH, WronskianRefiner
from .real_roots import RealSolution
from .root_tracker import approach

#: Up to this length a solution is always reached by following its word.
MAX_LENGTH_WITHOUT_SHORTCUT = 32
#: The most magnons whose roots python-flint follows; the compiled path takes more.
MAX_DILUTE_MAGNONS = 8

#: Past this the Wronskian kernel loses too many paths, and the roots are followed instead.
MAX_TREE_LENGTH = 32
#: Past this it loses some, and is slower on few magnons and on words that share few prefixes.
MAX_EASY_TREE_LENGTH = 24

#: How far Newton's method may move the end of the path of the roots, relatively.
_END_OF_PATH_ERROR = 1e-3


@dataclass(frozen=True)
class Route:
    """One way to the solution of a word."""

    name: str
    solution_of: Callable[[str], Solution]


def routes_to(word: str, careful: bool = False) -> list[Route]:
    r"""
    Return the routes that are open to a ballot word, in the order in which to try them.

    With ``careful``, return only the careful paths, if there are any.

    EXAMPLES::

        sage: from sage_bethe_rc.solver.routes import routes_to
        sage: [route.name for route in routes_to("12" * 16, careful=True)]
        ['careful Wronskian path']
        sage: routes_to("1122" * 20)
        []
    """
    length, magnons = len(word), magnons_of(word)
    if not magnons:
        return [Route("vacuum", _vacuum)]
    shortcuts, paths = [], []
    if has_shortcut(word):
        shortcuts.append(Route(SHORTCUT, _real_solution))
    if uses_compiled_roots(length, magnons):
        paths.append(("path of the roots", _by_compiled_path_of_roots))
    if is_dilute(length, magnons):
        paths.append(("path of the roots", _by_path_of_roots))
    if length <= MAX_FOLLOWED_LENGTH:
        paths.append(("Wronskian path", _by_wronskian_path))
    quick = [Route(name, partial(follow, careful=False)) for name, follow in paths]
    slow = [Route(f"careful {name}", partial(follow, careful=True)) for name, follow in paths]
    return slow if careful and slow else shortcuts + quick + slow


def is_within_reach(length: int, magnons: int) -> bool:
    r"""
    Return whether a solution with strings can be solved.

    EXAMPLES::

        sage: from sage_bethe_rc.solver.routes import is_within_reach
        sage: is_within_reach(64, 32), is_within_reach(100, 50)
        (True, False)
    """
    return length <= MAX_FOLLOWED_LENGTH or magnons <= _most_magnons()


def _most_magnons() -> int:
    return max(sparse.most_magnons(), MAX_DILUTE_MAGNONS)


def check_reachable(word: str) -> None:
    r"""
    Raise a :class:`~sage_bethe_rc.errors.TooLargeError` if a ballot word is past the limits.

    EXAMPLES::

        sage: from sage_bethe_rc.solver.routes import check_reachable
        sage: check_reachable("1122" * 16)
        sage: check_reachable("1122" * 17)
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.TooLargeError: a state of 68 sites with 34 magnons and a row longer than 1 is out of reach: ask for at most 64 sites, at most ... magnons, or only rows of length 1
    """
    length, magnons = len(word), magnons_of(word)
    if is_within_reach(length, magnons) or has_only_short_rows(word):
        return
    raise TooLargeError(
        f"a state of {length} sites with {magnons} magnons and a row longer than 1 is out of "
        f"reach: ask for at most {MAX_FOLLOWED_LENGTH} sites, at most {_most_magnons()} "
        "magnons, or only rows of length 1"
    )


def uses_tree(length: int) -> bool:
    r"""
    Return whether many words of this length are followed together, by the kernel.

    EXAMPLES::

        sage: from sage_bethe_rc.solver.routes import uses_tree
        sage: uses_tree(100)
        False
    """
    return length <= MAX_TREE_LENGTH and kernel.in_use(length)


def uses_compiled_roots(length: int, magnons: int) -> bool:
    """Return whether a word is first followed by the compiled path of the roots."""
    return length > MAX_TREE_LENGTH and sparse.in_use(magnons)


def follows_roots(sector: Sector) -> bool:
    r"""
    Return whether the words of a sector are followed together, by the compiled path of the roots.

    EXAMPLES::

        sage: from sage_bethe_rc.model.sectors import Sector
        sage: from sage_bethe_rc.solver.routes import follows_roots
        sage: follows_roots(Sector.checked(28))
        False
    """
    if not sector.chain.is_plain or sector.magnons is None:
        return False
    if sector.magnons <= MAX_DILUTE_MAGNONS or sector.configuration is not None:
        return sector.length > MAX_EASY_TREE_LENGTH and sparse.in_use(sector.magnons)
    return uses_compiled_roots(sector.length, sector.magnons)


def uses_shortcut(length: int, magnons: int) -> bool:
    """Return whether a state whose rows all have length 1 is sought without following its word."""
    is_quickly_followed = magnons <= MAX_DILUTE_MAGNONS and uses_compiled_roots(length, magnons)
    return length > MAX_LENGTH_WITHOUT_SHORTCUT and magnons > 0 and not is_quickly_followed


def has_shortcut(word: str) -> bool:
    """Return whether the solution of a word is first sought without following the word."""
    return has_only_short_rows(word) and uses_shortcut(len(word), magnons_of(word))


def is_dilute(length: int, magnons: int) -> bool:
    r"""
    Return whether the chain is so long, and the magnons so few, that the roots are followed alone.

    EXAMPLES::

        sage: from sage_bethe_rc.solver.routes import is_dilute
        sage: is_dilute(200r, 6r), is_dilute(200r, 9r), is_dilute(32r, 2r)
        (True, False, False)
    """
    return length >= MIN_DILUTE_LENGTH and magnons <= MAX_DILUTE_MAGNONS


def has_only_short_rows(word: str) -> bool:
    r"""
    Return whether all rows of the label have length 1, which is when no two twos are adjacent.

    EXAMPLES::

        sage: from sage_bethe_rc.solver.routes import has_only_short_rows
        sage: has_only_short_rows("11212"), has_only_short_rows("11221")
        (True, False)
    """
    return "22" not in word


@dataclass(frozen=True)
class _Vacuum:
    length: int

    def roots(self, bits: int) -> Roots:
        return Roots(self.length, ())


def _vacuum(word: str) -> Solution:
    return _Vacuum(len(word))


def _real_solution(word: str) -> Solution:
    return RealSolution(len(word), rigged_of_word(word))


def _by_compiled_path_of_roots(word: str, careful: bool) -> Solution:
    ends = sparse.ends_of(as_words([word]), careful)
    if not ends.reached[0]:
        raise PrecisionError("the compiled path of its roots was lost")
    parts = ends.numbers.phases.roots[0].tolist(), ends.numbers.roots_low[0].tolist()
    with working_at(128):
        seed = [(acb(high) + acb(low)).mid() for high, low in zip(*parts)]
        if needs_twist(seed):
            if not is_dilute(len(word), len(seed)) and len(word) <= MAX_FOLLOWED_LENGTH:
                raise PrecisionError("the Bethe equations are singular at its end")
            # They cannot be evaluated at a singular pair, only beside it.
            seed = [(root + 1e-6).mid() for root in seed]
    return PolynomialSolution(word, DiluteRefiner(len(word), seed, _END_OF_PATH_ERROR))


def _by_path_of_roots(word: str, careful: bool) -> Solution:
    seed = approach(word, careful)
    return PolynomialSolution(word, DiluteRefiner(len(word), seed, _END_OF_PATH_ERROR))


def _by_wronskian_path(word: str, careful: bool) -> Solution:
    return PolynomialSolution(word, WronskianRefiner(word, careful))
