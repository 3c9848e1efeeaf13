"""The kinds of chain, and the decorator that crosses a public name with each of them.

A row is one test with the argument ``kind``. On a kind that it says is refused, the same body must
raise that refusal. So a refusal becomes a check when its ``refused=`` is deleted or narrowed.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, wraps

import pytest
from other_diagonalisation import rectangle

from sage_bethe_rc import BetheSolutions, InputError, Sector


@dataclass(frozen=True)
class Kind:
    """A small chain on which each rule that it has agrees with KKR."""

    name: str
    su: int
    #: Twice the spin of each site, or its rows and columns.
    sizes: tuple[int | tuple[int, int], ...]
    #: A word, site by site, of a larger chain of this kind, that the default rule misreads.
    misread: str = ""
    #: Fractions, with commas between them. The phases fall.
    inhomogeneities: str = ""
    twist: str = ""
    has_singular: bool = True

    @property
    def length(self):
        return len(self.sizes)

    @cached_property
    def rectangles(self):
        return list(map(rectangle, self.sizes))

    @cached_property
    def boxes(self):
        return tuple(rows * columns for rows, columns in self.rectangles)

    @cached_property
    def places(self):
        return _fractions(self.inhomogeneities, self.length)

    @cached_property
    def phases(self):
        return _fractions(self.twist, self.su)

    @property
    def walls(self):
        """Each i for which the phases i and i + 1 are equal."""
        return [i for i in self.levels if self.phases[i - 1] == self.phases[i]]

    @property
    def spins(self):
        return [Fraction(size, 2) for size in self.boxes]

    @property
    def levels(self):
        return range(1, self.su)

    @property
    def has_rectangles(self):
        return max(self.rectangles)[0] > 1

    @property
    def has_tableaux(self):
        return not (self.has_rectangles or self.twist)

    @property
    def is_of_spins(self):
        return self.has_tableaux and not self.inhomogeneities

    @property
    def is_uniform(self):
        return len(set(zip(self.rectangles, self.places))) == 1

    @property
    def is_symmetric(self):
        sites = sorted(zip(self.rectangles, self.places))
        return not self.twist and sites == sorted((size, -place) for size, place in sites)

    @property
    def is_spin_half(self):
        return self.su == 2 and set(self.boxes) == {1} and self.is_of_spins

    @property
    def rules(self):
        """The rules that read roots, the default first."""
        return ["kirillov-sakamoto"] * self.is_spin_half + ["local"] * (not self.twist)

    @property
    def options(self):
        """The keywords that name the chain, beside its length."""
        given = {"sites": self.rectangles} if self.has_rectangles else {"spin": self.spins}
        given |= {"inhomogeneities": self.places} if self.inhomogeneities else {}
        given |= {"twist": self.phases} if self.twist else {}
        return {} if self.is_spin_half else {"su": self.su, **given}

    @property
    def flags(self):
        """The same on the command line."""

        def text(item):
            return "{}x{}".format(*item) if isinstance(item, tuple) else str(item)

        lists = {name: [value] if name == "su" else value for name, value in self.options.items()}
        return [f"--{name}={','.join(map(text, items))}" for name, items in lists.items()]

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
        return replace(self, sizes=tuple(map(len, sites))), "".join(sites)

    def as_given(self, by_level):
        """Return levels as users give them, and as magnons come: SU(2) has its only one bare."""
        return by_level[0] if self.su == 2 else by_level

    def as_held(self, by_level):
        """Return a label or a configuration as ``Chain`` has it: bare only for spin 1/2."""
        return by_level[0] if self.is_spin_half else by_level


def _fractions(text, count):
    return list(map(Fraction, text.split(",") if text else [0] * count))


KINDS = [
    Kind("spin-1/2", 2, (1,) * 6, "1 1 1 1 2 2 1 1 2"),
    Kind("spin-1", 2, (2,) * 4),
    Kind("spin-3/2", 2, (3,) * 4, "111 112 112 112 112 112 112"),
    Kind("mixed-spins", 2, (2, 1, 3, 2), "11111 11222 11112 1222"),
    Kind("su3", 3, (1,) * 5, "1 2 1 1 1 1 1 1 3 2 2 3"),
    Kind("su4", 4, (1,) * 5, "1 1 2 2 1 3 3 2 4 3"),
    Kind("su3-rows", 3, (2,) * 3, "1111 1122 1123"),
    Kind("su3-mixed-rows", 3, (2, 1, 3), "1111 122 1123"),
    Kind("so6", 4, ((2, 1),) * 4),
    Kind("rectangles-and-rows", 3, (1, (2, 2), (2, 1), 2)),
    Kind("inhomogeneous", 2, (1,) * 5, inhomogeneities="0,1/3,-1,2,0", has_singular=False),
    Kind("mirrored-places", 2, (1,) * 4, inhomogeneities="0,-1/3,0,1/3"),
    Kind("twisted", 2, (1,) * 4, twist="1/2,-1/2", has_singular=False),
    Kind("su3-partly-twisted", 3, (1,) * 4, twist="1,1,-1/2"),
    Kind(
        "all-three", 3, ((2, 1), 2), inhomogeneities="1/2,-1", twist="2,1/2,-1", has_singular=False
    ),
]


@dataclass(frozen=True)
class On:
    """Some kinds, and the cause of their refusal."""

    applies: Callable[[Kind], bool]
    text: str


def only_spin_half(what):
    text = f"{what} is only for the SU(2) chain of spins 1/2"
    return On(lambda kind: not kind.is_spin_half, text)


def only_uniform(what):
    return On(lambda kind: not kind.is_uniform, f"{what} needs equal spins")


def only_untwisted(what):
    return On(lambda kind: bool(kind.twist), f"{what} has no meaning under a twist")


def only_symmetric(what):
    return On(lambda kind: not kind.is_symmetric, f"{what} needs a chain that is its own mirror")


def only_tableaux(what):
    return On(lambda kind: not kind.has_tableaux, f"{what} needs sites that are rows and no twist")


def only_multiplets(what):
    return On(lambda kind: bool(kind.twist), f"{what} needs the symmetry that a twist breaks")


def only_rows(what):
    return On(lambda kind: kind.has_rectangles, f"{what} needs sites that are rows")


def only_distinct_phases(what):
    return On(lambda kind: bool(kind.walls), f"{what} needs a twist with distinct phases")


def only_su2(text):
    return On(lambda kind: kind.su > 2, text)


def members(owner, names):
    """Return the full names of some members of a class."""
    return [f"{owner}.{name}" for name in names.split()]


def row(*names, refused=()):
    """Make a test the row of these public names, with a cell for each kind.

    ``refused`` gives the kinds on which it must raise; of several causes, the first that applies.
    Since the first refusal ends a test, a row that has one is for one name.
    """
    causes = [refused] if isinstance(refused, On) else refused

    def crossed(test):
        @wraps(test)
        def cell(kind, **fixtures):
            if cause := next((cause for cause in causes if cause.applies(kind)), None):
                with pytest.raises(InputError, match=re.escape(cause.text)):
                    test(kind, **fixtures)
            else:
                test(kind, **fixtures)

        cell.names = names
        cells = [pytest.param(kind, id=kind.name) for kind in KINDS]
        return pytest.mark.parametrize("kind", cells)(cell)

    return crossed
