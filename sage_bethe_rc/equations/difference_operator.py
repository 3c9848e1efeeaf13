r"""
The system of equations for a chain of any spins and rank, exactly

With `\delta f = (f(u + i/2) - f(u - i/2))/i` and `\sigma f = (f(u + i/2) + f(u - i/2))/2`, let

.. MATH::

    D = \sum_{k=0}^n C_k(u) \, \sigma^{k \bmod 2} \delta^{n-k}, \qquad \deg C_k = N - k.

A solution of shape `\lambda` is such a real `D` with polynomials `p_i` of the degrees
`d_i = \lambda_i + n - i` in its kernel. The chain gives

.. MATH::

    C_0 + \tfrac{i}{2} C_1 = F(u) \propto \prod_k (\theta_k + i m_k/2 - u),

where in the end every site is at `\theta_k = 0`, and the degrees give the leading coefficients
of the other `C_k`. The equations `D p_i = 0` are bilinear, and outnumber the unknowns.

Solutions never meet while the `\theta_k` are real, so sites come in from infinity one by one.
Where the `m_k` of two sites differ by an even number, the equations have further solutions
when those sites meet. Such sites therefore wait at different places until a last leg.

EXAMPLES::

    sage: from sage_bethe_rc import Chain
    sage: from sage_bethe_rc.equations.difference_operator import leg_of_site
    sage: leg_of_site(Chain(2, spin=1), 2r, (3r, 1r)).layout
    Layout(sites=2, shape=(3, 1))
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from math import comb, factorial, prod

from flint import fmpq, fmpq_poly

from ..model.chain import Chain
from ..model.words import Magnons, Shape, magnons_of, slices_of

#: Each factor of `F` is divided by this power of two, which spreads the steps evenly over `t`.
_STRETCH = 4
#: A real and an imaginary part.
Complex = tuple[fmpq_poly, fmpq_poly]


@dataclass(frozen=True)
class Layout:
    r"""
    The polynomials of a point: `p_1, \ldots, p_n` and then `C_0, \ldots, C_n`.

    EXAMPLES::

        sage: from sage_bethe_rc.equations.difference_operator import Layout
        sage: layout = Layout(4, (2, 1, 1))
        sage: layout.degrees, layout.magnons, layout.lengths
        ((4, 2, 1), (2, 1), (5, 3, 2, 5, 4, 3, 2))
    """

    sites: int
    shape: Shape

    @property
    def su(self) -> int:
        """The number `n` of the `p_i`."""
        return len(self.shape)

    @cached_property
    def degrees(self) -> tuple[int, ...]:
        """The degrees of the `p_i`."""
        return tuple(row + self.su - i for i, row in enumerate(self.shape, 1))

    @cached_property
    def magnons(self) -> Magnons:
        """The number of roots at each level."""
        return magnons_of(self.shape)

    @cached_property
    def lengths(self) -> tuple[int, ...]:
        """The number of coefficients of each polynomial."""
        operator = (max(0, self.sites - k + 1) for k in range(self.su + 1))
        return (*(degree + 1 for degree in self.degrees), *operator)

    @cached_property
    def slices(self) -> list[slice]:
        """Where each polynomial stands, from its constant term up."""
        return slices_of(self.lengths)

    def places_in(self, larger: Layout) -> list[tuple[slice, slice]]:
        """Return where each polynomial stands here, and once it has gained zeros."""
        return [
            (old, slice(new.start, new.start + length))
            for old, new, length in zip(self.slices, larger.slices, self.lengths)
        ]

    def vacuum(self) -> list[int]:
        """Return the point on no sites, `C_0 = 1` and `p_i = u^{n-i}`."""
        return [int(power == length - 1) for length in self.lengths for power in range(length)]


@dataclass(frozen=True, eq=False)
class Leg:
    """A homotopy, for `t` from 0 to 1."""

    layout: Layout
    #: For each power of `t`, the coefficients of `C_0, \ldots, C_n`; 0 where they are unknown.
    given: list[list[fmpq]]


@lru_cache(maxsize=4096)
def leg_of_site(chain: Chain, site: int, shape: Shape) -> Leg:
    r"""
    Return the leg on which ``site``, counted from 1, comes in and makes ``shape``.

    EXAMPLES::

        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.equations.difference_operator import leg_of_site
        sage: leg_of_site(Chain(1, spin=1), 1r, (2r, 0r)).given
        [[1, 0, 0], [-1, -1/4, 1/2]]
    """
    places = _waiting_places(chain)
    factors = [[_site_factor(size, places[size])] for size in chain.boxes[:site]]
    ((real, imaginary),) = factors.pop()
    factors.append([(fmpq_poly([1]), fmpq_poly([])), (real - 1, imaginary)])
    return _leg(Layout(site, shape), factors)


def has_waiting_sites(chain: Chain) -> bool:
    r"""
    Return whether a path ends with :func:`closing_leg`.

    EXAMPLES::

        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.equations.difference_operator import has_waiting_sites
        sage: [has_waiting_sites(Chain(2, spin=[1/2, spin])) for spin in (1, 3/2)]
        [False, True]
    """
    return any(_waiting_places(chain).values())


@lru_cache(maxsize=256)
def closing_leg(chain: Chain, shape: Shape) -> Leg:
    r"""
    Return the leg on which the waiting sites go to 0.

    EXAMPLES::

        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.equations.difference_operator import closing_leg
        sage: closing_leg(Chain(2, spin=[1/2, 3/2]), (3r, 1r)).given[1]
        [0, 1/128, 0, -1/128, 0, 0]
    """
    places = _waiting_places(chain)
    factors = [
        [_site_factor(size, places[size]), (fmpq_poly([-places[size]]) / _STRETCH, fmpq_poly([]))]
        for size in chain.boxes
    ]
    return _leg(Layout(chain.length, shape), [f if f[1][0] else f[:1] for f in factors])


@cache
def operator_image(sigmas: int, deltas: int, power: int) -> fmpq_poly:
    r"""
    Return `\sigma^e \delta^j u^c`, for `e` equal to 0 or 1.

    EXAMPLES::

        sage: from sage_bethe_rc.equations.difference_operator import operator_image
        sage: operator_image(0r, 1r, 3r)
        3*x^2 + (-1/4)
    """
    if not sigmas and not deltas:
        return fmpq_poly([0] * power + [1])
    inner, odd = ((0, deltas), 0) if sigmas else ((0, deltas - 1), 1)
    image = fmpq_poly([])
    for k in range(odd, power + 1, 2):
        image += operator_image(*inner, power - k) * comb(power, k) * fmpq(-1, 4) ** (k // 2)
    return image


def _waiting_places(chain: Chain) -> dict[int, fmpq]:
    """Return where the sites of each size wait; the first of each parity is at 0."""
    sizes = list(dict.fromkeys(chain.boxes))
    return {
        size: fmpq(sum((size - other) % 2 == 0 for other in sizes[:k]), 8)
        for k, size in enumerate(sizes)
    }


def _site_factor(size: int, place: fmpq) -> Complex:
    return fmpq_poly([place, -1]) / _STRETCH, fmpq_poly([fmpq(size, 2)]) / _STRETCH


def _leg(layout: Layout, factors: list[list[Complex]]) -> Leg:
    """Return the leg on which `F` is a product of polynomials in `t`."""
    zero = fmpq_poly([])
    terms: list[Complex] = [(fmpq_poly([1]), zero)]
    for factor in factors:
        product = [(zero, zero)] * (len(terms) + len(factor) - 1)
        for j, (a, b) in enumerate(terms):
            for k, (c, d) in enumerate(factor, j):
                product[k] = product[k][0] + a * c - b * d, product[k][1] + a * d + b * c
        terms = product
    su, sites = layout.su, layout.sites
    given = []
    for real, imaginary in terms:
        row = [real[a] for a in range(sites + 1)] + [2 * imaginary[a] for a in range(sites)]
        for k in range(2, min(su, sites) + 1):
            row += [fmpq(0)] * (sites - k) + [real[sites] * _leading(layout.degrees, su - k)]
        given.append(row)
    return Leg(layout, given)


def _leading(degrees: tuple[int, ...], order: int) -> int:
    r"""Return the coefficient of a falling power of `d` in `\prod_i (d - d_i)`."""
    values = (prod(d - degree for degree in degrees) for d in range(order + 1))
    difference = sum((-1) ** (order - d) * comb(order, d) * value for d, value in enumerate(values))
    return int(difference // factorial(order))
