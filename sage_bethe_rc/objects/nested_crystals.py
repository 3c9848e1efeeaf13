r"""
From Sage's crystals and their elements to our chains and words, for other spins and ranks

EXAMPLES::

    sage: from sage_bethe_rc.objects.nested_crystals import chain_of_crystal
    sage: print(chain_of_crystal(RiggedConfigurations(['A', 2, 1], [[1, 2], [1, 1], [1, 1]])))
    length 3, SU(3), spins (1/2, 1/2, 1)
"""

from __future__ import annotations

from typing import Any

from .. import sage_library  # noqa: F401
from ..errors import InputError
from ..model.arguments import word_of_tableau
from ..model.chain import Chain
from .crystals import check_crystal, factors_of, plain, state_of, types_of

from sage.categories.crystals import Crystals
from sage.combinat.rigged_configurations.rigged_configuration_element import (
    RiggedConfigurationElement,
)
from sage.combinat.root_system.cartan_type import CartanType
from sage.combinat.tableau import Tableau
from sage.dynamics.cellular_automata.solitons import SolitonCellularAutomata
from sage.structure.element import Element


def chain_of_crystal(crystal: Any) -> Chain:
    """Return the chain of rigged configurations or of their paths; site 1 is the last factor."""
    kind, factors = crystal.cartan_type(), getattr(crystal, "dims", None)
    if (
        not factors
        or kind != CartanType(["A", kind.rank() - 1, 1])
        or any(r != 1 for r, _ in factors)
    ):
        raise InputError(
            "the crystal must be RiggedConfigurations(['A', n, 1], B) or its crystal of paths, "
            "with a row [1, s] for each factor in B"
        )
    return Chain(len(factors), spin=[int(width) / 2 for _, width in factors[::-1]], su=kind.rank())


def nested_word_of(label: Any, chain: Chain) -> str:
    """Return the word of any form of a label; anything else is an ``InputError``."""
    if isinstance(label, SolitonCellularAutomata):
        label = state_of(label, chain.length)
    if isinstance(label, RiggedConfigurationElement):
        return nested_word_of_riggings(label, chain)
    if isinstance(label, Tableau):
        return word_of_tableau(list(map(list, label)), chain.boxes, chain.su)
    if isinstance(label, Element) and label.parent() in Crystals():
        return _word_of_path(label, chain)
    label = plain(label)
    if not isinstance(label, list) or (label and not any(isinstance(x, list) for x in label)):
        return chain.checked_word(label)
    if _are_riggings(label, chain):
        return chain.word_of(label)
    return word_of_tableau(label, chain.boxes, chain.su)


def nested_word_of_riggings(label: Any, chain: Chain) -> str:
    """Return the word of Sage's rigged configuration, or of the pairs of each level."""
    if isinstance(label, RiggedConfigurationElement):
        check_crystal(label.parent(), chain)
        label = [list(zip(level, level.rigging)) for level in label]
    return chain.word_of(plain(label))


def _are_riggings(rows: list[Any], chain: Chain) -> bool:
    """No list is both a tableau and a rigged configuration of one chain."""
    if not all(isinstance(row, list) for row in rows):
        return False
    entries = [entry for row in rows for entry in row]
    if not entries or any(isinstance(entry, list) for entry in entries):
        return True
    could_be_tableau = len(rows) <= 2 and len(entries) == sum(chain.boxes) and 0 not in entries
    return chain.su == 2 and all(len(row) == 2 for row in rows) and not could_be_tableau


def _word_of_path(path: Any, chain: Chain) -> str:
    kind, levels = path.parent().cartan_type(), range(1, chain.su)
    if kind not in types_of(chain.su):
        raise InputError(f"a path must be of type A{chain.su - 1}, not {kind}")
    sites = []
    for factor in factors_of(path):
        # In a row, f_i acts once for each letter i, and e_i for each letter i + 1.
        counts = [factor.phi(1), *map(factor.epsilon, levels)]
        if counts[:-1] != list(map(factor.phi, levels)):
            raise InputError(f"each factor of a path must be a row, not {factor}")
        sites.append("".join(str(letter) * count for letter, count in enumerate(counts, 1)))
    if tuple(map(len, reversed(sites))) != chain.boxes:
        raise InputError(f"the factors of the path must have {list(chain.boxes[::-1])} boxes")
    if not path.is_highest_weight(list(levels)):
        raise InputError(f"the path {path} is not of highest weight")
    return chain.checked_word("".join(reversed(sites)))
