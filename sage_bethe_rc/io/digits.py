r"""
Roots and energies as decimal strings, correctly rounded

Two doubles give most digits that are asked for. Where their error leaves the rounding
open, the solution is refined in ball arithmetic: by the kernel if it can, else by python-flint.

EXAMPLES::

    sage: from sage_bethe_rc.io.digits import decimals_of
    sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
    sage: decimals_of(solve_spin_half("111122112"), 30r).tolist()
    [[b'0', b'0.5', b'0', b'-0.5', b'0.866025403784438646763723170753', b'0', b'-1.5']]
"""

from __future__ import annotations

from math import ceil, log2

import numpy as np
from flint import arb, fmpz
from numpy.typing import NDArray

from ..numerics.balls import midpoint
from ..solver.kernel.proofs import proved_decimals
from ..solver.routes import MAX_QUICK_DIGITS
from ..spectrum.batch import Batch
from ..spectrum.parts import sharp_parts
from .text import Texts, joined, looked_up

#: A ball this much finer than the last place, and still across a tie, is taken to be the tie.
_GUARD_BITS = 64


def decimals_of(batch: Batch, digits: int, certified: bool = False) -> NDArray[np.bytes_]:
    r"""
    Return, for each solution, the real and imaginary part of each root and then any energy.

    The texts are padded as in :mod:`sage_bethe_rc.io.text`.
    With ``certified``, the batch's errors are taken as proved, and any refinement is proved too.

    EXAMPLES::

        sage: from sage_bethe_rc.io.digits import decimals_of
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: from sage_bethe_rc.io.text import unpadded
        sage: [unpadded(text) for text in decimals_of(solve_spin_half("112"), 5r)[0]]
        [b'0.28868', b'0', b'-1.5']
    """
    if digits > MAX_QUICK_DIGITS:
        return _from_balls(batch, digits, certified)
    high = _parts(batch.phases.roots, batch.energy)
    low = _parts(batch.roots_low, batch.energy_low)
    texts, margins = _rounded(high, low, digits)
    # The margin itself is computed in doubles, and the low part of a far root is many places.
    error = batch.error + 2.0**-51 * abs(low).max(axis=1, initial=0)
    is_open = margins.min(axis=1, initial=1) <= error * 10.0**digits + 1e-12
    if is_open.any():
        return _replaced(texts, is_open, _from_balls(batch.take(is_open), digits, certified))
    return texts


def decimal_of(ball: arb, digits: int) -> str:
    r"""
    Return the midpoint of a ball rounded to ``digits`` places, without trailing zeros.

    EXAMPLES::

        sage: from flint import arb
        sage: from sage_bethe_rc.io.digits import decimal_of
        sage: decimal_of(arb(-0.0996r), 3r), decimal_of(arb(-1e-9r), 3r)
        ('-0.1', '0')
    """
    scaled = round(midpoint(ball) * 10**digits)
    # Python refuses to print integers of thousands of digits.
    text = str(fmpz(abs(scaled))).zfill(digits + 1)
    return "-" * (scaled < 0) + f"{text[:-digits]}.{text[-digits:]}".rstrip("0").rstrip(".")


def bits_for(digits: int) -> int:
    r"""
    Return the number of bits at which ``digits`` places are rounded.

    EXAMPLES::

        sage: from sage_bethe_rc.io.digits import bits_for
        sage: bits_for(1000r)
        3386
    """
    return ceil(digits * log2(10)) + _GUARD_BITS


def _from_balls(batch: Batch, digits: int, certified: bool) -> NDArray[np.bytes_]:
    proved, texts = proved_decimals(batch, digits)
    if not proved.all():
        indices = np.flatnonzero(~proved).tolist()
        rest = np.array([_refined(batch, k, digits, certified) for k in indices], np.bytes_)
        return _replaced(texts, ~proved, rest)
    return texts


def _replaced(texts: Texts, rows: NDArray[np.bool_], others: Texts) -> Texts:
    """Return the texts with others in some rows; numpy alone would cut off those that are longer."""
    texts = texts.astype(np.promote_types(texts.dtype, others.dtype))
    texts[rows] = others
    return texts


def _refined(batch: Batch, index: int, digits: int, certified: bool) -> list[bytes]:
    balls = sharp_parts(batch, index, bits_for(digits), certified)
    return [decimal_of(ball, digits).encode() for ball in balls]


def _parts(roots: NDArray[np.complex128], energy: np.ndarray | None) -> NDArray[np.float64]:
    parts = np.ascontiguousarray(roots).view(np.float64)
    return parts if energy is None else np.column_stack([parts, energy])


def _rounded(
    high: NDArray[np.float64], low: NDArray[np.float64], digits: int
) -> tuple[NDArray[np.bytes_], NDArray[np.float64]]:
    """Return ``high + low`` as text, and its distance from a tie in units of the last place."""
    sign, scale = np.sign(high), 10**digits
    fraction, whole = np.modf(abs(high))
    product, lost = _exact_product(fraction, float(scale))
    rest, places = np.modf(product)
    rest += lost + sign * low * scale
    nearest = np.rint(rest)
    places = places.astype(np.int64) + nearest.astype(np.int64)
    carry = (places >= scale).astype(np.int64) - (places < 0)
    whole, places = whole.astype(np.int64) + carry, places - carry * scale
    is_negative = (sign < 0) & ((whole > 0) | (places > 0))
    return _text(is_negative, whole, places, digits), 0.5 - abs(rest - nearest)


def _exact_product(a: NDArray[np.float64], b: float) -> tuple[np.ndarray, np.ndarray]:
    """Return the rounded product and its rounding error, by Dekker's splitting."""

    def halves(x: np.ndarray | float) -> tuple[np.ndarray, np.ndarray]:
        spread = np.multiply(x, 2.0**27 + 1)
        upper = spread - (spread - x)
        return upper, x - upper

    (a1, a2), (b1, b2), product = halves(a), halves(b), a * b
    return product, ((a1 * b1 - product) + a1 * b2 + a2 * b1) + a2 * b2


def _digit_groups() -> NDArray[np.uint32]:
    """Return the four digits of 0, ..., 9999, and then the same without trailing zeros."""
    numbers, units = np.arange(10_000)[:, None], np.array([1000, 100, 10, 1])
    padded = (ord("0") + numbers // units % 10).astype(np.uint8)
    return np.concatenate([padded, padded * (numbers % (10 * units) > 0)]).view(np.uint32).ravel()


_DIGIT_GROUPS = _digit_groups()


def _text(
    is_negative: np.ndarray, whole: np.ndarray, places: np.ndarray, digits: int
) -> NDArray[np.bytes_]:
    groups = -(-digits // 4)
    tails = np.empty((*whole.shape, groups), np.uint32)
    rest, is_last = places, np.ones(whole.shape, bool)
    for group in reversed(range(groups)):
        width = min(4, digits - 4 * group)
        higher = rest // 10**width
        value = (rest - higher * 10**width) * 10 ** (4 - width)
        tails[..., group] = _DIGIT_GROUPS.take(value + 10_000 * is_last)
        rest, is_last = higher, is_last & (value == 0)
    codes = 4 * whole + 2 * is_negative + (places > 0)
    heads = looked_up(codes, lambda code: "-" * (code // 2 % 2) + str(code // 4) + "." * (code % 2))
    return joined(heads, tails.view(f"S{4 * groups}")[..., 0])
