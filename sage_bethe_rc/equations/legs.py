r"""
What a move prescribes for the difference operator, as polynomials in its time

The time `t` runs from 0 to 1. The polynomials are in `t - 1`, so that nothing cancels at the end.
Places move at a steady pace, and so does `e^{i\varphi/2}` for each phase, along a chord.

EXAMPLES::

    sage: from sage_bethe_rc import Chain
    sage: from sage_bethe_rc.equations.legs import legs_of, tables_of
    sage: (leg,) = legs_of(Chain(1, spin=1), "11")
    sage: {place: list(map(float, entry.coeffs())) for place, entry in tables_of(leg).given.items()}
    {0: [0.0, -1.0], 1: [-0.25, -0.25], 2: [0.5, 0.5]}
"""

from __future__ import annotations

from functools import cache, lru_cache
from math import comb, factorial, prod
from typing import NamedTuple

from flint import acb, acb_mat, acb_poly, arb, arb_poly

from ..model.chain import Chain
from ..numerics.precision import working_at
from .difference_operator import Layout, operator_image, shifts_in, twisted_basis
from .moves import Move, Strip, moves_of

#: Each factor of `F` is divided by this power of two, which spreads the steps evenly over `t`.
_STRETCH = 4
#: The entries of a matrix that are not 0, by their places row after row.
Table = dict[int, arb_poly]


class Leg(NamedTuple):
    """A homotopy: a move, for the solutions of one weight."""

    move: Move
    layout: Layout

    @property
    def fall(self) -> float | None:
        """How far a coefficient may lie below the one before, if roots move far out."""
        gap = self.move.least_gap
        return None if gap is None else min(gap, 1) / (4 * self.move.letters) ** 2


class Tables(NamedTuple):
    """The data of a leg."""

    #: The coefficients of `C_0, \ldots, C_n` that are no unknowns.
    given: Table
    #: Under a twist, the :func:`~.difference_operator.twisted_basis` of each `p_i`.
    mixing: Table
    #: Linear conditions on the coefficients of the `C_k`, and their number.
    conditions: Table
    rows: int


def leg_of(chain: Chain, move: Move, shape: tuple[int, ...]) -> Leg:
    """Return the leg of a move that ends at a weight."""
    return Leg(move, _layout(len(move.end.rows), shape, chain.paths.walls))


_layout = lru_cache(maxsize=4096)(Layout)


def origin_of(chain: Chain, careful: bool = False) -> tuple[Layout, list[arb]]:
    """Return the point on no sites: each `p_i` is a power, and `D` has constant coefficients."""
    layout = Layout(0, (0,) * chain.su, chain.paths.walls)
    values = [arb(power == degree) for degree in layout.degrees for power in range(degree + 1)]
    if not layout.is_twisted:
        return layout, [*values, arb(1)]
    with working_at(256):
        halves = (half(-1) for half in _half_turns(moves_of(chain, careful)[0]))
        factors = (acb_poly([-half, half.conjugate()]) * acb(0, -1) for half in halves)
        shifts = prod(factors, start=acb_poly([1]))
        basis = acb_mat([[row[k] for row in shifts_in(chain.su)] for k in range(chain.su + 1)])
        operator = basis.solve(acb_mat([[value] for value in shifts.coeffs()]))
        return layout, values + [value.real.mid() for value in operator.entries()]


def legs_of(chain: Chain, word: str, careful: bool = False) -> list[Leg]:
    """Return the legs of the path of a word."""
    moves = moves_of(chain, careful)
    return [leg_of(chain, move, chain.shape_of(word[: move.letters])) for move in moves]


@lru_cache(maxsize=1024)
def tables_of(leg: Leg, bits: int = 256) -> Tables:
    """Return the data of a leg to so many bits."""
    move, layout = leg
    lengths = layout.lengths[layout.su :]
    real, imaginary = _highest_shift(move, bits)
    with working_at(bits):
        given = {a: real[a] for a in range(lengths[0])}
        given |= {lengths[0] + a: 2 * imaginary[a] for a in range(lengths[1])}
        rows = list(_rectangle_conditions(move, lengths, bits))
        mixing: Table = {}
        if layout.is_twisted:
            mixing = mixing_of(move, layout.su, bits)
            for degree, index, equals in zip(layout.degrees, range(layout.su), layout.equals):
                rows += _growth_conditions(move, lengths, index, degree, equals, bits)
        else:
            for k in range(2, min(layout.su, layout.sites) + 1):
                given[sum(lengths[: k + 1]) - 1] = real[-1] * _leading(
                    layout.degrees, layout.su - k
                )
    width = sum(lengths)
    conditions = {r * width + place: x for r, row in enumerate(rows) for place, x in row.items()}
    return Tables(given, mixing, conditions, len(rows))


@lru_cache(maxsize=256)
def mixing_of(move: Move, order: int, bits: int = 256) -> Table:
    """Return the twisted basis of the operators of this order for each phase, one after another."""
    with working_at(bits):
        entries = []
        for cosine, sine in map(_parts, _half_turns(move)):
            forms = [sine**m * cosine ** (order - m) for m in range(order + 1)]
            for entry in (entry for row in twisted_basis(order) for entry in row):
                entries.append(
                    sum((arb(x) * f for x, f in zip(entry.coeffs(), forms)), arb_poly([]))
                )
        return _cleaned(dict(enumerate(entries)))


def _half_turns(move: Move) -> list[acb_poly]:
    r"""Return `e^{i\varphi/2}` for each phase, as a polynomial in the time."""
    starts, ends = ([acb(0, x.ball() / 2).exp() for x in s.phases] for s in (move.start, move.end))
    if not move.turns:
        return [acb_poly([end]) for end in ends]
    return [acb_poly([end, end - start]) for start, end in zip(starts, ends)]


def _motion(start: Strip, end: Strip) -> acb_poly:
    """Return the point of a row, as a polynomial in the time."""
    speed = acb((end.place - start.place).ball(), (end.top - start.top) / 2)
    return acb_poly([acb(end.place.ball(), end.top / 2), speed])


@lru_cache(maxsize=256)
def _highest_shift(move: Move, bits: int) -> tuple[list[arb_poly], list[arb_poly]]:
    """Return the real and the imaginary part of each coefficient of `F`."""
    with working_at(bits):
        one, zero = acb_poly([1]), acb_poly([])
        turns = (acb_poly([z.conjugate() for z in half.coeffs()]) for half in _half_turns(move))
        # Each factor is its constant term and its term in u.
        factors = [
            (_motion(start, end) * (1 / _STRETCH), one * (-1 / _STRETCH))
            for start, end in zip(move.start.rows, move.end.rows)
        ]
        for row in move.end.rows[len(factors) :]:
            time = acb_poly([1, 1])
            stretched = time * (1 / _STRETCH)
            factors.append((stretched * _motion(row, row) + 1 - time, -stretched))
        terms = [prod(turns, start=one)]
        for constant, linear in factors:
            terms = [a * constant + b * linear for a, b in zip([*terms, zero], [zero, *terms])]
        real, imaginary = zip(*map(_parts, terms))
    return list(real), list(imaginary)


@lru_cache(maxsize=4096)
def _growth_conditions(
    move: Move, lengths: tuple[int, ...], index: int, degree: int, equals: int, bits: int
) -> list[Table]:
    r"""The highest coefficients of `D(e^{\varphi u} u^d)` vanish, one more than the equal phases."""
    size, length = len(lengths), lengths[0]
    mixing, zero = mixing_of(move, size - 1, bits), arb_poly([])
    images = [operator_image(k % 2, size - 1 - k, degree) for k in range(size)]

    def coefficient(k: int, power: int) -> arb_poly:
        row = (mixing.get((index * size + k) * size + j, zero) for j in range(size))
        return sum((entry * arb(image[power]) for entry, image in zip(row, images)), zero)

    tops = [
        [coefficient(k, degree - j) for k in range(size)] for j in range(min(equals, degree) + 1)
    ]
    rows = (
        {
            k * length + length - 1 - (depth - j): entry
            for j, entries in enumerate(tops[: depth + 1])
            for k, entry in enumerate(entries)
            if depth - j < length
        }
        for depth in range(equals + 1)
    )
    return list(filter(None, map(_cleaned, rows)))


@lru_cache(maxsize=256)
def _rectangle_conditions(move: Move, lengths: tuple[int, ...], bits: int) -> list[Table]:
    """
    The coefficient of each shift has zeros that the rectangles dictate.

    The zeros may repeat, so the conditions are divided differences. The later shifts are the
    conjugates of the earlier ones.
    """
    su, rows = len(lengths) - 1, []
    places = [(k, power) for k, length in enumerate(lengths) for power in range(length)]
    for shift in range(1, su // 2 + 1):
        factors = [basis[shift] for basis in shifts_in(su)]
        differences = [acb_poly([1])] + [acb_poly([])] * lengths[0]
        for start, end in zip(move.start.rectangles, move.end.rectangles):
            for sign, first in (-1, shift), (1, su - shift):
                for j in range(first + 1, end.rows + 1):
                    top = sign * (end.columns - end.rows - 1 + 2 * j)
                    zero = _motion(Strip(start.place, top), Strip(end.place, top))
                    for power in range(1, len(differences)):
                        differences[power] += zero * differences[power - 1]
                    entries = (_parts(factors[k] * differences[power]) for k, power in places)
                    rows += [_cleaned(dict(enumerate(part))) for part in zip(*entries)]
                    differences.insert(0, acb_poly([]))
                    differences.pop()
    return list(filter(None, rows))


def _parts(polynomial: acb_poly) -> tuple[arb_poly, arb_poly]:
    values = polynomial.coeffs()
    return arb_poly([z.real for z in values]), arb_poly([z.imag for z in values])


def _cleaned(table: Table) -> Table:
    """Drop what vanishes by a symmetry, or a row of rounding errors would pass for a condition."""
    entries = (
        (place, arb_poly([0 if value.contains(0) else value for value in entry.coeffs()]))
        for place, entry in table.items()
    )
    return {place: entry for place, entry in entries if entry.length()}


@cache
def _leading(degrees: tuple[int, ...], order: int) -> int:
    r"""Return the coefficient of a falling power of `d` in `\prod_i (d - d_i)`."""
    values = (prod(d - degree for degree in degrees) for d in range(order + 1))
    difference = sum((-1) ** (order - d) * comb(order, d) * value for d, value in enumerate(values))
    return int(difference // factorial(order))
