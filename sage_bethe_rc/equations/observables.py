r"""
Energy and momentum from the roots

EXAMPLES::

    sage: from sage_bethe_rc.equations.observables import energy, momentum
    sage: from sage_bethe_rc import Chain
    sage: from sage_bethe_rc.solver.states import roots_of
    sage: roots = roots_of(Chain(9), "111122112", 60)
    sage: float(energy(roots)), momentum(roots)
    (-1.5, 6)
"""

from __future__ import annotations

from flint import acb, arb

from ..errors import PrecisionError, SolveError
from ..model import features
from ..numerics.balls import magnitude
from ..numerics.precision import working_at
from .roots import Roots


def energy(roots: Roots) -> arb:
    r"""
    Return the energy for the coupling 1, by :meth:`.Chain.energy`.

    The ball is as narrow as the roots allow, whatever python-flint's precision is; near
    `\pm is` that is some bits fewer than the roots have.

    EXAMPLES::

        sage: from sage_bethe_rc.equations.roots import Roots
        sage: from sage_bethe_rc.equations.observables import energy
        sage: from flint import acb
        sage: energy(Roots(2, (acb(0r),)))
        -2.00000000000000
    """
    with working_at(working_bits(roots)):
        return acb(roots.chain.energy(roots.regular(), bool(roots.singular_pair()))).real


def momentum(roots: Roots) -> int:
    r"""
    Return the `m` with `\prod_j (\lambda_j + is)/(\lambda_j - is) = e^{2\pi i m/N}`, over level 1.

    A singular pair counts as `-1`. Raise a :class:`~sage_bethe_rc.errors.PrecisionError`
    if the balls allow several `m`, and a :class:`~sage_bethe_rc.errors.SolveError` if none.

    EXAMPLES::

        sage: from sage_bethe_rc.equations.roots import Roots
        sage: from sage_bethe_rc.equations.observables import momentum
        sage: from flint import acb
        sage: momentum(Roots(4, (acb(0.5r),)))
        1
    """
    features.ENERGY.require(roots.chain, "the momentum")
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


def energy_if_any(roots: Roots) -> arb | None:
    """Return the :func:`energy`, or ``None`` on a chain that has none."""
    return energy(roots) if features.ENERGY.serves(roots.chain) else None


def working_bits(roots: Roots) -> int:
    """Return a precision at which rounding adds nothing to the radii."""
    radii = [root.rad() for root in roots.values if not root.is_exact()]
    return 64 + max(roots.places, -int(magnitude(radii)) if radii else 0)
