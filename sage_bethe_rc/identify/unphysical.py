r"""
Singular solutions that are not physical

With a pair `\pm i/2` the Bethe equations of that pair read `0 = 0`, and those of the other
roots have many solutions. Few of them obey the Nepomechie-Wang condition and give a state.

EXAMPLES::

    sage: from sage_bethe_rc.identify.rough import RoughRoots
    sage: from sage_bethe_rc.identify.unphysical import fits_unphysical
    sage: [fits_unphysical(RoughRoots.of_text("±i/2"), length) for length in (4r, 5r)]
    [False, True]
"""

from __future__ import annotations

from flint import acb

from ..equations.roots import SINGULAR_PAIR
from ..errors import PrecisionError
from .polish import obeys_nepomechie_wang, polished
from .rough import RoughRoots

_BITS = 96


def beside_pair(rough: RoughRoots) -> list[acb] | None:
    r"""
    Return the other roots if two may be `\pm i/2`, and otherwise ``None``.

    EXAMPLES::

        sage: from sage_bethe_rc.identify.rough import RoughRoots
        sage: from sage_bethe_rc.identify.unphysical import beside_pair
        sage: beside_pair(RoughRoots.of_text("0.5i, 0, -0.5i"))
        [0]
    """
    pair = rough.places([complex(root) for root in SINGULAR_PAIR])
    if pair is None:
        return None
    return [acb(value) for index, value in enumerate(rough.values.tolist()) if index not in pair]


def fits_unphysical(rough: RoughRoots, length: int) -> bool:
    r"""
    Return whether the roots polish to an unphysical singular solution within their boxes.

    EXAMPLES::

        sage: from sage_bethe_rc.identify.rough import RoughRoots
        sage: from sage_bethe_rc.identify.unphysical import fits_unphysical
        sage: fits_unphysical(RoughRoots.of_text("±i/2, 0.8660"), 9r)
        False
    """
    seed, bits = beside_pair(rough), _BITS + rough.bits_needed()
    if seed is None:
        return False
    try:
        others = polished(length, seed, bits, is_singular=True)
    except PrecisionError:
        return False
    return not obeys_nepomechie_wang(length, others, bits) and rough.holds(
        [*SINGULAR_PAIR, *others]
    )
