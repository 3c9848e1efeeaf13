"""Functions of the first release, which knew only spins 1/2 and took no chain."""

from __future__ import annotations

from .equations.roots import Roots
from .model.chain import Chain
from .model.configurations import RiggedPartition
from .model.traces import Moments
from .solver import states


def traces(length: int, magnons: int) -> Moments:
    """Return the traces of `1`, `H` and `H^2` over the solutions with these magnons."""
    return Chain(length).traces(magnons)


def word_of_rigged(length: int, rigged: RiggedPartition) -> str:
    """Return the word whose KKR label has these pairs ``(row, rigging)``."""
    return Chain(length).word_of(rigged)


def rigged_of_word(word: str) -> RiggedPartition:
    """Return the KKR label of a word."""
    return Chain(len(word)).rigged(word)[0]


def roots_of(word: str, bits: int, careful: bool = False) -> Roots:
    """Return the roots of a word to so many binary places."""
    return states.roots_of(Chain(len(word)), word, bits, careful)


def route_of(word: str) -> str:
    """Return the name of the route that leads to the solution of a word."""
    return states.route_of(Chain(len(word)), word)
