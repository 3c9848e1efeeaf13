r"""
The equations `D p_i = 0` and their linearisation, in python-flint

Balls serve as floating-point numbers here: nothing in this module is a proof.

EXAMPLES::

    sage: from sage_bethe_rc import Chain
    sage: from sage_bethe_rc.equations.legs import origin_of
    sage: from sage_bethe_rc.solver.least_squares import Point
    sage: Point(*origin_of(Chain(1))).polynomials
    [1.00000000000000*x, 1.00000000000000]
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from itertools import accumulate
from math import inf
from operator import mul

from flint import arb, arb_mat, arb_poly, ctx

from .._support.progress import tick
from ..equations.casoratians import string_conditions
from ..equations.difference_operator import Layout, operator_image
from ..equations.legs import Leg, Table, tables_of
from ..model.chain import Chain
from ..numerics.balls import coefficients, magnitude
from ..numerics.precision import MissingBitsError, working_at

#: For each `p_i`, what each `C_k` multiplies in `D p_i`.
Images = list[list[arb_poly]]
#: A row of a matrix, by the places in a point.
Slopes = dict[int, arb]

#: Enough for the operators to be exact.
_TABLE_BITS = 1024
_SPARE_BITS = 32
#: How fast the typical size of a coefficient may fall towards higher and lower powers.
_FALL_UP, _FALL_DOWN = 1 / 16, 1 / 4
_ZERO = arb_poly([])


@dataclass(frozen=True)
class Point:
    """The coefficients of a layout: a point of a path, or a term of its Taylor series."""

    layout: Layout
    values: list[arb]

    @cached_property
    def polynomials(self) -> list[arb_poly]:
        """The `p_i`."""
        return [arb_poly(self.values[part]) for part in self.layout.slices[: self.layout.su]]

    @cached_property
    def operator(self) -> list[arb_poly]:
        """The `C_k`."""
        return [arb_poly(self.values[part]) for part in self.layout.slices[self.layout.su :]]

    @cached_property
    def images(self) -> Images:
        """The images of the `p_i`, as if there were no twist."""
        su, found = self.layout.su, []
        for part, size in zip(self.layout.slices[:su], self.layout.lengths):
            stacked = (_operators(su, size) * arb_mat(size, 1, self.values[part])).entries()
            found.append([arb_poly(stacked[k * size : (k + 1) * size]) for k in range(su + 1)])
        return found

    def moved(self, change: Sequence[arb]) -> Point:
        """Return the point plus ``change``."""
        return Point(self.layout, [(a + b).mid() for a, b in zip(self.values, change)])


class System:
    """The equations of a leg at a time, with their Taylor series there."""

    def __init__(self, leg: Leg, time: float) -> None:
        self.layout, self._fall, self._turns = leg.layout, leg.fall, leg.move.turns
        # The tables cancel at the start of a leg, and are kept for a range of precisions.
        tables, elapsed = tables_of(leg, 256 * (ctx.prec // 256 + 2)), arb_poly([arb(time) - 1, 1])

        def expanded(table: Table) -> Table:
            with working_at(ctx.prec + 256):
                return {
                    k: entry(elapsed) if entry.degree() > 0 else entry for k, entry in table.items()
                }

        self._given, self._mixing, conditions = map(expanded, tables[:3])
        self._first = self.layout.slices[self.layout.su].start
        self._conditions: list[Table] = [{} for _ in range(tables.rows)]
        for place, entry in conditions.items():
            row, column = divmod(place, sum(self.layout.lengths) - self._first)
            self._conditions[row][self._first + column] = entry

    def with_given(self, point: Point, order: int = 0) -> Point:
        """Return the point with the given coefficients set to a Taylor coefficient of theirs."""
        values = list(point.values)
        for place, entry in self._given.items():
            values[self._first + place] = entry[order].mid()
        return Point(self.layout, values)

    def images(self, series: Sequence[Point]) -> Images:
        """Return the last Taylor coefficient of the images of the `p_i`, under the twist."""
        if not self._mixing:
            return series[-1].images
        size = self.layout.su + 1
        found = [[_ZERO] * size for _ in range(self.layout.su)]
        for place, entry in self._mixing.items():
            (i, k), j = divmod(place // size, size), place % size
            for factor, term in zip(entry.coeffs(), reversed(series)):
                found[i][k] += term.images[i][j] * factor.mid()
        return found

    def residual(self, series: Sequence[Point], images: Sequence[Images]) -> list[arb]:
        """Return the last Taylor coefficient of the equations; missing last ``images`` are 0."""
        rows = []
        for i, count in enumerate(self.layout.equations):
            total = _ZERO
            for term, own in zip(reversed(series), images):
                for factor, image in zip(term.operator, own[i]):
                    total += factor * image
            rows += coefficients(total, count)
        for condition in self._conditions:
            terms = (
                factor * term.values[place]
                for place, entry in condition.items()
                for factor, term in zip(entry.coeffs(), reversed(series))
            )
            rows.append(sum(terms, arb(0)))
        return [value.mid() for value in rows]

    def series(self, point: Point, orders: int) -> list[Point]:
        """Return the Taylor series of the path. The equations are bilinear, so one inverse serves."""
        series = [self.with_given(point)]
        slopes, images = Linearisation(self, series[0]), [self.images(series)]
        zero = Point(self.layout, [arb(0)] * len(point.values))
        for order in range(1, orders + 1):
            known = [*series, self.with_given(zero, order)]
            last = [self.images(known)] if self._turns else []
            series.append(known[-1].moved(slopes.cancelling(self.residual(known, images + last))))
            images.append(self.images(series))
        return series

    def slopes(self, point: Point) -> list[list[Slopes]]:
        """Return the rows of the Jacobian, in a block for each `p_i` and for each condition."""
        layout, su, blocks = self.layout, self.layout.su, []
        shared = None if self._mixing else _on_powers(point.operator, layout.lengths[0])
        for i, images in enumerate(self.images([point])):
            rows: list[Slopes] = [{} for _ in range(layout.equations[i])]
            columns = shared or _on_powers(self._operator_on(point, i), layout.lengths[i])
            for place, column in zip(range(layout.slices[i].start, layout.slices[i].stop), columns):
                for row, value in zip(rows, column):
                    row[place] = value
            for part, count, image in zip(layout.slices[su:], layout.unknowns, images):
                column = image.coeffs()
                for power in range(count):
                    for row, value in zip(rows[power:], column):
                        row[part.start + power] = value
            blocks.append(rows)
        return blocks + [[{k: entry[0] for k, entry in row.items()}] for row in self._conditions]

    def _operator_on(self, point: Point, index: int) -> list[arb_poly]:
        """Return the `C_k` of the operator that the twist makes of `D` for one `p_i`."""
        size = self.layout.su + 1
        rows = [
            [self._mixing.get((index * size + k) * size + j, _ZERO)[0] for k in range(size)]
            for j in range(size)
        ]
        return [sum((c * factor for c, factor in zip(point.operator, row)), _ZERO) for row in rows]

    def size_of(self, point: Point, change: Sequence[arb]) -> float:
        """
        Return the binary logarithm of the largest relative change of a `p_i` or of `D`.

        Where roots move far out, each coefficient is measured by its own size.
        """
        if not all(value.is_finite() for value in change):
            return inf
        if self._fall:
            return magnitude(value / size for value, size in zip(change, self.typical_sizes(point)))
        parts = [*self.layout.slices[: self.layout.su], slice(self._first, None)]
        return max(magnitude(change[part]) - magnitude(point.values[part]) for part in parts)

    def typical_sizes(self, point: Point) -> list[arb]:
        """Return the size of each coefficient; that of `C_k` is at least that of `C_0`."""
        slices, su = self.layout.slices, self.layout.su
        sizes = [self.envelope([abs(value.mid()) for value in point.values[k]]) for k in slices]
        if self.layout.is_twisted:
            # A symmetric twist can leave a whole C_k out.
            sizes[su:] = map(list, zip(*(self.envelope(list(own)) for own in zip(*sizes[su:]))))
        for k, own in enumerate(sizes[su + 1 :], 1):
            for power, least in enumerate(sizes[su][k:]):
                own[power] = max(own[power], least)
            own[:] = self.envelope(own)
        return [size for own in sizes for size in own]

    def envelope(self, sizes: list[arb]) -> list[arb]:
        """Raise a size that is far below those of its neighbours, by chance or by symmetry."""
        for fall in self._fall or _FALL_UP, _FALL_DOWN:
            sizes = list(accumulate(sizes, partial(_no_steeper, arb(fall))))[::-1]
        return sizes


def _no_steeper(fall: arb, before: arb, size: arb) -> arb:
    return max(size, (fall * before).mid())


class Linearisation:
    r"""
    The least-squares inverse of the Jacobian at a point.

    Changes of `p_i` are normal to those `p_j` that could be added to it. With ``chain``, the point
    is at the end of its path, and the :func:`~.casoratians.string_conditions` count too.
    """

    def __init__(self, system: System, point: Point, chain: Chain | None = None) -> None:
        self._system, self._chain, layout = system, chain, point.layout
        self._unknowns = list(range(layout.slices[layout.su].start))
        for part, count in zip(layout.slices[layout.su :], layout.unknowns):
            self._unknowns += range(part.start, part.start + count)
        gauges = ([row] for row in _gauge_rows(point))
        blocks = [*system.slopes(point), self._string_rows(point), *gauges]
        rows = [row for block in blocks for row in block]
        # The rows differ by many orders of magnitude, so each is weighed by what it can come to.
        with working_at(32):
            sizes, self._reaches = system.typical_sizes(point), []
            for block in blocks:
                terms = (
                    map(mul, map(abs, row.values()), map(sizes.__getitem__, row)) for row in block
                )
                self._reaches += system.envelope([sum(own, arb(0)).mid() for own in terms])
            self._scales = [arb(0) if x.is_zero() else (1 / x).mid() for x in self._reaches]
        columns = {place: column for column, place in enumerate(self._unknowns)}
        self._transposed = arb_mat(len(columns), len(rows))
        for k, (row, scale) in enumerate(zip(rows, self._scales)):
            for place in row.keys() & columns.keys():
                self._transposed[columns[place], k] = row[place] * scale
        self._transposed = self._transposed.mid()
        normal = (self._transposed * self._transposed.transpose()).mid()
        self._inverse = normal.solve(normal**0, nonstop=True, algorithm="approx").mid()
        # With too few bits the inverse is too small, and Newton's method would seem to converge.
        #: The binary logarithm of the condition number.
        self.condition = magnitude(normal[k, k] * self._inverse[k, k] for k in columns.values()) / 2
        if not 2 * self.condition < ctx.prec - _SPARE_BITS:
            raise MissingBitsError("the equations are too ill conditioned")
        tick()

    def cancelling(self, residual: list[arb]) -> list[arb]:
        """Return the change of the point that cancels the first rows, and leaves the others."""
        scaled = [*map(mul, residual, self._scales), *[0] * (len(self._scales) - len(residual))]
        found = self._inverse * (self._transposed * arb_mat(len(scaled), 1, scaled)).mid()
        change = [arb(0)] * sum(self._system.layout.lengths)
        for place, value in zip(self._unknowns, found.mid().entries()):
            change[place] = -value
        return change

    def correction(self, point: Point) -> list[arb]:
        """Return Newton's correction to a point nearby."""
        return self.cancelling(self._residual(point))

    def misfit(self, point: Point) -> float:
        """Return the binary logarithm of the largest relative error of an equation."""
        pairs = zip(self._residual(point), self._reaches)
        return magnitude(value / reach for value, reach in pairs if not reach.is_zero())

    def _residual(self, point: Point) -> list[arb]:
        strings = [
            sum(row[place] * point.values[place] for place in range(point.layout.lengths[0]))
            for row in self._string_rows(point)
        ]
        return self._system.residual([point], [self._system.images([point])]) + strings

    def _string_rows(self, point: Point) -> list[Slopes]:
        rows = string_conditions(self._chain, point.polynomials) if self._chain else []
        return [dict(enumerate(row)) for row in rows]


@lru_cache(maxsize=256)
def _operators(su: int, size: int) -> arb_mat:
    r"""Return the matrices of `\sigma^{k \bmod 2} \delta^{n-k}`, one above the other."""
    images = [[operator_image(k % 2, su - k, c) for c in range(size)] for k in range(su + 1)]
    with working_at(_TABLE_BITS):
        return arb_mat([[image[r] for image in block] for block in images for r in range(size)])


def _on_powers(operator: list[arb_poly], size: int) -> list[list[arb]]:
    r"""Return the coefficients of what an operator makes of `1, u, u^2, \ldots`."""
    images = []
    for column in _operators(len(operator) - 1, size).transpose().tolist():
        terms = (c * arb_poly(column[k * size : (k + 1) * size]) for k, c in enumerate(operator))
        images.append(sum(terms, _ZERO).coeffs())
    return images


def _gauge_rows(point: Point) -> list[Slopes]:
    parts = point.layout.slices
    return [
        dict(enumerate(point.values[lower], parts[i].start))
        for i, count in enumerate(point.layout.gauges)
        for lower in parts[i : i + count]
    ]
