r"""
Energy and momentum from the roots

EXAMPLES::

    sage: from sage_bethe_rc.roots.observables import energy, momentum
    sage: from sage_bethe_rc.solver.states import roots_of
    sage: roots = roots_of("111122112", 60)
    sage: float(energy(roots)), momentum(roots)
    (-1.5, 6)
"""

from __future__ import annotations

from flint import acb, arb

from ..errors import PrecisionError, SolveError
from ..numerics.balls import magnitude
from ..numerics.precision import working_at
from .enclosures import Roots
from .level_roots import LevelRoots


def energy(roots: Roots) -> arb:
    r"""
    Return `E = -\frac12 \sum_j 1/(\lambda_j^2 + 1/4)` for the coupling 1.

    A singular pair contributes `-1`. The ball is as narrow as the roots allow, whatever
    python-flint's precision is; near `\pm i/2` that is some bits fewer than the roots have.

    EXAMPLES::

        sage: from sage_bethe_rc.roots.enclosures import Roots
        sage: from sage_bethe_rc.roots.observables import energy
        sage: from flint import acb
        sage: energy(Roots(2, (acb(0r),)))
        -2.00000000000000
    """
    with working_at(working_bits(roots)):
        return acb(roots.chain.energy(roots.regular(), bool(roots.singular_pair()))).real


def momentum(roots: Roots) -> int:
    r"""
    Return the `m` with `\prod_j (\lambda_j + i/2)/(\lambda_j - i/2) = e^{2\pi i m/N}`.

    A singular pair counts as `-1`. Raise a :class:`~sage_bethe_rc.errors.PrecisionError`
    if the balls allow several `m`, and a :class:`~sage_bethe_rc.errors.SolveError` if none.

    EXAMPLES::

        sage: from sage_bethe_rc.roots.enclosures import Roots
        sage: from sage_bethe_rc.roots.observables import momentum
        sage: from flint import acb
        sage: momentum(Roots(4, (acb(0.5r),)))
        1
    """
    with working_at(working_bits(roots)):
        half = acb(0, roots.chain.boxes[0] / 2)
        turns = arb(0.5 if roots.singular_pair() else 0)
        for root in roots.regular():
            factor = (root + half) / (root - half)
            # Stay away from the cut of the argument.
            angle = factor.arg() if factor.real.mid() > 0 else (-factor).arg() + arb.pi()
            turns += angle / (2 * arb.pi())
        turns *= int(roots.length)
        if not turns.rad() < 0.25:
            raise PrecisionError("the roots are too rough to give the momentum")
        whole = turns.unique_fmpz()
    if whole is None:
        raise SolveError(f"the momentum of the roots is not a multiple of 2 pi/{roots.length}")
    return int(whole) % roots.length


def working_bits(roots: Roots) -> int:
    """Return a precision at which rounding adds nothing to the radii."""
    radii = [root.rad() for root in roots.values if not root.is_exact()]
    least = roots.places if isinstance(roots, LevelRoots) else 0
    return 64 + max(least, -int(magnitude(radii)) if radii else 0)
