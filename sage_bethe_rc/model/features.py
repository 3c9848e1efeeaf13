r"""
What each kind of chain can do

Code that does not serve every chain names a line of this table, and does not look at the chain
itself. To widen a feature, widen its code and then its line here.

EXAMPLES::

    sage: from sage_bethe_rc import Chain
    sage: from sage_bethe_rc.model import features
    sage: features.ENERGY.serves(Chain(2, spin=1)), features.ENERGY.serves(Chain(2, spin=[1, 2]))
    (True, False)
    sage: features.PUBLISHED_RULE.require(Chain(3, su=3), "maxima()")
    Traceback (most recent call last):
    ...
    sage_bethe_rc.errors.InputError: maxima() is only for the SU(2) chain of spins 1/2, not for length 3, SU(3)
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, Protocol

from ..errors import InputError

SPIN_HALF_ONLY = "is only for the SU(2) chain of spins 1/2"


class Kind(Protocol):
    """What the table asks of a chain."""

    @property
    def is_spin_half(self) -> bool: ...

    @property
    def is_uniform(self) -> bool: ...

    @property
    def is_twisted(self) -> bool: ...

    @property
    def is_symmetric(self) -> bool: ...

    @property
    def has_rectangles(self) -> bool: ...

    @property
    def is_of_spins(self) -> bool: ...

    @property
    def gaps(self) -> tuple[object, ...]: ...


class Feature(NamedTuple):
    """Something that only some chains have, with the end of the sentence that refuses it."""

    serves: Callable[[Kind], bool]
    refusal: str

    def require(self, chain: Kind, what: str) -> None:
        """Refuse ``what`` on a chain that this does not serve."""
        if not self.serves(chain):
            raise InputError(f"{what} {self.refusal.format(chain)}")


_EQUAL_SITES = Feature(
    lambda chain: chain.is_uniform,
    "needs equal spins or rectangles at one place, which the chain of {} does not have",
)
_SPIN_HALF = Feature(lambda chain: chain.is_spin_half, SPIN_HALF_ONLY + ", not for {}")

#: The energy and the momentum.
ENERGY = _EQUAL_SITES
#: Strings, and a rule that reads riggings from them.
RULES = Feature(
    lambda chain: not chain.is_twisted,
    "has no meaning under a twist, where the KKR label is the answer: {}",
)
#: The symmetry that takes each root to its negative.
FLIP = Feature(
    lambda chain: chain.is_symmetric,
    "needs a chain that is its own mirror image, with no twist, and that of {} is not",
)
#: One semistandard tableau that stands for the whole path.
TABLEAU = Feature(
    lambda chain: not (chain.is_twisted or chain.has_rectangles),
    "needs sites that are rows and no twist; a solution of {} has a path",
)
#: A spin for each site.
SPINS = Feature(lambda chain: not chain.has_rectangles, "needs sites that are rows, unlike {}")
#: Records and catalogues that name the chain by its rank and its spins alone.
SPIN_NOTATION = Feature(
    lambda chain: chain.is_of_spins, "needs a chain that its rank and its spins name, unlike {}"
)
#: Multiplets of the whole of SU(n), with a highest weight and a total spin.
MULTIPLETS = Feature(
    lambda chain: not chain.is_twisted,
    "needs the symmetry that a twist breaks; a solution of {} has a weight()",
)
#: The operators of the crystal, for which every path must name a solution.
CRYSTAL = Feature(
    lambda chain: all(chain.gaps),
    "needs a twist with distinct phases, so that every path is a solution, which the chain of {} "
    "does not have; crystal_path() gives the label in Sage's crystal",
)
#: The rule of Kirillov and Sakamoto, their side claims, and their formulas for a singular pair.
PUBLISHED_RULE = _SPIN_HALF
#: The paper's notation: a configuration is one partition, and a record names only the length.
PAPER_NOTATION = _SPIN_HALF
#: The working of the rules, in words.
WORKING = _SPIN_HALF
#: Certificates of singular solutions, of `J`, of given roots and of whole sectors.
FULL_CERTIFICATES = _SPIN_HALF
#: The Hamiltonian, the monodromy matrix and their basis.
OPERATORS = _SPIN_HALF
#: Bethe vectors, their norms, and Baxter's `P`.
EIGENVECTORS = _SPIN_HALF
#: Values in ``AA`` and ``QQbar``.
EXACT_VALUES = _SPIN_HALF
#: Finding a solution from its roots or its quantum numbers.
NAMING = _SPIN_HALF
GROUND_STATE = _SPIN_HALF
#: Pictures of a whole sector, and of the box-ball system.
SECTOR_PICTURES = _SPIN_HALF
