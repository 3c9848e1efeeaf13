r"""
The roots of one solution as python-flint balls

This is what the solver hands to the rigging rules, the certificates and the
eigenvectors. It holds no word and no label. The energy and the momentum follow from it.

EXAMPLES::

    sage: from sage_bethe_rc.equations.roots import energy, momentum
    sage: from sage_bethe_rc import Chain
    sage: from sage_bethe_rc.solver.states import roots_of
    sage: roots = roots_of(Chain(9), "111122112", 60)
    sage: float(energy(roots)), momentum(roots)
    (-1.5, 6)
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from flint import acb, arb
from numpy.typing import NDArray

from .._support.limits import checked_items
from ..errors import InputError, PrecisionError, SolveError
from ..model import features
from ..model.chain import Chain, with_chain
from ..model.words import Magnons, slices_of
from ..numerics.balls import magnitude, midpoint
from ..numerics.portable import flint_ball
from ..numerics.precision import MissingBitsError, working_at

#: That of spins 1/2.
SINGULAR_PAIR = (acb(0, 0.5), acb(0, -0.5))

#: Gives the same roots, in the same order, to any number of binary places.
RootSource = Callable[[int], "Roots"]


@dataclass(frozen=True, init=False, repr=False)
class Roots:
    r"""
    The Bethe roots of a solution on ``length`` sites, as python-flint's balls, level after level.

    Sage's balls and intervals are taken too, and a chain in place of the length.

    What is exact in the solution is exact here: a real root has the imaginary part
    0 with radius 0, a root on the imaginary axis likewise the real part, and a
    singular pair is exactly `\pm is`. Conjugate roots are conjugate balls, to the last bit, and a
    root that repeats is the same ball again. Radii are proved only if ``certified``; otherwise
    they are estimates.

    EXAMPLES::

        sage: from sage_bethe_rc import BetheSolutions
        sage: roots = BetheSolutions(4).from_word("1122").certify().roots
        sage: roots.singular_pair(), roots.conjugates()
        ((0, 1), [1, 0])
        sage: BetheSolutions(3, su=3).from_word("123").certify().roots.counts
        (2, 1)
    """

    chain: Chain
    values: tuple[acb, ...]
    certified: bool
    #: The number of roots at each level.
    counts: Magnons
    #: The binary places that were asked for; exact roots do not show them.
    places: int = field(compare=False)
    #: To so many binary places a number is believed to be 0; with ``None`` it never is.
    coincidence_bits: int | None = field(compare=False)
    #: The energy, in the rare case that it does not follow from the roots.
    energy: arb | None = field(compare=False)

    def __init__(
        self,
        length: Any = None,
        values: Any = (),
        certified: bool = False,
        *,
        chain: Chain | None = None,
        counts: Magnons | None = None,
        places: int = 0,
        coincidence_bits: int | None = None,
        energy: arb | None = None,
    ) -> None:
        chain = Chain.of(chain if length is None else length)
        balls = tuple(z if isinstance(z, acb) else flint_ball(z) for z in checked_items(values))
        if chain.su == 2:
            counts = (len(balls),)
        elif counts is None or (len(counts), sum(counts)) != (chain.su - 1, len(balls)):
            raise InputError(f"the roots of {chain} need counts, the number of them at each level")
        vars(self).update(chain=chain, values=balls, certified=certified, counts=counts)
        vars(self).update(places=places, coincidence_bits=coincidence_bits, energy=energy)

    @classmethod
    def of(cls, chain: Chain, levels: Sequence[Sequence[acb]]) -> Roots:
        """Return the roots that are given by level."""
        values = [root for level in levels for root in level]
        return cls(chain, values, counts=tuple(map(len, levels)))

    def __setstate__(self, state: dict[str, Any]) -> None:
        Roots.__init__(self, **with_chain(state))

    def __repr__(self) -> str:
        where = f"chain={self.chain!r}, counts={self.counts}"
        if features.PAPER_NOTATION.serves(self.chain):
            where = f"length={self.length}"
        return f"Roots({where}, values={self.values}, certified={self.certified})"

    @property
    def length(self) -> int:
        """The number of sites."""
        return self.chain.length

    def doubles(self) -> NDArray[np.complex128]:
        """Return the roots, rounded."""
        return np.array([complex(root) for root in self.values], complex)

    def levels(self) -> list[tuple[acb, ...]]:
        """Return the roots of each level."""
        return [self.values[level] for level in slices_of(self.counts)]

    def regular(self) -> list[acb]:
        """Return the roots that scatter off the first site, other than a singular pair."""
        pair = self.singular_pair()
        return [self.values[index] for index in self._at_sites() if index not in pair]

    def singular_pair(self) -> tuple[int, ...]:
        r"""Return the indices of `\pm is`, from the first site; ``()`` for a regular solution."""
        _, columns, place = self.chain.sites[0]
        spin, roots = columns / 2, [(k, self.values[k]) for k in self._at_sites()]
        ends = [(k, z.real) for y in (spin, -spin) for k, z in roots if z.imag == y]
        with working_at(working_bits(self) if ends and place else 53):
            return tuple(k for k, x in ends if (x.overlaps(place.ball()) if place else x == 0))

    def _at_sites(self) -> range:
        return range(len(self.values))[slices_of(self.counts)[self.chain.sites[0].rows - 1]]

    def conjugates(self) -> list[int]:
        """Return, for each root, the index of its complex conjugate."""
        levels = np.repeat(range(len(self.counts)), self.counts).tolist()
        points = [(a, midpoint(z.real), midpoint(z.imag)) for a, z in zip(levels, self.values)]
        index_of = {point: index for index, point in enumerate(points)}
        return [index_of[level, x, -y] for level, x, y in points]


def vanishes(ball: arb | acb, coincidence_bits: int | None, doubt: str) -> bool:
    r"""
    Return whether a number made from roots is exactly 0, or is 0 to ``coincidence_bits`` places.

    If the ball is too wide to tell, raise a ``PrecisionError`` that says ``doubt``.

    EXAMPLES::

        sage: from flint import arb
        sage: from sage_bethe_rc.equations.roots import vanishes
        sage: vanishes(arb(0r, 1e-99r), 260r, ""), vanishes(arb(1e-99r), 260r, "")
        (True, False)
        sage: vanishes(arb(0r, 1e-99r), None, "the sign is open")
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.PrecisionError: the sign is open
    """
    if ball.is_zero() or not ball.contains(0):
        return bool(ball.is_zero())
    if coincidence_bits is None:
        raise PrecisionError(doubt)
    if (missing := coincidence_bits + magnitude([ball.rad()])) > 0:
        raise MissingBitsError(doubt, missing + 32)
    return True


def energy(roots: Roots) -> arb:
    r"""
    Return the energy for the coupling 1, by :meth:`.Chain.energy`.

    The ball is as narrow as the roots allow, whatever python-flint's precision is; near
    `\pm is` that is some bits fewer than the roots have.

    EXAMPLES::

        sage: from sage_bethe_rc.equations.roots import Roots
        sage: from sage_bethe_rc.equations.roots import energy
        sage: from flint import acb
        sage: energy(Roots(2, (acb(0r),)))
        -2.00000000000000
    """
    if roots.energy is not None:
        return roots.energy
    with working_at(working_bits(roots)):
        return acb(roots.chain.energy(_from_the_sites(roots), bool(roots.singular_pair()))).real


def _from_the_sites(roots: Roots) -> list[acb]:
    place = roots.chain.sites[0].place
    return [root - place.ball() for root in roots.regular()] if place else roots.regular()


def momentum(roots: Roots) -> int:
    r"""
    Return the `m` with `\prod_j (\lambda_j + is)/(\lambda_j - is) = e^{2\pi i m/N}`.

    The roots are those of the energy. Under a twist, `2\pi m` loses each root's difference of phases.
    A singular pair counts as `-1`. Raise a :class:`~sage_bethe_rc.errors.PrecisionError`
    if the balls allow several `m`, and a :class:`~sage_bethe_rc.errors.SolveError` if none.

    EXAMPLES::

        sage: from sage_bethe_rc.equations.roots import Roots
        sage: from sage_bethe_rc.equations.roots import momentum
        sage: from flint import acb
        sage: momentum(Roots(4, (acb(0.5r),)))
        1
    """
    features.ENERGY.require(roots.chain, "the momentum")
    with working_at(working_bits(roots)):
        half = acb(0, roots.chain.sites[0].columns / 2)
        turns = arb(len(roots.singular_pair()) / 4)
        for root in _from_the_sites(roots):
            factor = (root + half) / (root - half)
            # Stay away from the cut of the argument.
            angle = factor.arg() if factor.real.mid() > 0 else (-factor).arg() + arb.pi()
            turns += angle / (2 * arb.pi())
        turns *= int(roots.length)
        for count, gap in zip(roots.counts, roots.chain.gaps):
            turns += count * gap.ball() / (2 * arb.pi())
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
