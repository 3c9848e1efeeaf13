r"""
The roots of all levels of one solution, as python-flint balls

This is what the solver hands to the rigging rules and the certificates, for any spins and
rank. It holds no word and no label.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from flint import acb, arb

from ..errors import SolveError
from ..model.chain import Chain
from ..model.semistandard import Boxes, slices_of
from ..numerics.balls import magnitude
from ..numerics.precision import MissingBitsError
from .enclosures import Roots


@dataclass(frozen=True)
class LevelRoots(Roots):
    r"""
    The Bethe roots of a solution, level after level.

    What is exact in the solution is exact here, as for spin 1/2; so are all multiples of `i/2`.
    A root that repeats is the same ball again. The singular pair is `\pm is`, at level 1.

    EXAMPLES::

        sage: from flint import acb
        sage: from sage_bethe_rc.model.nested_chain import chain_of
        sage: from sage_bethe_rc.roots.level_roots import LevelRoots
        sage: LevelRoots.of(chain_of(3, su=3), [[acb(0.25r), acb(-0.25r)], [acb(0r)]]).counts
        (2, 1)
    """

    chain: Chain = Chain(1)
    #: The number of roots at each level.
    counts: tuple[int, ...] = ()
    #: The binary places that were asked for; exact roots do not show them.
    places: int = 128

    @classmethod
    def of(cls, chain: Chain, levels: Sequence[Sequence[acb]]) -> LevelRoots:
        """Return the roots that are given by level."""
        values = tuple(root for level in levels for root in level)
        return cls(chain.length, values, False, chain, tuple(map(len, levels)))

    def levels(self) -> list[tuple[acb, ...]]:
        """Return the roots of each level."""
        return [self.values[level] for level in slices_of(self.counts)]

    def regular(self) -> list[acb]:
        """Return the roots of level 1 other than a singular pair."""
        pair = self.singular_pair()
        return [root for index, root in enumerate(self.levels()[0]) if index not in pair]

    def singular_pair(self) -> tuple[int, ...]:
        r"""Return the indices of `is` and `-is`, or ``()``."""
        spin, places = self.chain.boxes[0] / 2, list(enumerate(self.levels()[0]))
        pair = tuple(k for y in (spin, -spin) for k, root in places if root == acb(0, y))
        is_string = len(pair) == 2 and acb(0, spin - 1) in self.levels()[0]
        if pair and self.chain.is_uniform and not is_string:
            raise SolveError("the roots +-is do not end one exact string, so the energy is unknown")
        return pair


def convincing_bits(boxes: Boxes) -> int:
    r"""
    Return a number of bits well past the deviation of any string.

    EXAMPLES::

        sage: from sage_bethe_rc.roots.level_roots import convincing_bits
        sage: convincing_bits((2,) * 12)
        400
    """
    return 256 + len(boxes) ** 2


def is_nought(ball: arb | acb, boxes: Boxes) -> bool:
    r"""
    Return whether a number made from roots vanishes, which is believed only to very many places.

    Raise a :class:`~sage_bethe_rc.errors.PrecisionError` if the ball is too wide to tell.

    EXAMPLES::

        sage: from flint import arb
        sage: from sage_bethe_rc.roots.level_roots import is_nought
        sage: is_nought(arb(0r, 1e-99r), (2, 2)), is_nought(arb(1e-99r), (2, 2))
        (True, False)
    """
    if not ball.contains(0):
        return False
    if (missing := convincing_bits(boxes) + magnitude([ball.rad()])) > 0:
        raise MissingBitsError("a number is too small to be told from 0", missing + 32)
    return True
