r"""
Casoratians of the functions `e^{\varphi_i u} p_i`, in ball arithmetic

The roots of level `a` are the zeros of the Casoratian of the `n - a` last of them, less those that
rectangles dictate. Those of all `n`, with wider shifts, vanish at strings that the sites dictate.

EXAMPLES::

    sage: from flint import arb_poly
    sage: from sage_bethe_rc import Chain
    sage: from sage_bethe_rc.equations.casoratians import casoratian
    sage: [float(c) for c in casoratian([arb_poly([0r, 0r, 1r]), arb_poly([0r, 1r])], Chain(2).twist)]
    [0.25, 0.0, 1.0]
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from itertools import combinations, product

from flint import acb, acb_poly, arb, arb_poly

from ..model.chain import Chain
from ..model.reals import Real
from .moves import centred_sites, setting_of

Places = tuple[int, ...]


def casoratian(polynomials: Sequence[arb_poly], phases: Sequence[Real]) -> list[arb]:
    """Return the coefficients of the monic Casoratian, with the shifts one `i` apart."""
    count = len(polynomials)
    shifts = [row - (count - 1) / 2 for row in range(count)]
    whole = _minors(polynomials, phases, shifts)(*[tuple(range(count))] * 2)
    degree = sum(p.degree() for p in polynomials) - sum(a == b for a, b in combinations(phases, 2))
    return [(whole[power] / whole[degree]).real for power in range(degree)] + [arb(1)]


def baxter_polynomial(chain: Chain, polynomials: Sequence[arb_poly], level: int) -> arb_poly:
    """Return the monic polynomial of the roots of a level from 1, measured from the centre."""
    whole = arb_poly(casoratian(polynomials[level:], setting_of(chain).phases[level:]))
    zeros = [
        acb(place.ball(), (rows - level + columns) / 2 - 1 - j - k)
        for rows, columns, place in centred_sites(chain)
        for j, k in product(range(rows - level), range(columns))
    ]
    return whole // arb_poly([value.real for value in acb_poly.from_roots(zeros).coeffs()])


def string_conditions(chain: Chain, polynomials: Sequence[arb_poly]) -> list[list[arb]]:
    r"""
    Return the slopes, in the coefficients of the `p_i`, of conditions that the operator leaves out.

    A Casoratian whose shifts span `n - 2 + j` vanishes at a string of `m - j + 1` points for each
    row of `m` boxes. The operator holds this for `j \leq 2` only. Each condition is linear in
    `p_1`, so its value is its slopes applied to that.

    EXAMPLES::

        sage: from flint import arb_poly
        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.equations.casoratians import string_conditions
        sage: pair = [arb_poly([0r, 0r, 0r, 0r, 1r]), arb_poly([0r, 1r])]
        sage: len(string_conditions(Chain(2, spin=[3/2, 1/2]), pair))
        2
    """
    su, setting, rows = chain.su, setting_of(chain), []
    others = [_without(k, tuple(range(su))) for k in range(su)]
    for j in range(3, max(chain.paths.rows) + 1):
        shifts = [k - (su - 2 + j) / 2 for k in (*range(su - 1), su - 2 + j)]
        zeros = [
            acb(place.ball(), (top - j) / 2 - k)
            for (place, top), size in zip(setting.rows, chain.paths.rows)
            for k in range(size - j + 1)
        ]
        strings = acb_poly.from_roots(zeros)
        minor, columns = _minors(polynomials, setting.phases, shifts), []
        for i, (p, phase) in enumerate(zip(polynomials, setting.phases)):
            terms = [
                (-1) ** (k + i) * _turn(phase, shift) * minor(others[k], others[i])
                for k, shift in enumerate(shifts)
            ]
            for _ in range(p.length()):
                terms = [term % strings for term in terms]
                columns.append(sum(terms, acb_poly([])))
                terms = [term * acb_poly([acb(0, shift), 1]) for term, shift in zip(terms, shifts)]
        for power in range(strings.degree()):
            # Either part alone can vanish by symmetry, which would leave a row of rounding errors.
            rows.append([column[power].imag + column[power].real for column in columns])
            rows.append([column[power].imag - column[power].real for column in columns])
    return rows


def _turn(phase: Real, shift: float) -> acb:
    return acb(0, phase.ball() * shift).exp() if phase else acb(1)


def _minors(
    polynomials: Sequence[arb_poly], phases: Sequence[Real], shifts: Sequence[float]
) -> Callable[[Places, Places], acb_poly]:
    """Return the determinant of any rows and columns of the shifted functions."""
    matrix = [
        [
            acb_poly(p)(acb_poly([acb(0, shift), 1])) * _turn(phase, shift)
            for p, phase in zip(polynomials, phases)
        ]
        for shift in shifts
    ]

    @cache
    def minor(rows: Places, columns: Places) -> acb_poly:
        total = acb_poly([] if columns else [1])
        for k, column in enumerate(columns):
            total += (-1) ** k * matrix[rows[0]][column] * minor(rows[1:], _without(k, columns))
        return total

    return minor


def _without(index: int, places: Places) -> Places:
    return places[:index] + places[index + 1 :]
