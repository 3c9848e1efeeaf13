r"""
From words to checked solutions

Compiled code tries every word: the Wronskian kernel on short chains, and the path of the roots
on long ones. A word that is lost, or that fails a check, is followed again with more care, and
last in python-flint.

EXAMPLES::

    sage: from sage_bethe_rc.model.sectors import Sector
    sage: from sage_bethe_rc.spectrum.parts import solve_part
    sage: [batch.energy.round(9r).tolist() for batch in solve_part(next(Sector.checked(4).parts(9)))]
    [[0.0], [-1.0, -2.0, -1.0], [-1.0, -3.0]]
"""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ..batch import Batch
from ..errors import PrecisionError, SolveError
from ..model.chain import Chain
from ..model.sectors import Part, Sector
from ..model.words import Words, as_words
from ..numerics.precision import one_at_a_time, with_enough_bits
from ..riggings.level_phases import level_phases_of
from ..riggings.quantum_numbers import phases_of
from ..roots.numbers import NESTED_PATH, Numbers
from ..solver import sparse
from ..solver.from_polynomial import deviation_bits
from ..solver.kernel.roots import numbers_of
from ..solver.kernel.tree import comes_before_flip, leaves
from ..solver.nested import branches
from ..solver.nested.leaf_roots import kernel_numbers
from ..solver.nested.legs import point_of
from ..solver.nested.level_solution import LevelSolution, solution_of
from ..solver.routes import (
    MAX_EASY_TREE_LENGTH,
    check_reachable,
    follows_roots,
    has_shortcut,
    uses_compiled_roots,
    uses_tree,
)
from ..solver.states import roots_of, route_of
from .distinct import coinciding, fingerprints, require_distinct

#: The error that a solution may have, so that its doubles are right.
_MAX_ERROR = 1e-17

logger = logging.getLogger(__name__)


def solve_word(word: str, chain: Chain | None = None) -> Batch:
    r"""
    Return the batch of one word, by default on the chain of spins 1/2.

    EXAMPLES::

        sage: from sage_bethe_rc.spectrum.parts import solve_word
        sage: solve_word("1212").phases.twice_j.tolist()
        [[1, -1]]
    """
    chain = chain or Chain(len(word))
    word = chain.checked_word(word)
    words = as_words([word])
    if chain.is_plain:
        check_reachable(word)
    if (
        chain.is_plain
        and uses_compiled_roots(chain.length, chain.magnons(word))
        and not has_shortcut(word)
    ):
        return Batch.of(words, _completed(words, sparse.ends_of(words).numbers))
    if not chain.is_plain and branches.is_on():
        ((_, numbers),) = _by_nested_kernel(chain, words, careful=True)
        return Batch.of(words, numbers)
    return Batch.of(words, _numbers_alone(chain, word))


def solve_part(part: Part, by_flip: bool = False) -> list[Batch]:
    r"""
    Return the solutions of a part, in its order: a batch for each number of magnons.

    With ``by_flip``, return those that do not come after their flips, and then the flips,
    which cost no path. All parts of a sector still give each solution once.

    EXAMPLES::

        sage: from sage_bethe_rc.model.sectors import Sector
        sage: from sage_bethe_rc.spectrum.parts import solve_part
        sage: part = next(Sector.checked(4, 1).parts(9))
        sage: solve_part(part, by_flip=True)[0].words.tolist()
        [b'1112', b'1121', b'1211']
    """
    chain, words = part.sector.chain, part.words()
    if by_flip:
        words = words[comes_before_flip(words, chain.flips(words))]
    batches = []
    for some_words, numbers in _solved(words, part.sector):
        if by_flip:
            flips = chain.flips(some_words)
            is_new = flips != some_words
            some_words = np.concatenate([some_words, flips[is_new]])
            numbers = Numbers.joined([numbers, numbers.take(is_new).flipped()])
        batches.append(Batch.of(some_words, numbers))
    return batches


def solve_again(words: Words, chain: Chain) -> Batch:
    r"""
    Return words with equally many twos, whose solutions coincided, solved with every care.

    EXAMPLES::

        sage: from sage_bethe_rc.model.words import as_words
        sage: from sage_bethe_rc.spectrum.parts import solve_again
        sage: from sage_bethe_rc import Chain
        sage: solve_again(as_words(["1122", "1122"]), Chain(4))
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.SolveError: the paths of the words 1122 and 1122 end at the same solution
    """
    texts = [chain.checked_word(word.decode()) for word in words.tolist()]
    numbers = Numbers.joined([_numbers_alone(chain, word, careful=True) for word in texts])
    require_distinct(words, fingerprints(numbers.phases.roots))
    return Batch.of(words, numbers)


def _solved(words: Words, sector: Sector) -> Iterator[tuple[Words, Numbers]]:
    """Yield the words of each number of magnons, with their checked solutions."""
    if not len(words):
        return
    chain = sector.chain
    solve: Callable[[Words], Iterator[tuple[NDArray[np.intp], Numbers]]]
    if follows_roots(sector):
        solve = _by_roots
    elif chain.is_plain:
        solve = _by_kernel if uses_tree(chain.length) else partial(_by_flint, chain)
    else:
        solve = partial(_by_nested_kernel if branches.is_on() else _by_flint, chain)
    for positions, numbers in solve(words):
        some_words = words[positions]
        twins = coinciding(fingerprints(numbers.phases.roots))
        if len(twins):
            numbers.put(twins, solve_again(some_words[twins], chain))
            require_distinct(some_words, fingerprints(numbers.phases.roots))
        yield some_words, numbers


def _by_kernel(words: Words) -> Iterator[tuple[NDArray[np.intp], Numbers]]:
    for positions, nodes in leaves(words):
        some_words, numbers = words[positions], numbers_of(nodes)
        failed = _failures(some_words, numbers)
        # Shorter steps help only a path that jumped; a lost one has had them already.
        strayed = failed[numbers.error[failed] <= _MAX_ERROR]
        if len(strayed):
            ((_, again),) = leaves(some_words[strayed], careful=True)
            numbers.put(strayed, numbers_of(again))
            failed = _failures(some_words, numbers)
        if len(failed) and words.itemsize > MAX_EASY_TREE_LENGTH and sparse.in_use(nodes.magnons):
            numbers.put(failed, sparse.ends_of(some_words[failed]).numbers)
        yield positions, _completed(some_words, numbers) if len(failed) else numbers


def _by_roots(words: Words) -> Iterator[tuple[NDArray[np.intp], Numbers]]:
    yield np.arange(len(words)), _completed(words, sparse.ends_of(words).numbers)


def _by_nested_kernel(
    chain: Chain, words: Words, careful: bool = False
) -> Iterator[tuple[NDArray[np.intp], Numbers]]:
    for positions, ends in branches.twigs(chain.boxes, words, chain.su, careful):
        some_words = words[positions]
        numbers = kernel_numbers(chain, some_words, ends)
        for line in np.flatnonzero(ends.arrived & ~(numbers.error <= _MAX_ERROR)).tolist():
            logger.debug("python-flint refines the word %s", some_words[line].decode())
            with suppress(PrecisionError):
                numbers.put([line], _level_numbers(LevelSolution(chain, point_of(ends, line))))
        yield positions, _completed(some_words, numbers)


def _by_flint(chain: Chain, words: Words) -> Iterator[tuple[NDArray[np.intp], Numbers]]:
    texts = [word.decode() for word in words.tolist()]
    solved, magnons = (
        [_numbers_alone(chain, word) for word in texts],
        list(map(chain.magnons, texts)),
    )
    for count in sorted(set(magnons)):
        positions = np.flatnonzero([other == count for other in magnons])
        yield positions, Numbers.joined([solved[line] for line in positions])


def _completed(words: Words, numbers: Numbers) -> Numbers:
    """Return the numbers, with those that fail a check replaced by python-flint's."""
    for line in _failures(words, numbers):
        word = words[line].decode()
        logger.debug("python-flint takes over the word %s", word)
        numbers.put([line], _numbers_alone(numbers.phases.chain, word))
    return numbers


def _failures(words: Words, numbers: Numbers) -> NDArray[np.intp]:
    is_good = (numbers.error <= _MAX_ERROR) & (
        numbers.momenta() == numbers.phases.chain.momenta(words)
    )
    return np.flatnonzero(~is_good)


def _numbers_alone(chain: Chain, word: str, careful: bool = False) -> Numbers:
    try:
        if chain.is_plain:
            return _numbers_in_flint(word, careful)
        return _level_numbers(solution_of(chain, word, careful))
    except PrecisionError as error:
        raise SolveError(f"the numbers of the word {word} are not decided: {error}") from None


def _level_numbers(solution: LevelSolution) -> Numbers:
    def numbers_with(bits: int) -> Numbers:
        roots = solution.roots(bits)
        return _sharp(Numbers.of_roots(roots, level_phases_of(roots), NESTED_PATH))

    return with_enough_bits(numbers_with, 160, 4096)


def _sharp(numbers: Numbers) -> Numbers:
    if not numbers.error[0] <= _MAX_ERROR**1.5:
        raise PrecisionError("its energy is too rough")
    return numbers


def _numbers_in_flint(word: str, careful: bool = False) -> Numbers:
    """Return the solution of one word, with as many bits as its quantum numbers need."""
    first = 128

    def numbers_with(bits: int) -> Numbers:
        with one_at_a_time:
            roots, route = roots_of(word, bits, careful and bits == first), route_of(word)
        return _sharp(Numbers.of_roots(roots, phases_of(roots), route))

    return with_enough_bits(numbers_with, first, 2 * deviation_bits(len(word)))
