r"""
The equations `D p_i = 0` and their linearisation, in python-flint

Balls serve as floating-point numbers here: nothing in this module is a proof.

EXAMPLES::

    sage: from flint import arb
    sage: from sage_bethe_rc.equations.difference_operator import Layout
    sage: from sage_bethe_rc.solver.least_squares import Point
    sage: layout = Layout(0r, (0r, 0r))
    sage: Point(layout, [arb(value) for value in layout.vacuum()]).polynomials
    [1.00000000000000*x, 1.00000000000000]
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import inf

import numpy as np
from flint import arb, arb_mat, arb_poly
from numpy.typing import NDArray

from .._support.progress import tick
from ..equations.casoratians import string_conditions
from ..equations.difference_operator import Layout, operator_image
from ..model.words import Boxes
from ..numerics.balls import coefficients, magnitude
from ..numerics.precision import working_at

#: Enough for the operators to be exact.
_TABLE_BITS = 1024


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
    def images(self) -> list[list[arb_poly]]:
        """For each `p_i`, what each `C_k` multiplies in `D p_i`."""
        su, found = self.layout.su, []
        for part, size in zip(self.layout.slices[:su], self.layout.lengths):
            stacked = (_operators(su, size) * arb_mat(size, 1, self.values[part])).entries()
            found.append([arb_poly(stacked[k * size : (k + 1) * size]) for k in range(su + 1)])
        return found

    def moved(self, change: Sequence[arb]) -> Point:
        """Return the point plus ``change``."""
        return Point(self.layout, [(a + b).mid() for a, b in zip(self.values, change)])

    def size_of(self, change: Sequence[arb]) -> float:
        """Return the binary logarithm of the largest relative change of a `p_i` or of `D`."""
        if not all(value.is_finite() for value in change):
            return inf
        slices, su = self.layout.slices, self.layout.su
        parts = [*slices[:su], slice(slices[su].start, None)]
        return max(magnitude(change[part]) - magnitude(self.values[part]) for part in parts)


def applied(pairs: Iterable[tuple[Point, Point]]) -> list[arb]:
    """Return the coefficients of the sum of all `D p_i`, with `D` and `p` from two points."""
    firsts, seconds = zip(*pairs)
    layout, rows = firsts[0].layout, []
    for i, degree in enumerate(layout.degrees):
        total = arb_poly([])
        for first, second in zip(firsts, seconds):
            for factor, image in zip(first.operator, second.images[i]):
                total += factor * image
        rows += coefficients(total, max(0, layout.sites - layout.su + degree))
    return rows


class Linearisation:
    r"""
    The least-squares inverse of the Jacobian at a point.

    Changes of `p_i` are normal to `p_j` for `j \geq i`. With ``boxes``, the point is on a chain
    whose sites are all at 0, and the :func:`~.casoratians.string_conditions` count too.
    """

    def __init__(self, point: Point, boxes: Boxes = ()) -> None:
        self._layout, self._boxes = point.layout, boxes
        self._unknowns = _unknowns(point.layout)
        blocks = [*_slopes(point), self._string_rows(point), *([row] for row in _gauge_rows(point))]
        rows = [row for block in blocks for row in block]
        jacobian = arb_mat([[row.get(place, 0) for place in self._unknowns] for row in rows]).mid()
        # The rows differ by many orders of magnitude, so each is weighed by what it can come to.
        sizes, reaches = _typical_sizes(point), []
        for block in blocks:
            own = [sum(abs(float(value)) * sizes[k] for k, value in row.items()) for row in block]
            reaches += _envelope(np.array(own)).tolist()
        weights = arb_mat(len(rows), len(rows))
        for k, reach in enumerate(reaches):
            weights[k, k] = arb(reach) ** -2 if reach else 0
        self._reaches = reaches
        weighed = (jacobian.transpose() * weights).mid()
        self._inverse = (weighed * jacobian).solve(weighed, nonstop=True, algorithm="approx").mid()
        tick()

    def cancelling(self, residual: list[arb]) -> list[arb]:
        """Return the change of the point that cancels the first rows, and leaves the others."""
        rows = self._inverse.ncols()
        found = self._inverse * arb_mat(rows, 1, residual + [0] * (rows - len(residual)))
        change = [arb(0)] * sum(self._layout.lengths)
        for place, value in zip(self._unknowns, found.mid().entries()):
            change[place] = -value
        return change

    def correction(self, point: Point) -> list[arb]:
        """Return Newton's correction to a point nearby."""
        return self.cancelling(self._residual(point))

    def misfit(self, point: Point) -> float:
        """Return the binary logarithm of the largest relative error of an equation."""
        pairs = zip(self._residual(point), self._reaches)
        return magnitude(value / reach for value, reach in pairs if reach)

    def _residual(self, point: Point) -> list[arb]:
        strings = [
            sum(row[place] * point.values[place] for place in range(self._layout.lengths[0]))
            for row in self._string_rows(point)
        ]
        return applied([(point, point)]) + strings

    def _string_rows(self, point: Point) -> list[dict[int, arb]]:
        rows = string_conditions(self._boxes, point.polynomials) if self._boxes else []
        return [dict(enumerate(row)) for row in rows]


@lru_cache(maxsize=256)
def _operators(su: int, size: int) -> arb_mat:
    r"""Return the matrices of `\sigma^{k \bmod 2} \delta^{n-k}`, one above the other."""
    images = [[operator_image(k % 2, su - k, c) for c in range(size)] for k in range(su + 1)]
    with working_at(_TABLE_BITS):
        return arb_mat([[image[r] for image in block] for block in images for r in range(size)])


def _unknowns(layout: Layout) -> list[int]:
    places = list(range(layout.slices[layout.su].start))
    for part in layout.slices[layout.su + 2 :]:
        places += range(part.start, part.stop - 1)
    return places


def _slopes(point: Point) -> list[list[dict[int, arb]]]:
    """Return the rows of the Jacobian of each `D p_i`, by the places of the unknowns."""
    layout, su, size = point.layout, point.layout.su, point.layout.lengths[0]
    on_powers = []
    for column in _operators(su, size).transpose().tolist():
        terms = (
            c * arb_poly(column[k * size : (k + 1) * size]) for k, c in enumerate(point.operator)
        )
        on_powers.append(sum(terms, arb_poly([])).coeffs())
    blocks = []
    for degree, part, images in zip(layout.degrees, layout.slices, point.images):
        rows: list[dict[int, arb]] = [{} for _ in range(layout.sites - su + degree)]
        for place, column in zip(range(part.start, part.stop), on_powers):
            for row, value in zip(rows, column):
                row[place] = value
        for unknown, image in zip(layout.slices[su + 2 :], images[2:]):
            column = image.coeffs()
            for power, place in enumerate(range(unknown.start, unknown.stop - 1)):
                for row, value in zip(rows[power:], column):
                    row[place] = value
        blocks.append(rows)
    return blocks


def _gauge_rows(point: Point) -> list[dict[int, arb]]:
    parts = point.layout.slices[: point.layout.su]
    return [
        dict(enumerate(point.values[lower], part.start))
        for i, part in enumerate(parts)
        for lower in parts[i:]
    ]


def _typical_sizes(point: Point) -> NDArray[np.float64]:
    """Return the size of each coefficient; that of `C_k` is at least that of `C_0`."""
    sizes = np.array([abs(float(value)) for value in point.values])
    slices, su = point.layout.slices, point.layout.su
    for k, part in enumerate(slices, -su):
        sizes[part] = _envelope(sizes[part])
        if k > 0:
            sizes[part] = np.maximum(sizes[part], sizes[slices[su]][k:])
    return sizes


def _envelope(sizes: NDArray[np.float64]) -> NDArray[np.float64]:
    """Raise a size that is far below those of its neighbours, by chance or by symmetry."""
    rise = np.subtract.outer(range(len(sizes)), range(len(sizes))).astype(float)
    return np.asarray((np.where(rise > 0, 16.0, 4.0) ** -abs(rise) * sizes).max(axis=1, initial=0))
