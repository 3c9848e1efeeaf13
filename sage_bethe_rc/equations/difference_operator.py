r"""
The system of equations for every chain

With `\delta f = (f(u + i/2) - f(u - i/2))/i` and `\sigma f = (f(u + i/2) + f(u - i/2))/2`, let

.. MATH::

    D = \sum_{k=0}^n C_k(u) \, \sigma^{k \bmod 2} \delta^{n-k}.

A solution of weight `w` is such a real `D` with functions `e^{\varphi_i u} p_i(u)` in its kernel.
The degree `d_i` of the polynomial `p_i` is `w_i` plus the number of later phases that equal
`\varphi_i`. A rectangle counts as its rows, at places `i` apart. The `N` rows give

.. MATH::

    C_0 + \tfrac{i}{2} C_1 = F(u) \propto e^{-i \sum_a \varphi_a/2} \prod_k (\theta_k + i m_k/2 - u).

With no twist `C_k` has the degree `N - k`, and the `d_i` give its leading coefficient. Under a
twist it has the degree `N`, and the `d_i` give linear conditions. So do rectangles; see
:mod:`.legs`. The equations `D e^{\varphi_i u} p_i = 0` are bilinear, and outnumber the unknowns.

EXAMPLES::

    sage: from sage_bethe_rc.equations.difference_operator import Layout
    sage: Layout(4, (1, 2, 1), (False, True)).degrees
    (1, 3, 1)
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, cached_property
from math import comb

from flint import acb, acb_poly, fmpq, fmpq_mpoly_ctx, fmpq_poly

from ..model.paths import Walls
from ..model.words import Magnons, Shape, magnons_of, slices_of


@dataclass(frozen=True)
class Layout:
    r"""
    The polynomials of a point: `p_1, \ldots, p_n` and then `C_0, \ldots, C_n`.

    EXAMPLES::

        sage: from sage_bethe_rc.equations.difference_operator import Layout
        sage: layout = Layout(4, (2, 1, 1), (True, True))
        sage: layout.degrees, layout.magnons, layout.lengths
        ((4, 2, 1), (2, 1), (5, 3, 2, 5, 4, 3, 2))
    """

    #: The number `N` of rows.
    sites: int
    shape: Shape
    walls: Walls

    @property
    def su(self) -> int:
        """The number `n` of the `p_i`."""
        return len(self.shape)

    @property
    def is_twisted(self) -> bool:
        """Whether two phases differ."""
        return not all(self.walls)

    @cached_property
    def gauges(self) -> tuple[int, ...]:
        """For each `p_i`, the number of those from it on with its phase. They can be added to it."""
        return tuple((*self.walls[i:], False).index(False) + 1 for i in range(self.su))

    @cached_property
    def equals(self) -> tuple[int, ...]:
        """For each `p_i`, the number of all with its phase."""
        earlier = ((*self.walls[:i][::-1], False).index(False) for i in range(self.su))
        return tuple(count + gauges for count, gauges in zip(earlier, self.gauges))

    @cached_property
    def degrees(self) -> tuple[int, ...]:
        """The degrees of the `p_i`."""
        return tuple(row + gauges - 1 for row, gauges in zip(self.shape, self.gauges))

    @cached_property
    def magnons(self) -> Magnons:
        """The number of roots at each level, with those that rectangles dictate."""
        return magnons_of(self.shape)

    @cached_property
    def lengths(self) -> tuple[int, ...]:
        """The number of coefficients of each polynomial."""
        drops = [0] * (self.su + 1) if self.is_twisted else range(self.su + 1)
        operator = (max(0, self.sites - drop + 1) for drop in drops)
        return (*(degree + 1 for degree in self.degrees), *operator)

    @cached_property
    def unknowns(self) -> tuple[int, ...]:
        """The number of coefficients of each `C_k` that are not given; they are its lowest."""
        inner = (max(0, length - (not self.is_twisted)) for length in self.lengths[self.su + 2 :])
        return 0, 0, *inner

    @cached_property
    def equations(self) -> tuple[int, ...]:
        """The number of coefficients of each `D p_i` that do not vanish by its degree alone."""
        return tuple(max(0, self.sites - m + d) for m, d in zip(self.equals, self.degrees))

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


@cache
def twisted_basis(order: int) -> list[list[fmpq_poly]]:
    r"""
    Return what each `\sigma^{k \bmod 2} \delta^{n-k}` does to the `p` of `e^{\varphi u} p`, as a
    row of multiples of the same operators.

    The entries are polynomials in `\tau = \tan(\varphi/2)`, without a common factor `\cos^n(\varphi/2)`.

    EXAMPLES::

        sage: from sage_bethe_rc.equations.difference_operator import twisted_basis
        sage: twisted_basis(1r)
        [[1, 2*x], [(-1/2)*x, 1]]
    """
    sigma, delta, tau = fmpq_mpoly_ctx.get(("sigma", "delta", "tau"), "lex").gens()
    rows = []
    for k in range(order + 1):
        form = (sigma - tau * delta / 2) ** (k % 2) * (delta + 2 * tau * sigma) ** (order - k)
        form = form * (1 + tau**2) ** (k // 2) % (sigma**2 + delta**2 / 4 - 1)
        powers = range(order + 1)
        rows.append([fmpq_poly([form[j % 2, order - j, m] for m in powers]) for j in powers])
    return rows


def shifts_in(order: int) -> list[acb_poly]:
    r"""Return each `\sigma^{k \bmod 2} \delta^{n-k}` as a polynomial in the shift by `i`, from `-in/2`."""
    sigma, delta = acb_poly([0.5, 0.5]), acb_poly([acb(0, 1), acb(0, -1)])
    return [
        sigma ** (k % 2) * delta ** (order - k) * acb_poly([0, 1]) ** (k // 2)
        for k in range(order + 1)
    ]
