r"""
How far polishing moved each root

EXAMPLES::

    sage: from sage_bethe_rc.identify import verdict_on
    sage: from sage_bethe_rc.identify.moves import moves
    sage: moves(verdict_on([0.2887], 3).rough, [["0.288675134594813", "0"]], 15r)
    ['2.5e-05']
"""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal

import numpy as np
from flint import acb, arb

from ..numerics.precision import working_at
from .rough import RoughRoots, matching


def moves(rough: RoughRoots, roots: Sequence[Sequence[str]], digits: int) -> list[str]:
    r"""
    Return the distance of each of ``roots`` from the given root that it stands for.

    ``roots`` are pairs of decimals, right to ``digits`` places. A distance is rounded to
    two significant digits, and to no more places than those: ``"0"`` is below their reach.

    EXAMPLES::

        sage: from sage_bethe_rc.identify import verdict_on
        sage: from sage_bethe_rc.identify.moves import moves
        sage: moves(verdict_on("0.866, ±i/2", 9).rough, [["0", "0.5"], ["0.8660254", "0"], ["0", "-0.5"]], 7r)
        ['0', '2.5e-05', '0']
    """
    bits = 4 * digits + 64
    given = rough.exact_values(bits)
    with working_at(bits):
        values = [acb(arb(real), arb(imag)) for real, imag in roots]
        misfits = rough.misfits([complex(value) for value in values]).T
        places = matching(misfits, misfits <= 1) or matching(misfits, np.ones_like(misfits, bool))
        distances = [abs((value - given[k]).mid()) for value, k in zip(values, places or ())]
        return [_rounded(Decimal(gap.mid().str(6, radius=False)), digits) for gap in distances]


def _rounded(distance: Decimal, digits: int) -> str:
    figures = min(2, distance.adjusted() + digits)
    if not distance or figures < 1:
        return "0"
    mantissa, exponent = f"{distance:.{figures - 1}e}".split("e")
    return f"{mantissa}e{int(exponent):+03}"
