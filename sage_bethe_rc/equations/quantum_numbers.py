r"""
Bethe's quantum numbers, in ball arithmetic

Each factor `e_m(x)^p` of a root's Bethe equation adds `p \operatorname{Arctan}(2x/m)` to `\pi J`.
A twist takes away half its difference of phases, which is below `2\pi`. For spins 1/2 it is

.. MATH::

    J_k = \frac{1}{\pi} \Big( N \operatorname{Arctan} 2\lambda_k
          - \sum_{j \ne k} \operatorname{Arctan}(\lambda_k - \lambda_j) \Big).

For a solution it is a multiple of `1/2`, so only real parts are summed. A value is
returned only if its ball holds exactly one such multiple. A root is singular if an argument is
exactly `\pm i`. Such a term has a limit, which the rest of the root's equation fixes.

EXAMPLES::

    sage: from flint import acb, arb
    sage: from sage_bethe_rc import Chain, Roots
    sage: from sage_bethe_rc.equations.quantum_numbers import phases_of
    sage: root = acb(1r / arb(12r).sqrt())
    sage: phases_of(Roots(4r, (-root, root))).twice_j.tolist()
    [[-1, 1]]
    sage: phases_of(Roots.of(Chain(3, su=3), [[-root, root], [acb(0r)]])).twice_j.tolist()
    [[-1, 1, 0]]
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import acb, arb
from numpy.typing import NDArray

from .._support.columns import Columns
from .._support.wording import root_text
from ..errors import InputError, PrecisionError
from ..model.chain import Chain, with_chain
from ..model.reals import ZERO
from ..model.words import Magnons, slices_of
from ..numerics.precision import working_at
from .bethe import Scatterer, scatterers_of, sites_of
from .roots import Roots, vanishes, working_bits

# Differences are rounded after the cancellation, so angles need few bits however close roots are.
_ANGLE_BITS = 64
_ANGLE_ERROR = 1e-6
_ON_A_CUT = "a string is too nearly exact to tell on which side of a cut it lies"


@dataclass(frozen=True)
class Phases(Columns):
    r"""
    The roots and quantum numbers of solutions with one chain and shape: all that the rules know.

    Each array has a row for each solution and a column for each root. Every sign and quantum
    number is decided, so the rules are exact integer arithmetic on it.
    """

    chain: Chain
    #: Rounded to doubles. Conjugates are exact conjugates, and exact zeros are zeros.
    roots: NDArray[np.complex128]
    #: Whether a factor of the root's equation vanishes; for spins 1/2, at `\pm i/2`.
    singular: NDArray[np.bool_]
    #: `2J` with the paper's cuts; 0 for a singular root, which has no `J`.
    twice_j: NDArray[np.int32]
    #: `4J` with Re Arctan taken as 0 on the whole imaginary axis, `\pm i` included.
    #: This is the mean of the two sides of a cut, and is defined for singular roots too.
    mean_quarters: NDArray[np.int32]
    #: Stands in for the real part, whose differences can be far below rounding: the
    #: distinct positive ones are numbered 1, 2, ..., the negative ones -1, -2, ..., and 0 is 0.
    #: One numbering serves all levels.
    order: NDArray[np.int16]
    #: The number of columns of each level, which follow one another.
    counts: Magnons

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Older pickles of spins 1/2 have no counts.
        counts = state.get("counts") or state["roots"].shape[1:]
        vars(self).update(with_chain(state), counts=counts)

    @property
    def length(self) -> int:
        """The number of sites."""
        return self.chain.length

    def levels(self) -> list[slice]:
        """Return the columns of each level."""
        return slices_of(self.counts)

    def level_numbers(self) -> NDArray[np.intp]:
        """Return the level of each column, from 1."""
        return np.repeat(np.arange(1, len(self.counts) + 1), self.counts)


def arctan(z: acb) -> acb:
    r"""
    Return Arctan `z` with the cuts of Kirillov and Sakamoto, at python-flint's precision.

    The cuts run along the imaginary axis from `\pm i` outwards. On them the real part is
    `\pi/2` above `i` and `-\pi/2` below `-i`, which makes the function odd. A ball that
    straddles a cut gives a ball that holds the values of both sides.

    INPUT:

    - ``z`` -- a python-flint ball, or a number, which is first rounded to doubles

    EXAMPLES::

        sage: from sage_bethe_rc import paper_arctan
        sage: [RR(float(paper_arctan(z).real)).n(digits=4) for z in (1, 2*I, -2*I, 2*I - 1e-9, I/2)]
        [0.7854, 1.571, -1.571, -1.571, 0.0000]
        sage: paper_arctan(I)
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.InputError: Arctan has a logarithmic singularity at i and at -i
    """
    z = acb(z) if isinstance(z, (acb, arb)) else acb(complex(z))
    if z == acb(0, 1) or z == acb(0, -1):
        raise InputError("Arctan has a logarithmic singularity at i and at -i")
    return z.atan()


def phases_of(roots: Roots) -> Phases:
    r"""
    Return the quantum numbers of a solution and the order of its real parts.

    The result has one row, in the order of ``roots.values``. It is rigorous if the balls hold a
    physical solution, keep the promises of :class:`.Roots`, and believe in no coincidence.
    Where they are too wide to decide, this raises a ``PrecisionError``.

    EXAMPLES:

    The singular solution `\{i/2, -i/2, \sqrt{3}/2\}` of nine sites::

        sage: from flint import acb, arb
        sage: from sage_bethe_rc import Roots
        sage: from sage_bethe_rc.equations.quantum_numbers import phases_of
        sage: pair = (acb(0.5jr), acb(-0.5jr))
        sage: phases = phases_of(Roots(9r, (*pair, acb(arb(0.75r).sqrt()))))
        sage: phases.twice_j.tolist(), phases.mean_quarters.tolist(), phases.order.tolist()
        ([[0, 0, 5]], [[1, 1, 10]], [[0, 0, 1]])
        sage: phases_of(Roots(9r, (*pair, acb(arb(0.9r, 0.5r)))))
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.PrecisionError: the ball of J does not single out one value for the root near ...
    """
    if not all(root.is_finite() for root in roots.values):
        raise PrecisionError("a root is not known to a single digit")
    count, levels = len(roots.values), slices_of(roots.counts)
    with working_at(_ANGLE_BITS):
        sums = _Sums(roots)
        for level, columns in enumerate(levels):
            for scatterer in scatterers_of(sites_of(roots.chain), len(levels), level):
                others = (
                    sums.of_place[scatterer.place]
                    if scatterer.level is None
                    else levels[scatterer.level]
                )
                sums.add(scatterer, range(columns.start, columns.stop), others)
        mean_quarters = sums.mean_quarters()
    singular = sums.singular[:count]
    twice_j = np.where(singular, 0, mean_quarters // 2 + sums.cuts[:count]).astype(np.int32)
    doubles, order = np.array([roots.doubles()]), np.array([sums.order_of_roots()], np.int16)
    numbers = singular[None], twice_j[None], mean_quarters[None]
    return Phases(roots.chain, doubles, *numbers, order, roots.counts)


def _order_of_real_parts(values: tuple[acb, ...], coincidence_bits: int | None) -> list[int]:
    """Return the place of each real part, counted from that of the last value, which is 0."""

    def is_tie(first: int, second: int) -> bool:
        a, b, doubt = values[first], values[second], "two real parts are too close to be ordered"
        if len(values) - 1 in (first, second):
            doubt = "a real part is too close to 0 for its sign to be decided"
        are_conjugate = a.real.mid() == b.real.mid() and (a.imag.mid() + b.imag.mid()).is_zero()
        return (are_conjugate and a.imag != 0) or vanishes(a.real - b.real, coincidence_bits, doubt)

    groups: list[list[int]] = [[]]
    for index in sorted(range(len(values)), key=lambda index: values[index].real.mid()):
        ties = [is_tie(other, index) for other in groups[-1]]
        if all(ties):
            groups[-1].append(index)
        elif any(ties):
            raise PrecisionError("three real parts are too close to be ordered")
        else:
            groups.append([index])
    places = {index: place for place, group in enumerate(groups) for index in group}
    return [places[index] - places[len(values) - 1] for index in range(len(values))]


class _Sums:
    """The terms of `J` of each root. The places of the sites stand after the roots, and last 0."""

    def __init__(self, roots: Roots) -> None:
        places, count = (
            [*filter(None, dict.fromkeys(s.place for s in roots.chain.kinds)), ZERO],
            len(roots.values),
        )
        with working_at(working_bits(roots) if places[1:] else _ANGLE_BITS):
            self._roots, self._values = roots, (*roots.values, *(acb(x.ball()) for x in places))
        self.of_place: dict[object, slice] = {
            x: slice(k, k + 1) for k, x in enumerate(places, count)
        }
        self.order = _order_of_real_parts(self._values, roots.coincidence_bits)
        #: `2 \pi J`, with Re Arctan taken as 0 on the imaginary axis.
        twists = zip(roots.chain.gaps, roots.counts)
        self._angles = [-gap.ball() for gap, count in twists for _ in range(count)]
        self._angles += [arb(0)] * len(places)
        #: What the cuts add to `2J`, and how many terms are limits.
        self.cuts, self._limits = np.zeros((2, len(self._values)), int)
        self.singular = np.zeros(len(self._values), bool)
        #: The pairs of roots whose term is a limit.
        self._links: list[tuple[int, int]] = []

    def add(self, scatterer: Scatterer, indices: range, others: slice) -> None:
        r"""
        Add the terms of a scatterer for some roots, and take them away for the later ``others``.

        Off the imaginary axis, `2 \operatorname{Re} \operatorname{Arctan}(x + iy)` is the sum of the
        arguments of `1 - y + ix` and `1 + y + ix`.
        """
        reals, heights = [z.real for z in self._values], [z.imag for z in self._values]
        is_real, order, angles = [y.is_zero() for y in heights], self.order, self._angles
        half, power = arb(scatterer.width / 2), scatterer.power
        with working_at(max(y.bits() for y in heights) + _ANGLE_BITS):
            raised = [y + half for y in heights]
        for k in indices:
            for j in range(max(k + 1, others.start), others.stop):
                if order[k] == order[j]:
                    self._add_upright(k, j, power, raised[j] - heights[k], raised[k] - heights[j])
                    continue
                x = reals[k] - reals[j]
                if is_real[k] and is_real[j]:
                    angle = 2 * power * arb.atan2(x, half)
                else:
                    below, above = raised[j] - heights[k], raised[k] - heights[j]
                    angle = power * (arb.atan2(x, below) + arb.atan2(x, above))
                angles[k] += angle
                angles[j] -= angle

    def _add_upright(self, k: int, j: int, power: int, below: arb, above: arb) -> None:
        if any(vanishes(end, self._roots.coincidence_bits, _ON_A_CUT) for end in (below, above)):
            self.singular[[k, j]] = True
            # Between conjugates the limit is taken along the imaginary axis.
            if not (self._values[k] + self._values[j]).imag.contains(0):
                self._limits[[k, j]] += abs(power)
                self._links += [(k, j)] * (j < len(self._roots.values))
        else:
            cut = power * (int(below < 0) - int(above < 0))
            self.cuts[k] += cut
            self.cuts[j] -= cut

    def order_of_roots(self) -> NDArray[np.intp]:
        """Return the order of the real parts of the roots, with no number left for a site."""
        order = np.array([*self.order[: len(self._roots.values)], 0])
        ranks = np.unique(order, return_inverse=True)[1]
        return np.asarray(ranks[:-1] - ranks[-1])

    def mean_quarters(self) -> NDArray[np.int32]:
        """Return `4J` with Re Arctan taken as 0 on the imaginary axis."""
        pi, is_rigorous = arb.pi(), self._roots.coincidence_bits is None
        quarters = np.zeros(len(self._roots.values))
        for k, (root, angle) in enumerate(zip(self._roots.values, self._angles)):
            if not self.singular[k]:
                quarters[k] = 2 * _only_integer(angle / pi, root)
            elif is_rigorous or not angle.rad() < _ANGLE_ERROR:
                quarters[k] = _only_integer(2 * angle / pi, root)
            else:
                quarters[k] = float(2 * angle / pi)
        self._put_in_limits(quarters)
        return np.rint(quarters).astype(np.int32)

    def _put_in_limits(self, quarters: NDArray[np.float64]) -> None:
        """
        The mean of a limit's two sides is below one quarter, and each side adds one quarter.
        So a root with one open limit has the nearest sum of the right parity.
        """
        links = list(self._links)
        while links:
            degrees = Counter(end for link in links for end in link)
            link = min(links, key=lambda link: min(degrees[end] for end in link))
            links.remove(link)
            leaf, other = sorted(link, key=degrees.__getitem__)
            if abs(quarters[leaf] - round(quarters[leaf])) > _ANGLE_ERROR:
                parity = self._limits[leaf] % 2
                limit = 2 * round((quarters[leaf] - parity) / 2) + parity - quarters[leaf]
                quarters[leaf] += limit
                quarters[other] -= limit


def _only_integer(ball: arb, root: acb) -> int:
    integer = ball.unique_fmpz()
    if integer is None:
        raise PrecisionError(
            f"the ball of J does not single out one value for the root near {root_text(root, '.6g')}"
        )
    return int(integer)
