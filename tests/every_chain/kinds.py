"""The kinds of chain, and the decorator that crosses a public name with each of them.

A row is one test with the argument ``kind``. On a kind that it says is refused, the same body must
raise that refusal. So a refusal becomes a check when its ``refused=`` is deleted or narrowed.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import wraps

import pytest

from sage_bethe_rc import BetheSolutions, InputError, Sector


@dataclass(frozen=True)
class Kind:
    """A small chain with singular solutions, on which both rules agree with KKR."""

    name: str
    su: int
    #: Twice the spin of each site.
    boxes: tuple[int, ...]
    #: A word, site by site, of a larger chain of this kind, that the default rule misreads.
    misread: str = ""

    @property
    def length(self):
        return len(self.boxes)

    @property
    def spins(self):
        return [Fraction(size, 2) for size in self.boxes]

    @property
    def levels(self):
        return range(1, self.su)

    @property
    def has_equal_spins(self):
        return len(set(self.boxes)) == 1

    @property
    def is_spin_half(self):
        return self.su == 2 and set(self.boxes) == {1}

    @property
    def rules(self):
        """The rules that read roots, the default first."""
        return ["kirillov-sakamoto", "local"] if self.is_spin_half else ["local"]

    @property
    def options(self):
        """The keywords that name the chain, beside its length."""
        return {} if self.is_spin_half else {"su": self.su, "spin": list(map(str, self.spins))}

    @property
    def flags(self):
        """The same on the command line."""
        spins = ",".join(map(str, self.spins))
        return [] if self.is_spin_half else ["--su", self.su, "--spin", spins]

    @property
    def chain(self):
        return self.sector().chain

    @property
    def length_or_chain(self):
        """What to give a function that has no keywords for the spins and the rank."""
        return self.length if self.is_spin_half else self.chain

    def sector(self, **choice):
        return Sector.checked(self.length, **self.options, **choice)

    def solutions(self, **choice):
        return BetheSolutions(self.length, **self.options, **choice)

    def larger(self):
        """Return the chain and the word of ``misread``."""
        sites = self.misread.split()
        return replace(self, boxes=tuple(map(len, sites))), "".join(sites)

    def as_given(self, by_level):
        """Return levels as users give them, and as magnons come: SU(2) has its only one bare."""
        return by_level[0] if self.su == 2 else by_level

    def as_held(self, by_level):
        """Return a label or a configuration as ``Chain`` has it: bare only for spin 1/2."""
        return by_level[0] if self.is_spin_half else by_level


KINDS = [
    Kind("spin-1/2", 2, (1,) * 6, "1 1 1 1 2 2 1 1 2"),
    Kind("spin-1", 2, (2,) * 4),
    Kind("spin-3/2", 2, (3,) * 4, "111 112 112 112 112 112 112"),
    Kind("mixed-spins", 2, (2, 1, 3, 2), "11111 11222 11112 1222"),
    Kind("su3", 3, (1,) * 5, "1 2 1 1 1 1 1 1 3 2 2 3"),
    Kind("su4", 4, (1,) * 5, "1 1 2 2 1 3 3 2 4 3"),
    Kind("su3-rows", 3, (2,) * 3, "1111 1122 1123"),
    Kind("su3-mixed-rows", 3, (2, 1, 3), "1111 122 1123"),
]


@dataclass(frozen=True)
class On:
    """Some kinds, and the cause of their refusal."""

    applies: Callable[[Kind], bool]
    text: str


def only_spin_half(what):
    text = f"{what} is only for the SU(2) chain of spins 1/2"
    return On(lambda kind: not kind.is_spin_half, text)


def only_equal_spins(what):
    return On(lambda kind: not kind.has_equal_spins, f"{what} needs equal spins")


def only_su2(text):
    return On(lambda kind: kind.su > 2, text)


def members(owner, names):
    """Return the full names of some members of a class."""
    return [f"{owner}.{name}" for name in names.split()]


def row(*names, refused=None):
    """Make a test the row of these public names, with a cell for each kind.

    ``refused`` gives the kinds on which it must raise. Since the first refusal ends a test, a row
    that has one is for one name.
    """

    def crossed(test):
        @wraps(test)
        def cell(kind, **fixtures):
            if refused and refused.applies(kind):
                with pytest.raises(InputError, match=re.escape(refused.text)):
                    test(kind, **fixtures)
            else:
                test(kind, **fixtures)

        cell.names = names
        cells = [pytest.param(kind, id=kind.name) for kind in KINDS]
        return pytest.mark.parametrize("kind", cells)(cell)

    return crossed
