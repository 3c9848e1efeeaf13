r"""
The box-ball system, and the jump of `J(S)` beside its phase shift

EXAMPLES::

    sage: from sage_bethe_rc import crossing_table
    sage: crossing_table([(2, 1), (3, 1), (3, 2), (4, 2)])
      strings   jump of J(S)   Delta of the paper   box-ball phase shift
    ...
      (2, 1)    0              0                    2
      (3, 1)    1              1                    2
      (3, 2)    2              2                    4
      (4, 2)    4              3                    4
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from .. import sage_library  # noqa: F401
from .._support.limits import checked_integer, checked_items
from ..errors import ComputationError, InputError, TooLargeError
from ..model import features
from ..model.chain import Chain
from ..model.configurations import RiggedPartition
from ..riggings.published import string_numbers
from ..spectrum.parts import solve_word
from .crystals import factors_of_word

from sage.dynamics.cellular_automata.solitons import (
    PeriodicSolitonCellularAutomata,
    SolitonCellularAutomata,
)
from sage.misc.table import table
from sage.rings.integer import Integer
from sage.rings.rational import Rational

MAX_BOXES, MAX_STEPS = 250, 100

_LONGEST_STRING = 6
#: The vacancy number of the longer string.
_ROOM = 9


def automaton_of(chain: Chain, word: str, periodic: bool = False) -> SolitonCellularAutomata:
    r"""
    Return Sage's box-ball system in the state of a word, read from right to left.

    EXAMPLES::

        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.objects.box_ball import automaton_of
        sage: automaton_of(Chain(4), "1122").print_state()
        22..
    """
    features.SPINS.require(chain, "the box-ball system")
    automaton = PeriodicSolitonCellularAutomata if periodic else SolitonCellularAutomata
    return automaton(factors_of_word(chain, word), chain.su)


def box_ball_states(chain: Chain, word: str, steps: int, periodic: bool) -> list[str]:
    r"""
    Return a word and what Sage's automaton makes of it at each step. Here balls move right.

    EXAMPLES::

        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.objects.box_ball import box_ball_states
        sage: box_ball_states(Chain(6), "112212", 2r, False)
        ['1122121111', '1111212211', '1111121122']
        sage: box_ball_states(Chain(4), "1112", 2r, True)
        ['1112', '2111', '1211']
    """
    speed = max((row for row, _ in chain.rigged(word)[0]), default=0)
    boxes = len(word) + (0 if periodic else steps * speed)
    if boxes > MAX_BOXES:
        raise TooLargeError(
            f"this evolution needs up to {boxes:,} boxes in a row, and at most {MAX_BOXES} are "
            "drawn: ask for fewer steps or a shorter chain"
        )
    if not speed:
        return [word] * (steps + 1)
    states = _evolution(chain, word, steps, speed, periodic)
    width = max(len(word), states[-1].rfind("2") + 1)
    return [state.ljust(width, "1")[:width] for state in states]


def quantum_number_jump(longer: Any, shorter: Any) -> Rational:
    r"""
    Measure by how much `J(S)` of a string rises when a shorter one passes to its right.

    The two solutions have the same rigging for the longer string, which lies right of the
    axis, and the lowest and the highest for the shorter.

    EXAMPLES::

        sage: from sage_bethe_rc import quantum_number_jump
        sage: quantum_number_jump(5, 3)
        9
    """
    longer, shorter = _checked_pair(longer, shorter)
    length = 2 * (longer + shorter) + _ROOM
    for rigging in range(_ROOM // 2, _ROOM + 1):
        before, after = (
            _number_if_apart(length, ((longer, rigging), (shorter, other)), side)
            for other, side in ((0, -1), (length - 4 * shorter, 1))
        )
        if before is not None and after is not None:
            return Integer(after - before) / 4
    raise ComputationError(f"strings of {longer} and {shorter} roots did not lie apart")


def phase_shift(longer: Any, shorter: Any) -> Integer:
    r"""
    Measure, in Sage's automaton, how far a soliton is pushed ahead by overtaking a shorter one.

    EXAMPLES::

        sage: from sage_bethe_rc import phase_shift
        sage: phase_shift(5, 3)
        6
    """
    longer, shorter = _checked_pair(longer, shorter)
    steps = 3 * longer + 2 * shorter
    word = "2" * longer + "1" * (2 * longer) + "2" * shorter
    ring = Chain(len(word) + (steps + 2) * longer)
    letters = _evolution(ring, word.ljust(ring.length, "1"), steps, longer, periodic=True)[-1]
    return Integer(letters.index("2" * longer) - steps * longer)


def crossing_table(pairs: Iterable[tuple[Any, Any]]) -> table:
    r"""
    Return a table of the measured jump, the paper's `\Delta` and the box-ball phase shift.

    EXAMPLES::

        sage: from sage_bethe_rc import crossing_table
        sage: crossing_table([(4, 3)])
          strings   jump of J(S)   Delta of the paper   box-ball phase shift
        ...
          (4, 3)    6              4                    6
    """
    try:
        given = [_checked_pair(*checked_items(pair)) for pair in checked_items(pairs)]
    except TypeError:
        raise InputError("the table needs a list of pairs (longer, shorter)") from None
    rows = [[pair, quantum_number_jump(*pair), sum(pair) - 3, phase_shift(*pair)] for pair in given]
    heads = ["strings", "jump of J(S)", "Delta of the paper", "box-ball phase shift"]
    return table(rows, header_row=heads)


def _evolution(chain: Chain, word: str, steps: int, speed: int, periodic: bool) -> list[str]:
    automaton = automaton_of(chain, word, periodic)
    automaton.evolve(carrier_capacity=speed, number=steps)
    # Sage has no method that returns a state.
    return ["".join(str(box[0]) for box in state)[::-1] for state in automaton._states]


def _checked_pair(longer: object, shorter: object) -> tuple[int, int]:
    first = checked_integer(longer, "the longer length", 2, _LONGEST_STRING)
    return first, checked_integer(shorter, "the shorter length", 1, first - 1)


def _number_if_apart(length: int, rigged: RiggedPartition, side: int) -> int | None:
    """Return `4J(S)` of the longer string, if it is right of the axis and the other on ``side``."""
    chain, longer = Chain(length), rigged[0][0]
    batch = solve_word(chain, chain.word_of(rigged))
    ours, theirs = np.split(batch.phases.order[0], [longer])
    is_apart = ours.min() > 0 and (np.sign(theirs[:, None] - ours) == side).all()
    if batch.strings.size[0, 0] != longer or not is_apart:
        return None
    return int(string_numbers(batch.phases, batch.strings)[0, 0])
