r"""
Casoratians of the polynomials `p_i`, in ball arithmetic

The roots of level `a` are the zeros of the Casoratian of the `n - a` lowest `p_i`.
Those of all `n`, with wider shifts, vanish at strings that the sites dictate.

EXAMPLES::

    sage: from flint import arb_poly
    sage: from sage_bethe_rc.equations.casoratians import casoratian
    sage: [float(c) for c in casoratian([arb_poly([0r, 0r, 1r]), arb_poly([0r, 1r])])]
    [0.25, 0.0, 1.0]
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache

from flint import acb, acb_poly, arb, arb_poly

from ..model.words import Boxes

Places = tuple[int, ...]


def casoratian(polynomials: Sequence[arb_poly]) -> list[arb]:
    """Return the coefficients of the monic Casoratian, with the shifts one `i` apart."""
    count = len(polynomials)
    shifts = [row - (count - 1) / 2 for row in range(count)]
    whole = _minors(polynomials, shifts)(*[tuple(range(count))] * 2)
    degree = sum(p.degree() for p in polynomials) - count * (count - 1) // 2
    return [(whole[power] / whole[degree]).real for power in range(degree)] + [arb(1)]


def string_conditions(boxes: Boxes, polynomials: Sequence[arb_poly]) -> list[list[arb]]:
    r"""
    Return the slopes, in the coefficients of the `p_i`, of conditions that `D p_i = 0` leaves out.

    A Casoratian whose shifts span `n - 2 + j` vanishes at a string of `m - j + 1` points for each
    site of `m` boxes. The operator holds this for `j \leq 2` only. Each condition is linear in
    `p_1`, so its value is its slopes applied to that.

    EXAMPLES::

        sage: from flint import arb_poly
        sage: from sage_bethe_rc.equations.casoratians import string_conditions
        sage: pair = [arb_poly([0r, 0r, 0r, 0r, 1r]), arb_poly([0r, 1r])]
        sage: len(string_conditions((3r, 1r), pair))
        2
    """
    su, rows = len(polynomials), []
    others = [_without(k, tuple(range(su))) for k in range(su)]
    for j in range(3, max(boxes) + 1):
        shifts = [k - (su - 2 + j) / 2 for k in (*range(su - 1), su - 2 + j)]
        zeros = (acb(0, k - (size - j) / 2) for size in boxes for k in range(size - j + 1))
        strings = acb_poly.from_roots(list(zeros))
        minor, columns = _minors(polynomials, shifts), []
        for i, p in enumerate(polynomials):
            terms = [(-1) ** (k + i) * minor(others[k], others[i]) for k in range(su)]
            for _ in range(p.length()):
                terms = [term % strings for term in terms]
                columns.append(sum(terms, acb_poly([])))
                terms = [term * acb_poly([acb(0, shift), 1]) for term, shift in zip(terms, shifts)]
        for power in range(strings.degree()):
            # Either part alone can vanish by symmetry, which would leave a row of rounding errors.
            rows.append([column[power].imag + column[power].real for column in columns])
            rows.append([column[power].imag - column[power].real for column in columns])
    return rows


def _minors(
    polynomials: Sequence[arb_poly], shifts: Sequence[float]
) -> Callable[[Places, Places], acb_poly]:
    """Return the determinant of any rows and columns of the shifted polynomials."""
    moves = (acb_poly([acb(0, shift), 1]) for shift in shifts)
    matrix = [[acb_poly(p)(move) for p in polynomials] for move in moves]

    @cache
    def minor(rows: Places, columns: Places) -> acb_poly:
        total = acb_poly([] if columns else [1])
        for k, column in enumerate(columns):
            total += (-1) ** k * matrix[rows[0]][column] * minor(rows[1:], _without(k, columns))
        return total

    return minor


def _without(index: int, places: Places) -> Places:
    return places[:index] + places[index + 1 :]
