r"""
Between our chains and words, and Sage's crystals, paths, tableaux and rigged configurations

EXAMPLES::

    sage: from sage_bethe_rc import Chain
    sage: from sage_bethe_rc.objects.crystals import path_of_word, word_of
    sage: path_of_word(Chain(3), "112")
    [[2]] (X) [[1]] (X) [[1]]
    sage: word_of(Chain(3), _), word_of(Chain(3), _.to_rigged_configuration())
    ('112', '112')
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from numbers import Rational
from typing import Any, NoReturn

from .. import sage_library  # noqa: F401
from .._support.limits import checked_items, is_list
from ..errors import InputError
from ..model.arguments import word_of_path, word_of_tableau
from ..model.chain import Chain
from ..model.configurations import vacancy_number
from ..model.reals import ONE
from ..model.words import rows_of_word

from sage.categories.crystals import Crystals
from sage.categories.map import Map
from sage.categories.sets_with_partial_maps import SetsWithPartialMaps
from sage.combinat.crystals.affine import AffineCrystalFromClassicalElement
from sage.combinat.crystals.letters import Letter
from sage.combinat.crystals.tensor_product import (
    TensorProductOfCrystals,
    TensorProductOfCrystalsWithGenerators,
)
from sage.combinat.crystals.tensor_product_element import (
    CrystalOfTableauxElement,
    TensorProductOfCrystalsElement,
)
from sage.combinat.rigged_configurations.kr_tableaux import (
    KirillovReshetikhinTableaux,
    KirillovReshetikhinTableauxElement,
)
from sage.combinat.rigged_configurations.rc_crystal import CrystalOfRiggedConfigurations
from sage.combinat.rigged_configurations.rigged_configuration_element import (
    RiggedConfigurationElement,
)
from sage.combinat.rigged_configurations.rigged_configurations import RiggedConfigurations
from sage.combinat.rigged_configurations.rigged_partition import RiggedPartition
from sage.combinat.root_system.cartan_type import CartanType
from sage.combinat.tableau import SemistandardTableau, StandardTableau, Tableau
from sage.combinat.words.finite_word import FiniteWord_class
from sage.dynamics.cellular_automata.solitons import SolitonCellularAutomata
from sage.structure.coerce_maps import CallableConvertMap
from sage.structure.element import Element, Matrix, Vector
from sage.structure.parent import Parent

#: Sage builds some of these as tensor products too, but each is one site.
_SINGLE_FACTORS = (
    Letter,
    CrystalOfTableauxElement,
    AffineCrystalFromClassicalElement,
    KirillovReshetikhinTableauxElement,
)


# Chains and crystals


def rigged_configurations(chain: Chain) -> RiggedConfigurations:
    r"""
    Return Sage's crystal whose elements label the solutions; with no twist, the highest ones.

    EXAMPLES::

        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.objects.crystals import rigged_configurations
        sage: len(rigged_configurations(Chain(4)).module_generators)
        6
    """
    return RiggedConfigurations(["A", chain.su - 1, 1], chain.paths.rectangles[::-1])


def chain_of_crystal(crystal: Any, inhomogeneities: Any = None, twist: Any = None) -> Chain:
    r"""
    Return the chain of rigged configurations or of their paths; site 1 is the last factor.

    EXAMPLES::

        sage: from sage_bethe_rc.objects.crystals import chain_of_crystal
        sage: print(chain_of_crystal(RiggedConfigurations(['A', 2, 1], [[1, 2], [1, 1], [1, 1]])))
        length 3, SU(3), spins (1/2, 1/2, 1)
    """
    kind, factors = crystal.cartan_type(), getattr(crystal, "dims", None)
    if not factors and isinstance(crystal, TensorProductOfCrystals):
        with suppress(AttributeError):
            factors = [(factor.r(), factor.s()) for factor in crystal.crystals]
    if not factors or kind != CartanType(["A", kind.rank() - 1, 1]):
        raise InputError(
            "the crystal must be RiggedConfigurations(['A', n, 1], B) or its crystal of paths"
        )
    return Chain(su=kind.rank(), sites=factors[::-1], inhomogeneities=inhomogeneities, twist=twist)


def _check_crystal(crystal: object, chain: Chain) -> None:
    """Raise an ``InputError`` unless the labels of a chain lie in ``crystal``."""
    ours = rigged_configurations(chain)
    if crystal not in (ours, ours.tensor_product_of_kirillov_reshetikhin_tableaux()):
        raise InputError(
            f"the label must belong to RiggedConfigurations(['A', {chain.su - 1}, 1], "
            f"{_factors_text(chain)}) or to its crystal of paths"
        )


def _factors_text(chain: Chain) -> str:
    """Return the rectangles as Sage takes them."""
    factors = [list(rectangle) for rectangle in reversed(chain.paths.rectangles)]
    is_repeated = len(set(chain.paths.rectangles)) == 1
    return f"{factors[:1]} * {chain.length}" if is_repeated else str(factors)


def _types_of(su: int) -> tuple[Any, Any]:
    """Return the classical and the affine Cartan type of SU(``su``)."""
    return CartanType(["A", su - 1]), CartanType(["A", su - 1, 1])


def _is_top(element: Any, su: int, rectangle: tuple[int, int]) -> bool:
    """Return whether an element has the highest weight of a rectangle."""
    rows, columns = rectangle
    return all(
        (element.epsilon(i), element.phi(i)) == (0, columns * (i == rows)) for i in range(1, su)
    )


def _raised(element: Any, su: int) -> tuple[Any, list[int]]:
    """Return the highest element above one, and the `i` of each `f_i` that leads back down."""
    top, steps = element.to_highest_weight(list(range(1, su)))
    return top, steps[::-1]


def _site_crystal(su: int, rectangle: tuple[int, int]) -> KirillovReshetikhinTableaux:
    return KirillovReshetikhinTableaux(["A", su - 1, 1], *rectangle)


# From a word to Sage


def factors_of_word(chain: Chain, word: str) -> list[list[int]]:
    """Return the letters of each site in Sage's order: site 1 last, and columns from the bottom."""
    tableaux = reversed(chain.paths.tableaux(word))
    return [[letter for column in zip(*rows[::-1]) for letter in column] for rows in tableaux]


def path_of_word(chain: Chain, word: str) -> Any:
    r"""
    Return the crystal path of a word; Sage writes its factors from right to left.

    EXAMPLES::

        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.objects.crystals import path_of_word
        sage: path_of_word(Chain(2), "12")
        [[2]] (X) [[1]]
    """
    paths = rigged_configurations(chain).tensor_product_of_kirillov_reshetikhin_tableaux()
    return paths(pathlist=factors_of_word(chain, word))


def tableau_of_word(chain: Chain, word: str) -> Tableau:
    r"""
    Return the tableau that has `k` in the rows that the letters of site `k` name.

    EXAMPLES::

        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.objects.crystals import tableau_of_word
        sage: tableau_of_word(Chain(5), "11212")
        [[1, 2, 4], [3, 5]]
    """
    boxes = chain.boxes
    return (StandardTableau if max(boxes) == 1 else SemistandardTableau)(rows_of_word(boxes, word))


def rigged_configuration_of(chain: Chain, levels: Sequence[Sequence[Sequence[object]]]) -> Any:
    r"""
    Return the decreasing pairs ``(row, rigging)`` of each level as Sage's rigged configuration.

    EXAMPLES::

        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.objects.crystals import rigged_configuration_of
        sage: rigged_configuration_of(Chain(9), [[(2, 2), (1, 5)]])
        <BLANKLINE>
        3[ ][ ]2
        5[ ]5
        <BLANKLINE>
    """
    rows, riggings = ([[pair[k] for pair in pairs] for pairs in levels] for k in (0, 1))
    return rigged_configurations(chain)(partition_list=rows, rigging_list=riggings)


def element_of(crystal: Any, chain: Chain, word: str) -> Any:
    """Return the element of ``crystal`` that stands for a word, or raise an ``InputError``."""
    if isinstance(crystal, (RiggedConfigurations, CrystalOfRiggedConfigurations)):
        _check_crystal(crystal, chain)
        return path_of_word(chain, word).to_rigged_configuration()
    sites = list(zip(chain.paths.rectangles, reversed(factors_of_word(chain, word))))
    refusal = InputError(
        f"the crystal must be a tensor product of type A{chain.su - 1} that holds the path of "
        f"{word}, with the factors [rows, columns] = {_factors_text(chain)}; site 1 is the last"
    )

    def filled(part: Any) -> Any:
        if isinstance(part, TensorProductOfCrystals):
            return part.element_class(part, [filled(factor) for factor in part.crystals])
        if sites and part.cartan_type() in _types_of(chain.su):
            rectangle, letters = sites.pop()
            _, steps = _raised(_site_crystal(chain.su, rectangle)(*letters), chain.su)
            for top in checked_items(getattr(part, "module_generators", ())):
                if isinstance(top, _SINGLE_FACTORS) and _is_top(top, chain.su, rectangle):
                    return top.f_string(steps)
        raise refusal

    if not (isinstance(crystal, Parent) and crystal in Crystals()):
        raise refusal
    path = filled(crystal)
    # A product that was given generators holds only their components.
    is_part = isinstance(crystal, TensorProductOfCrystalsWithGenerators)
    generators = crystal.module_generators if is_part and crystal.cartan_type().is_finite() else ()
    tops = [each.to_highest_weight()[0] for each in generators]
    if sites or (tops and path.to_highest_weight()[0] not in tops):
        raise refusal
    return path


def holds_labels(source: object) -> bool:
    """Return whether this is a kind of crystal that users may call on a solution."""
    kinds = RiggedConfigurations, CrystalOfRiggedConfigurations, TensorProductOfCrystals
    return isinstance(source, kinds)


class FromCrystal(Map):
    r"""
    The map from a crystal to a set of solutions, which is there for the sake of its section.

    Sage's crystals take an object that they do not know as the empty configuration, or as their
    one factor. Before that, Sage asks the parent of the object for a coercion the other way, and
    converts by its section. No other hook of ours is reached from every crystal.

    The map itself takes no element: if it did, a solution would be equal to its label.

    EXAMPLES::

        sage: from sage_bethe_rc import BetheSolutions
        sage: s, B = BetheSolutions(3)("112"), crystals.Letters(['A', 1])
        sage: path = crystals.TensorProduct(B, B, B)(s)
        sage: path, path == s, s.parent()(path) == s
        ([2, 1, 1], False, True)
    """

    def __init__(self, crystal: Parent, solutions: Parent) -> None:
        Map.__init__(self, crystal.Hom(solutions, category=SetsWithPartialMaps()))

    def _call_(self, label: object) -> NoReturn:
        raise TypeError("a label does not coerce to a solution: call the set of solutions on it")

    def section(self) -> Map:
        """Return the conversion of solutions, which refuses a crystal that lacks their labels."""

        def label_of(crystal: Parent, solution: Any) -> Element:
            return solution.crystal_path(crystal)

        return CallableConvertMap(self.codomain(), self.domain(), label_of, True)


# The operators of the crystal


def word_after(operator: str, i: int, chain: Chain, word: str) -> str | None:
    r"""
    Return the word that Sage's ``"e"`` or ``"f"`` with the index `i` makes of one, if any.

    EXAMPLES::

        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.objects.crystals import word_after
        sage: [word_after(operator, 0r, Chain(2, twist=1), "11") for operator in "ef"]
        ['12', None]
    """
    path = getattr(path_of_word(chain, word), operator)(i)
    return None if path is None else word_of(chain, path)


def promoted_word(chain: Chain, word: str) -> str:
    """Return the word in which each site has the promotion of its tableau."""
    tableaux = (Tableau(rows).promotion(chain.su - 1) for rows in chain.paths.tableaux(word))
    return word_of_path([tableau.to_list() for tableau in tableaux], chain.paths)


# From Sage to a word


def word_of(chain: Chain, label: Any) -> str:
    r"""
    Return the word of any form of a label; anything else is an ``InputError``.

    EXAMPLES::

        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.objects.crystals import word_of
        sage: [word_of(Chain(3), label) for label in ([[1, 3], [2]], [1, 2, 1], [(1, 0)])]
        ['121', '121', '121']
        sage: word_of(Chain(3), [[1], [2], [3]])
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.InputError: a tableau of SU(2) has at most 2 rows, not 3
    """
    if isinstance(label, SolitonCellularAutomata):
        label = _state_of(label, chain.length)
    if isinstance(label, (RiggedConfigurationElement, RiggedPartition)):
        return word_of_riggings(chain, label)
    if isinstance(label, Tableau):
        return word_of_tableau(label.to_list(), chain.paths)
    if isinstance(label, Element) and label.parent() in Crystals():
        return word_of_letters(chain, _letters_of_path(chain, label))
    label = as_lists(label)
    if not isinstance(label, list) or (label and not any(isinstance(x, list) for x in label)):
        return word_of_letters(chain, label)
    if _is_path(chain, sites := _with_numbers(label)):
        return _word_by(lambda own: word_of_path(sites, own.paths), chain)
    if _are_riggings(chain, label):
        return word_of_riggings(chain, label)
    return word_of_tableau(label, chain.paths)


def word_of_letters(chain: Chain, letters: Any) -> str:
    """Return a string or a sequence of letters as the word of a solution."""
    return _word_by(partial(Chain.checked_word, word=as_lists(letters)), chain)


def word_of_riggings(chain: Chain, label: Any) -> str:
    r"""
    Return the word of Sage's rigged configuration or rigged partition, or of pairs.

    EXAMPLES::

        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.objects.crystals import rigged_configuration_of, word_of_riggings
        sage: word_of_riggings(Chain(9), rigged_configuration_of(Chain(9), [[(2, 2), (1, 5)]]))
        '111122112'
    """
    if isinstance(label, RiggedConfigurationElement):
        _check_crystal(label.parent(), chain)
        label = [list(zip(level, level.rigging)) for level in label]
    elif isinstance(label, RiggedPartition):
        if chain.su > 2:
            raise InputError(f"a rigged partition is one level, and {chain} has {chain.su - 1}")
        if any(
            vacancy not in (None, vacancy_number(chain.paths.factors, (tuple(label),), 0, row))
            for row, vacancy in zip(label, label.vacancy_numbers)
        ):
            raise InputError(f"the vacancy numbers are not those of {chain}")
        label = list(zip(label, label.rigging))
    return _word_by(partial(Chain.word_of, pairs=as_lists(label)), chain)


def _word_by(read: Callable[[Chain], str], chain: Chain) -> str:
    """Return the word that is read for a chain; say so if it is refused only for want of a twist."""
    try:
        return read(chain)
    except InputError as refusal:
        try:
            read(chain.with_twist(tuple(-ONE * colour / chain.su for colour in range(chain.su))))
        except InputError:
            raise refusal from None
        raise InputError(
            f"{refusal}; this label is not of highest weight, but a twist with distinct phases "
            "would reach it"
        ) from None


def as_lists(value: Any, depth: int = 4) -> Any:
    """Return lists in place of Sage's words, vectors and matrices, and of other sequences."""
    if depth and (is_list(value) or isinstance(value, (FiniteWord_class, Vector, Matrix))):
        return [as_lists(item, depth - 1) for item in checked_items(value)]
    return value


def _with_numbers(value: Any) -> Any:
    """Return lists with numbers for Sage's letters, which the tableaux of its paths hold."""
    if isinstance(value, list):
        return list(map(_with_numbers, value))
    return value.value if isinstance(value, Letter) else value


def _is_path(chain: Chain, sites: list[Any]) -> bool:
    """
    No list is both a path and a rigged configuration of one chain: read as pairs, the rows of the
    tableaux have riggings that need more room than the sites give.
    """
    if not all(isinstance(x, list) and x and all(isinstance(r, list) for r in x) for x in sites):
        return False
    sizes = tuple((len(rows), len(rows[0])) for rows in sites)
    if any(columns != 2 for _, columns in sizes):
        return True
    letters = [entry for rows in sites for row in rows for entry in row]
    fits = sizes == chain.paths.rectangles or len(sites) >= chain.su
    return fits and all(letter in range(1, chain.su + 1) for letter in letters)


def _are_riggings(chain: Chain, rows: list[Any]) -> bool:
    """No list is both a tableau and a rigged configuration of one chain."""
    if not all(isinstance(row, list) for row in rows):
        return False
    entries = [entry for row in rows for entry in row]
    if not entries or any(isinstance(entry, list) for entry in entries):
        return True
    could_be_tableau = len(rows) <= 2 and len(entries) == sum(chain.boxes)
    has_rigging = any(isinstance(entry, Rational) and entry <= 0 for entry in entries)
    could_be_tableau = could_be_tableau and chain.paths.are_tableaux and not has_rigging
    return chain.su == 2 and all(len(row) == 2 for row in rows) and not could_be_tableau


def _state_of(automaton: Any, length: int) -> Any:
    """Return the path that a box-ball system is in now, which is the one that it prints."""
    # The automaton has no method that returns a state.
    state = automaton._states[-1]
    if len(state) > length >= len(automaton._states[0]):
        raise InputError(f"a ball has left the {length} sites of the chain")
    return state


def _letters_of_path(chain: Chain, path: Any) -> list[int]:
    """Return the letters of a path of Sage in the order of a word, whether it is highest or not."""
    if (kind := path.parent().cartan_type()) not in _types_of(chain.su):
        raise InputError(f"a path must be of type A{chain.su - 1}, not {kind}")
    raised = [_raised(factor, chain.su) for factor in _factors_of(path)][::-1]
    sites = list(zip(raised, chain.paths.rectangles))
    if len(raised) != chain.length or not all(
        _is_top(top, chain.su, size) for (top, _), size in sites
    ):
        raise InputError(
            f"the factors of the path must be the rectangles [rows, columns] = {_factors_text(chain)}"
        )
    ours = (
        _site_crystal(chain.su, size).module_generators[0].f_string(steps)
        for (_, steps), size in sites
    )
    return [letter.value for factor in ours for row in factor.to_array() for letter in row]


def _factors_of(path: Any) -> Iterator[Any]:
    """Yield each factor of a path, however it is bracketed, in Sage's order."""
    if isinstance(path, _SINGLE_FACTORS):
        yield path
    elif isinstance(path, TensorProductOfCrystalsElement):
        for factor in path:
            yield from _factors_of(factor)
    else:
        raise InputError(f"each factor of a path must be a letter or a tableau, not {path}")
