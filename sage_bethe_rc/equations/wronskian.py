r"""
The Wronskian equation

The Bethe roots are the zeros of a real polynomial `Q` of degree `\ell` that has a
partner `P` of degree `N - \ell + 1` with

.. MATH::

    W(Q, P) = \frac{Q(u + i/2) P(u - i/2) - Q(u - i/2) P(u + i/2)}{i} = u^N.

Unless it takes a number of bits, a function here works at python-flint's current precision.

EXAMPLES::

    sage: from sage_bethe_rc.equations.wronskian import partner, wronskian
    sage: from flint import arb_poly
    sage: q = arb_poly([0.25r, 0r, 1r])
    sage: [abs(round(float(c), 9r)) for c in wronskian(q, partner(q, 4r)).coeffs()]
    [0.0, 0.0, 0.0, 0.0, 1.0]
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from math import comb, inf

from flint import arb, arb_mat, arb_poly

from ..errors import PrecisionError
from ..numerics.balls import coefficients, magnitude
from ..numerics.newton import newton
from ..numerics.precision import working_at

#: The real and the imaginary part of `F(u + i/2)`, for a real polynomial `F`.
Shifted = tuple[arb_poly, arb_poly]


@dataclass(frozen=True)
class Pair:
    r"""
    Exact coefficients of `Q` and `P`, from the constant term up, near a solution.

    ``accuracy`` estimates to how many binary places `Q` is right once it is monic.

    EXAMPLES::

        sage: from sage_bethe_rc.equations.wronskian import EMPTY_CHAIN
        sage: EMPTY_CHAIN.length, EMPTY_CHAIN.magnons
        (0, 0)
    """

    q: list[arb]
    p: list[arb]
    accuracy: float = 0

    @property
    def length(self) -> int:
        """The number of sites."""
        return len(self.q) + len(self.p) - 3

    @property
    def magnons(self) -> int:
        """The degree of `Q`."""
        return len(self.q) - 1


#: `Q = 1` and `P = -u`, on no sites.
EMPTY_CHAIN = Pair([arb(1)], [arb(0), arb(-1)])


def shifted(values: list[arb]) -> Shifted:
    r"""
    Return the real and imaginary parts of `F(u + i/2)`, given the coefficients of `F`.

    EXAMPLES::

        sage: from sage_bethe_rc.equations.wronskian import shifted
        sage: from flint import arb
        sage: shifted([arb(0r), arb(1r)])
        (1.00000000000000*x, 0.500000000000000)
    """
    size = len(values)
    parts = (_shift_matrix(size) * arb_mat(size, 1, values)).entries()
    return arb_poly(parts[:size]), arb_poly(parts[size:])


def wronskian(q: arb_poly, p: arb_poly) -> arb_poly:
    r"""
    Return `W(Q, P)`, as a rigorous enclosure.

    EXAMPLES::

        sage: from sage_bethe_rc.equations.wronskian import wronskian
        sage: from flint import arb_poly
        sage: wronskian(arb_poly([1r]), arb_poly([0r, -1r]))
        1.00000000000000
    """
    (q_real, q_imag), (p_real, p_imag) = shifted(q.coeffs()), shifted(p.coeffs())
    return 2 * (q_imag * p_real - q_real * p_imag)


def jacobian_columns(q: list[arb], p: list[arb]) -> list[list[arb]]:
    r"""
    Return the derivatives of the coefficients of `W` by each of ``q`` and then of ``p``.

    EXAMPLES::

        sage: from sage_bethe_rc.equations.wronskian import EMPTY_CHAIN, jacobian_columns
        sage: jacobian_columns(EMPTY_CHAIN.q, EMPTY_CHAIN.p)
        [[1.00000000000000], [0], [-1.00000000000000]]
    """
    rows = len(q) + len(p) - 2
    return _with_powers(p, len(q), rows, -2) + _with_powers(q, len(p), rows, 2)


def partner(q: arb_poly, length: int) -> arb_poly:
    r"""
    Return the `P` without a term `u^\ell` that matches the top coefficients of `W(Q, P) = u^N`.

    The other `\ell` coefficients match just when `Q` is a solution. Errors in `Q`
    grow fast on the way down, so use many more bits than are wanted.

    EXAMPLES::

        sage: from sage_bethe_rc.equations.wronskian import partner
        sage: from flint import arb_poly
        sage: partner(arb_poly([0r, 1r]), 2r)
        (-1.00000000000000)*x^2 + (-0.250000000000000)
    """
    magnons = q.degree()
    p = [arb(0)] * (length - magnons + 2)
    columns = _with_powers(q.coeffs(), len(p), length + 1, 2)
    rest = arb_poly([1]).left_shift(length)
    for power in reversed(range(len(p))):
        if power != magnons:
            top = magnons + power - 1
            p[power] = rest[top] / columns[power][top]
            rest -= arb_poly(columns[power]) * p[power]
    return arb_poly(p)


def normalised(pair: Pair) -> Pair:
    r"""
    Return the same solution with `Q` monic and no term `u^\ell` in `P`.

    EXAMPLES::

        sage: from sage_bethe_rc.equations.wronskian import Pair, normalised
        sage: from flint import arb
        sage: normalised(Pair([arb(2r)], [arb(3r), arb(-0.5r)])).p
        [0, -1.00000000000000]
    """
    lead = pair.q[-1]
    q = [(value / lead).mid() for value in pair.q]
    p = (arb_poly(pair.p) - arb_poly(q) * pair.p[pair.magnons]) * lead
    return Pair(q, [value.mid() for value in coefficients(p, len(pair.p))], pair.accuracy)


def lost_bits(length: int) -> int:
    r"""
    Return a generous guess of the bits that cancellation in `W` costs.

    EXAMPLES::

        sage: from sage_bethe_rc.equations.wronskian import lost_bits
        sage: lost_bits(16r)
        64
    """
    return length * (3 + length // 16)


def refined_pair(pair: Pair, bits: int) -> Pair:
    r"""
    Return the solution near ``pair``, normalised, with `Q` right to ``bits`` binary places.

    The accuracy claimed is the size of the last correction, which was still applied.
    Raise a :class:`~sage_bethe_rc.errors.PrecisionError` if the corrections do not shrink.

    EXAMPLES::

        sage: from sage_bethe_rc.equations.wronskian import Pair, refined_pair
        sage: from flint import arb
        sage: rough = Pair([arb(0.01r), arb(1r)], [arb(-0.3r), arb(0r), arb(-1r)])
        sage: abs(float(refined_pair(rough, 100r).q[0])) < 2^-100
        True
    """
    if pair.accuracy >= bits:
        return pair
    guard = lost_bits(pair.length) + 32
    with working_at(max(value.bits() for value in pair.q + pair.p) + 2 * guard):
        pair = normalised(pair)
    previous = -inf

    def step(pair: Pair) -> tuple[Pair, float]:
        nonlocal guard, previous
        known = int(min(max(2 * pair.accuracy, 96), bits + 16))
        pair = _newton_step(pair, known, min(known, bits + 16 - known), guard)
        if pair.accuracy <= previous:
            guard += lost_bits(pair.length) // 4 + 8
        previous = pair.accuracy
        return pair, -pair.accuracy

    return newton(step, pair, -bits, on="the Wronskian equation")


def _newton_step(pair: Pair, known: int, gain: int, guard: int) -> Pair:
    """Correct a normalised pair that has about ``known`` good bits by ``gain`` more."""
    magnons, size = pair.magnons, pair.length + 1
    total = known + gain + 2 * guard
    with working_at(total + guard):
        residual = wronskian(arb_poly(pair.q), arb_poly(pair.p))
        residual -= arb_poly([1]).left_shift(pair.length)
    with working_at(gain + 2 * guard):
        columns = jacobian_columns([+value for value in pair.q], [+value for value in pair.p])
        del columns[2 * magnons + 1], columns[magnons]
        right = arb_mat(size, 1, coefficients(residual, size))
        step = arb_mat(columns).transpose().solve(right, nonstop=True, algorithm="approx").entries()
    if magnitude(step) == inf:
        raise PrecisionError("the Jacobian of the Wronskian equation is singular")
    step.insert(magnons, arb(0))
    step.insert(2 * magnons + 1, arb(0))
    with working_at(total):
        moved = [(value - change).mid() for value, change in zip(pair.q + pair.p, step)]
    q, p = moved[: magnons + 1], moved[magnons + 1 :]
    # P must have settled as well, or a small step in Q would mean nothing.
    error = max(magnitude(step[:magnons]), magnitude(step[magnons:]) - magnitude(p))
    return Pair(q, p, min(-error, known + gain + guard - magnitude(q)))


def _with_powers(values: list[arb], count: int, rows: int, factor: int) -> list[list[arb]]:
    """Return ``factor``/2 times `W(F, u^k)` for each `k` below ``count``."""
    real, imag = shifted(values)
    real, imag, half = real * factor, imag * factor, arb(0.5)
    columns = []
    for _ in range(count):
        columns.append(coefficients(imag, rows))
        real, imag = real.left_shift(1) + imag * half, imag.left_shift(1) - real * half
    return columns


@lru_cache(maxsize=128)
def _shift_matrix(size: int) -> arb_mat:
    """Return the exact matrix of :func:`shifted`, the real part above the imaginary one."""
    matrix = arb_mat(2 * size, size)
    with working_at(size + 2):
        for power in range(size):
            for drop in range(power + 1):
                sign = -1 if drop % 4 > 1 else 1
                entry = arb((sign * comb(power, drop), -drop))
                matrix[power - drop + size * (drop % 2), power] = entry
    return matrix
