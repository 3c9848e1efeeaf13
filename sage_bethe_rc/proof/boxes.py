r"""
Telling certified solutions apart

The value of the monic `Q` at a fixed complex point does not depend on the order of the roots,
so two solutions differ if the boxes around those values are disjoint. A box is four doubles,
rounded outwards, however many roots there are; comparing doubles is exact.

EXAMPLES::

    sage: from numpy import array
    sage: from sage_bethe_rc.roots.enclosures import Roots
    sage: from sage_bethe_rc.proof.boxes import box_of, overlapping_pair
    sage: from flint import acb
    sage: boxes = array([box_of(Roots(4r, (acb(x),))) for x in (0.5r, 0r, -0.5r, 0r)])
    sage: overlapping_pair(boxes[:3]), overlapping_pair(boxes)
    (None, (1, 3))
"""

from __future__ import annotations

from math import prod

import numpy as np
from flint import acb
from numpy.typing import NDArray

from ..numerics.precision import working_at
from ..roots.enclosures import Roots

# Off both axes, so that no symmetry gives two solutions one value. Any point is sound.
POINT = 0.7390851332151607 + 0.3183098861837907j


def box_of(roots: Roots) -> NDArray[np.float64]:
    r"""
    Return lower and upper bounds of the real and of the imaginary part of `Q` at the point.

    EXAMPLES::

        sage: from flint import acb
        sage: from sage_bethe_rc.roots.enclosures import Roots
        sage: from sage_bethe_rc.proof.boxes import box_of
        sage: box_of(Roots(4r, ())).tolist()
        [[0.9999999999999999, 1.0000000000000002], [-5e-324, 5e-324]]
    """
    with working_at(96 + len(roots.values)):
        value = prod((acb(POINT) - root for root in roots.values), start=acb(1))
        bounds = [(float(part.lower()), float(part.upper())) for part in (value.real, value.imag)]
    return np.nextafter(bounds, [-np.inf, np.inf])


def overlapping_pair(boxes: NDArray[np.float64]) -> tuple[int, int] | None:
    r"""
    Return the indices of two boxes that meet, or ``None`` if all are disjoint.

    EXAMPLES::

        sage: from numpy import array
        sage: from sage_bethe_rc.proof.boxes import overlapping_pair
        sage: overlapping_pair(array([[[0, 9], [0, 1]], [[1, 2], [2, 3]], [[3, 4], [1, 1]]], float))
        (0, 2)
    """
    order = np.argsort(boxes[:, 0, 0], kind="stable")
    lower, upper = boxes[order, :, 0], boxes[order, :, 1]
    # Sweep along the first side: a box is compared with those that start before it ends.
    first = np.arange(len(boxes))
    for gap in range(1, len(boxes)):
        first = first[first + gap < len(boxes)]
        first = first[~(upper[first, 0] < lower[first + gap, 0])]
        if not len(first):
            break
        second = first + gap
        apart = ((upper[first] < lower[second]) | (upper[second] < lower[first])).any(axis=1)
        if not apart.all():
            met = first[~apart][0]
            one, other = sorted(order[[met, met + gap]].tolist())
            return one, other
    return None
