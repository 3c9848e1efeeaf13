r"""
The entries and the length of a Bethe vector, in ball arithmetic

With down spins at `x_1 < \dots < x_\ell`, the entry of `B(\lambda_1) \cdots B(\lambda_\ell)|0\rangle`
is a sum over the orders `\mu` of the roots,

.. MATH::

    \sum_\mu \prod_{j < k} \frac{\mu_j - \mu_k - i}{\mu_j - \mu_k}
        \prod_j i \, (\mu_j - i/2)^{x_j - 1} (\mu_j + i/2)^{N - x_j}.

The sum is taken in each half of the chain for each subset of the roots, a site at a
time, and matrix products over the subsets join the halves.

The limit of a singular solution is taken term by term. A term is of order
`\epsilon^N` if `i/2` sits on the site after `-i/2`, or if `i/2` sits on site 1 and
`-i/2` on site `N`; all others are smaller. So only those are summed, with 1 in place
of `\epsilon`.

EXAMPLES::

    sage: from sage_bethe_rc.equations.roots import Roots
    sage: from sage_bethe_rc.algebra.amplitudes import amplitudes, squared_norm
    sage: from flint import acb
    sage: pair = Roots(4r, (acb(0.5jr), acb(-0.5jr)))
    sage: [complex(entry).real for entry in amplitudes(pair)], float(squared_norm(pair))
    ([2.0, 0.0, -2.0, -2.0, 0.0, 2.0], 16.0)
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations
from math import comb, isqrt, prod

import numpy as np
from flint import acb, acb_mat, arb, arb_mat, ctx
from numpy.typing import NDArray

from ..equations.bethe import BetheEquations
from ..equations.roots import SINGULAR_PAIR, Roots
from ..model.chain import Chain
from ..numerics.balls import magnitude, product
from ..numerics.precision import working_at
from .singular import pair_constant

Balls = NDArray[np.object_]

_I, _HALF = acb(0, 1), acb(0, 0.5)

# Ctrl-C cannot stop a call into FLINT, so each product is kept to this many terms times bits.
_PRODUCT_SIZE = 2**29


@dataclass(frozen=True)
class _Factors:
    """The factors of the sum, as met on the way in from one end of the chain."""

    #: ``outer[j]`` counts once for each site between root ``j`` and that end.
    outer: list[acb]
    inner: list[acb]
    #: ``exchange[j][k]`` counts when root ``j`` comes before root ``k``.
    exchange: list[list[acb]]
    #: The roots of a singular pair, in the order in which they sit side by side.
    bound: tuple[int, ...]

    @classmethod
    def from_left(cls, roots: Roots) -> _Factors:
        values = roots.values
        outer, inner = [root - _HALF for root in values], [root + _HALF for root in values]
        exchange = [
            [acb(1) if j == k else (a - b - _I) / (a - b) for k, b in enumerate(values)]
            for j, a in enumerate(values)
        ]
        if len(roots.singular_pair()) != 2:
            return cls(outer, inner, exchange, ())
        upper, lower = roots.singular_pair()
        outer[upper] = inner[lower] = acb(1)
        exchange[upper][lower] = pair_constant(roots.chain, roots.regular()) / _I
        return cls(outer, inner, exchange, (lower, upper))

    def mirrored(self) -> _Factors:
        exchange = [list(column) for column in zip(*self.exchange)]
        return _Factors(self.inner, self.outer, exchange, self.bound[::-1])

    def across(self, some: tuple[int, ...]) -> acb:
        """Return the exchanges when these roots come before all others, and an `i` for each root."""
        others = [k for k in range(len(self.outer)) if k not in some]
        exchanges = (self.exchange[j][k] for j in some for k in others)
        return prod(exchanges, start=_I ** len(self.outer))

    def may_place(self, root: int, placed: tuple[int, ...], site: int) -> bool:
        if not self.bound:
            return True
        first, second = self.bound
        if self.is_waiting(placed):
            return root == second
        if root == second:
            return site == 0
        return root != first or second not in placed

    def is_waiting(self, placed: tuple[int, ...]) -> bool:
        """Return whether the next site must complete the singular pair."""
        return bool(self.bound) and self.bound[0] in placed and self.bound[1] not in placed


def cancelled_bits(roots: Roots) -> int:
    r"""
    Return how many bits of the roots cancel in the smallest factor of the sum.

    EXAMPLES::

        sage: from flint import acb
        sage: from sage_bethe_rc.equations.roots import Roots
        sage: from sage_bethe_rc.algebra.amplitudes import cancelled_bits
        sage: cancelled_bits(Roots(8r, (acb(1r, 0.5000001r), acb(1r, -0.5000001r))))
        22
    """
    values = roots.values
    factors = [a - b - _I for a in values for b in values] + [
        a - b for a, b in combinations(values, 2)
    ]
    sizes = [factor.abs_upper() for factor in factors if not factor.is_zero()]
    return -int(magnitude([min(sizes)])) if sizes else 0


def amplitudes(roots: Roots, bits: int | None = None) -> Balls:
    r"""
    Return the Bethe vector on the magnon basis, not normalised.

    The factors are formed at the current precision, and summed with ``bits``, if given.
    """
    length, magnons = roots.length, len(roots.values)
    left_sites, right_sites = length // 2, length - length // 2
    factors = _Factors.from_left(roots)
    with working_at(bits or ctx.prec):
        left = _half(factors, left_sites, roots.chain)
        right = _half(factors.mirrored(), right_sites, roots.chain)
        entries = np.empty(comb(length, magnons), dtype=object)
        for count in range(max(0, magnons - right_sites), min(magnons, left_sites) + 1):
            subsets = combinations(range(magnons), count)
            across = np.array(list(map(factors.across, subsets)), dtype=object)
            # Complements of subsets come in the reverse order.
            rest = right[magnons - count][:, ::-1].T
            starts = _starts(roots.chain, left_sites, count, magnons - count)
            _join(left[count] * across, rest, starts, entries)
    return entries


def _half(factors: _Factors, sites: int, chain: Chain) -> list[Balls]:
    """
    Return, for each number of down spins, the sums over the outermost ``sites``.

    A column is a subset of the roots. Rows are in the order of binary numbers whose
    last digit is the outermost site, so each further site only appends rows.
    """
    length, magnons = chain.length, len(factors.outer)
    most = min(magnons, sites)
    subsets = [list(combinations(range(magnons), count)) for count in range(most + 1)]
    steps = [_steps(factors, subsets[count], subsets[count + 1]) for count in range(most)]
    waiting = [[factors.is_waiting(placed) for placed in some] for some in subsets]
    tables = [
        np.full((comb(sites, count), len(some)), acb(0), dtype=object)
        for count, some in enumerate(subsets)
    ]
    tables[0][0, 0] = acb(1)
    for site in range(sites):
        waves = [a**site * b ** (length - 1 - site) for a, b in zip(factors.outer, factors.inner)]
        for count in reversed(range(min(most, site + 1))):
            known = tables[count][: comb(site, count)]
            added = tables[count + 1][comb(site, count + 1) : comb(site + 1, count + 1)]
            for source, target, root, weight in steps[count]:
                if factors.may_place(root, subsets[count][source], site):
                    added[:, target] += known[:, source] * np.array(weight * waves[root], object)
        for count in range(most + 1):
            tables[count][: comb(site, count), waiting[count]] = acb(0)
    return tables


def _steps(
    factors: _Factors, smaller: list[tuple[int, ...]], larger: list[tuple[int, ...]]
) -> list[tuple[int, int, int, acb]]:
    """Return each way to add a root to a subset: both columns, the root, and its exchanges."""
    column = {subset: index for index, subset in enumerate(smaller)}
    steps = []
    for target, subset in enumerate(larger):
        for root in subset:
            placed = tuple(other for other in subset if other != root)
            weight = prod((factors.exchange[other][root] for other in placed), start=acb(1))
            steps.append((column[placed], target, root, weight))
    return steps


def _starts(chain: Chain, sites: int, count: int, beyond: int) -> list[int]:
    """Return where each row of the left half starts in the basis, given the spins ``beyond`` it."""
    return [
        sum(comb(chain.length - 1 - site, beyond + order) for order, site in enumerate(down, 1))
        for down in combinations(reversed(range(sites)), count)
    ][::-1]


def _join(left: Balls, right: Balls, starts: list[int], entries: Balls) -> None:
    """Write each row of the product of ``left`` and ``right`` at its start in ``entries``."""
    weight = len(right) * ctx.prec * (1 + ctx.prec // 1024)
    side = max(1, min(256, isqrt(_PRODUCT_SIZE // weight)))
    for column in range(0, right.shape[1], side):
        columns = acb_mat(right[:, column : column + side].tolist())
        for row in range(0, len(left), side):
            tile = acb_mat(left[row : row + side].tolist()) * columns
            for start, values in zip(starts[row : row + side], tile.tolist()):
                entries[start + column : start + column + len(values)] = values


def squared_norm(roots: Roots) -> arb:
    r"""
    Return the squared length for a solution, at python-flint's current precision.

    With Gaudin's matrix `G`, the Jacobian of the Bethe equations, it is

    .. MATH::

        \|B(\lambda_1) \cdots B(\lambda_\ell)|0\rangle\|^2 = \prod_j (\lambda_j^2 + 1/4)^N
            \prod_{j < k} \Bigl(1 + \frac{1}{\lambda_{jk}^2}\Bigr) \det G.

    For a regularised pair the first product has the factor `\epsilon^{2N}`, which is divided out.
    The pole of the pair's own entry of `G` meets the zero of its factor in the second product,
    and leaves 2. The pair's two rows of `G` are then added, and so are its columns; there the
    poles of `N/(\lambda^2 + 1/4)` cancel, and leave `2N`.
    """
    if not roots.values:
        return arb(1)
    regular, pair = roots.regular(), SINGULAR_PAIR if roots.singular_pair() else ()
    is_real = all(root.imag.is_zero() for root in roots.values)
    values = [root.real for root in regular] if is_real else [*regular, *pair]
    gaudin = BetheEquations.of(roots.chain, roots.counts).jacobian(values)[: len(regular)]
    factors = [acb(1), *((root * root + 0.25) ** roots.length for root in regular)]
    for j, root in enumerate(values[: len(regular)]):
        gaps = (root - other for other in values[j + 1 :])
        factors += [1 + 1 / (gap * gap) for gap in gaps]
    if pair:
        border = [row[-2] + row[-1] for row in gaudin]
        gaudin = [[*row[:-2], entry] for row, entry in zip(gaudin, border)]
        gaudin.append([*border, 2 * roots.length - sum(border)])
        factors.append(acb(2))
    matrix = arb_mat(gaudin) if is_real else acb_mat(gaudin)
    return (product(factors) * matrix.det()).real
