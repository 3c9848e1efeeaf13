r"""
Between our words and pairs, and Sage's tableaux, crystal paths and rigged configurations

EXAMPLES::

    sage: from sage_bethe_rc.objects.crystals import path_of_word, word_of
    sage: path_of_word("112")
    [[2]] (X) [[1]] (X) [[1]]
    sage: word_of(_, 3), word_of(_.to_rigged_configuration(), 3)
    ('112', '112')
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from .. import sage_library  # noqa: F401
from .._support.limits import checked_items, is_list
from ..errors import InputError
from ..model.chain import Chain
from ..model.configurations import vacancy_number
from ..model.words import rows_of_word, slices_of

from sage.categories.crystals import Crystals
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
from sage.combinat.rigged_configurations.kr_tableaux import KirillovReshetikhinTableauxElement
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


def rigged_configurations(chain: Chain | int) -> Any:
    r"""
    Return Sage's crystal whose highest-weight elements label the solutions of a chain or a length.

    EXAMPLES::

        sage: from sage_bethe_rc.objects.crystals import rigged_configurations
        sage: len(rigged_configurations(4).module_generators)
        6
    """
    chain = Chain.of(chain)
    return RiggedConfigurations(["A", chain.su - 1, 1], [[1, m] for m in reversed(chain.boxes)])


def rigged_configuration_of(chain: Chain | int, label: Any) -> Any:
    r"""
    Return pairs ``(row, rigging)``, in decreasing order, as Sage's rigged configuration.

    EXAMPLES::

        sage: from sage_bethe_rc.objects.crystals import rigged_configuration_of
        sage: rigged_configuration_of(9, ((2, 2), (1, 5)))
        <BLANKLINE>
        3[ ][ ]2
        5[ ]5
        <BLANKLINE>
    """
    levels = Chain.of(chain).by_level(label)
    rows, riggings = ([[pair[k] for pair in pairs] for pairs in levels] for k in (0, 1))
    return rigged_configurations(chain)(partition_list=rows, rigging_list=riggings)


def path_of_word(word: str, chain: Chain | None = None) -> Any:
    r"""
    Return the crystal path of a word; Sage writes its factors from right to left.

    EXAMPLES::

        sage: from sage_bethe_rc.objects.crystals import path_of_word
        sage: path_of_word("12")
        [[2]] (X) [[1]]
    """
    chain = chain or Chain(len(word))
    paths = rigged_configurations(chain).tensor_product_of_kirillov_reshetikhin_tableaux()
    return paths(pathlist=[list(map(int, word[site])) for site in reversed(slices_of(chain.boxes))])


def tableau_of_word(word: str, chain: Chain | None = None) -> Any:
    r"""
    Return the tableau that has `k` in the rows that the letters of site `k` name.

    EXAMPLES::

        sage: from sage_bethe_rc.objects.crystals import tableau_of_word
        sage: tableau_of_word("11212")
        [[1, 2, 4], [3, 5]]
    """
    boxes = (chain or Chain(len(word))).boxes
    return (StandardTableau if max(boxes) == 1 else SemistandardTableau)(rows_of_word(boxes, word))


def word_of(label: Any, length: int) -> str:
    r"""
    Return the ballot word of any form of a label; anything else is an ``InputError``.

    EXAMPLES::

        sage: from sage_bethe_rc.objects.crystals import word_of
        sage: word_of([[1, 3], [2]], 3), word_of([1, 2, 1], 3), word_of([(1, 0)], 3)
        ('121', '121', '121')
        sage: word_of([[1], [2], [3]], 3)
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.InputError: the tableau must be standard, with at most two rows
    """
    if isinstance(label, SolitonCellularAutomata):
        label = state_of(label, length)
    if isinstance(label, (RiggedConfigurationElement, RiggedPartition)):
        return word_of_riggings(label, length)
    if isinstance(label, Tableau):
        return Chain(length).checked_word(_word_of_tableau(label))
    if isinstance(label, Element) and label.parent() in Crystals():
        return _word_of_path(label, length)
    label = plain(label)
    if not isinstance(label, list) or (label and not any(map(is_list, label))):
        return Chain(length).checked_word(label)
    # No list of pairs is both a standard tableau and a rigged configuration of its length.
    are_pairs = all(is_list(row) and len(row) == 2 for row in label)
    if are_pairs and not (2 * len(label) == length and all(max(row) > 1 for row in label)):
        return word_of_riggings(label, length)
    return Chain(length).checked_word(_word_of_tableau(label))


def word_of_riggings(label: Any, length: int) -> str:
    r"""
    Return the word of Sage's rigged configuration or rigged partition, or of pairs.

    EXAMPLES::

        sage: from sage_bethe_rc.objects.crystals import rigged_configuration_of, word_of_riggings
        sage: word_of_riggings(rigged_configuration_of(9, ((2, 2), (1, 5))), 9)
        '111122112'
    """
    if isinstance(label, RiggedConfigurationElement):
        check_crystal(label.parent(), length)
        label = label[0]
    if isinstance(label, RiggedPartition):
        if any(
            vacancy not in (None, vacancy_number((1,) * length, (tuple(label),), 0, row))
            for row, vacancy in zip(label, label.vacancy_numbers)
        ):
            raise InputError(f"the vacancy numbers are not those of {length} sites")
        label = list(zip(label, label.rigging))
    return Chain(length).word_of(plain(label))


def state_of(automaton: Any, length: int) -> Any:
    """Return the path that a box-ball system is in now, which is the one that it prints."""
    # The automaton has no method that returns a state.
    state = automaton._states[-1]
    if len(state) > length >= len(automaton._states[0]):
        raise InputError(f"a ball has left the {length} sites of the chain")
    return state


def element_of(crystal: Any, solution: Any) -> Any:
    """Return the element of ``crystal`` that names ``solution``, or raise an ``InputError``."""
    chain, word = solution._chain, solution.word()
    if isinstance(crystal, (RiggedConfigurations, CrystalOfRiggedConfigurations)):
        check_crystal(crystal, chain)
        return solution.kkr_rigged_configuration()
    sites = [word[site] for site in slices_of(chain.boxes)]
    refusal = InputError(
        f"the crystal must be a tensor product of type A{chain.su - 1} that holds the path of "
        f"{word}, with a row of 2s boxes for each of {chain.length} sites; site 1 is the last factor"
    )

    def filled(part: Any) -> Any:
        if isinstance(part, TensorProductOfCrystals):
            return part.element_class(part, [filled(factor) for factor in part.crystals])
        if sites and part.cartan_type() in types_of(chain.su):
            letters, levels = sites.pop(), range(1, chain.su)
            ones = [len(letters)] + [0] * (chain.su - 2)
            for row in checked_items(getattr(part, "module_generators", ())):
                if isinstance(row, _SINGLE_FACTORS) and list(map(row.phi, levels)) == ones:
                    # In a row, f_i turns a letter i into i + 1.
                    return row.f_string([i for i in levels for a in letters if int(a) > i])
        raise refusal

    if not (isinstance(crystal, Parent) and crystal in Crystals()):
        raise refusal
    path = filled(crystal)
    # A product that was given generators holds only their components.
    is_part = isinstance(crystal, TensorProductOfCrystalsWithGenerators)
    if sites or (is_part and crystal.cartan_type().is_finite() and path not in _tops(crystal)):
        raise refusal
    return path


def types_of(su: int) -> tuple[Any, Any]:
    """Return the classical and the affine Cartan type of SU(``su``)."""
    return CartanType(["A", su - 1]), CartanType(["A", su - 1, 1])


def plain(value: Any, depth: int = 4) -> Any:
    """Return lists in place of Sage's words, vectors and matrices, and of other sequences."""
    if depth and (is_list(value) or isinstance(value, (FiniteWord_class, Vector, Matrix))):
        return [plain(item, depth - 1) for item in checked_items(value)]
    return value


def check_crystal(crystal: Any, chain: Chain | int) -> None:
    """Raise an ``InputError`` unless the labels of a chain or a length lie in ``crystal``."""
    chain, ours = Chain.of(chain), rigged_configurations(chain)
    if crystal not in (ours, ours.tensor_product_of_kirillov_reshetikhin_tableaux()):
        factors = [[1, size] for size in reversed(chain.boxes)]
        shown = f"{factors[:1]} * {chain.length}" if chain.is_uniform else factors
        raise InputError(
            f"the label must belong to RiggedConfigurations(['A', {chain.su - 1}, 1], {shown}) "
            "or to its crystal of paths"
        )


def teach_conversion(parents: type) -> None:
    """Make Sage's crystals convert the elements of ``parents``, which they would misread."""

    def teach(crystals: Any) -> None:
        inherited = crystals._convert_map_from_

        def convert_map_from(crystal: Any, source: Any) -> Any:
            if not isinstance(source, parents):
                return inherited(crystal, source)
            return CallableConvertMap(source, crystal, element_of, parent_as_first_arg=True)

        crystals._convert_map_from_ = convert_map_from

    for crystals in RiggedConfigurations, CrystalOfRiggedConfigurations, TensorProductOfCrystals:
        teach(crystals)


def _word_of_path(path: Any, length: int) -> str:
    if path.parent().cartan_type() not in types_of(2):
        raise InputError(f"a path must be of type A1, not {path.parent().cartan_type()}")
    word = "".join(map(_letter_of, factors_of(path)))[::-1]
    if len(word) == length and not path.is_highest_weight([1]):
        raise InputError(f"the path {path} is not of highest weight")
    return Chain(length).checked_word(word)


def factors_of(path: Any) -> Iterator[Any]:
    """Yield each factor of a path, however it is bracketed, in Sage's order."""
    if isinstance(path, _SINGLE_FACTORS):
        yield path
    elif isinstance(path, TensorProductOfCrystalsElement):
        for factor in path:
            yield from factors_of(factor)
    else:
        raise InputError(f"each factor of a path must be a single box or a row, not {path}")


def _tops(crystal: Any) -> list[Any]:
    return [generator.to_highest_weight()[0] for generator in crystal.module_generators]


def _letter_of(factor: Any) -> str:
    letter = {(0, 1): "1", (1, 0): "2"}.get((factor.epsilon(1), factor.phi(1)))
    if letter is None:
        raise InputError(f"each factor of a path must be a single box, not {factor}")
    return letter


def _word_of_tableau(rows: Any) -> str:
    try:
        tableau = StandardTableau([list(row) for row in rows if len(row)])
    except (TypeError, ValueError):
        tableau = None
    if tableau is None or len(tableau) > 2:
        raise InputError("the tableau must be standard, with at most two rows")
    second = set(tableau[1]) if len(tableau) == 2 else set()
    return "".join("2" if k in second else "1" for k in range(1, tableau.size() + 1))
