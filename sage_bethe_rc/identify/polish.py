r"""
Newton's method from rounded roots

The Bethe equations are taken without denominators. They are then linear in the deviations of
strings, of which rounded roots know nothing.

With a pair `\pm i/2` the equations of that pair read `0 = 0`, and those of the other
roots have many solutions. Few of them obey the Nepomechie-Wang condition and give a state.

EXAMPLES::

    sage: from sage_bethe_rc import Chain
    sage: from sage_bethe_rc.identify.polish import fits_unphysical, polished
    sage: from flint import acb
    sage: root, = polished(Chain(9), [acb(0.87r)], 100r, is_singular=True)
    sage: root.real.str(25r, radius=False)
    '0.8660254037844386467637232'
    sage: from sage_bethe_rc.identify.rounded import RoundedRoots
    sage: [fits_unphysical(RoundedRoots.of_text("±i/2", length)) for length in (4, 5)]
    [False, True]
"""

from __future__ import annotations

from cmath import exp
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import partial
from itertools import combinations, permutations
from math import inf

from flint import acb, acb_mat, arb

from ..equations.bethe import BetheEquations
from ..equations.deviated import ladders_of, newton_step
from ..equations.roots import SINGULAR_PAIR
from ..errors import PrecisionError
from ..model.chain import Chain
from ..numerics.balls import magnitude
from ..numerics.newton import newton
from ..numerics.precision import working_at
from ..solver.refining import deviation_bits
from .rounded import RoundedRoots

_MAX_STEPS, _MAX_CENTRING_STEPS = 48, 10
_NUDGE = 1e-9
_BITS = 96


def polished(chain: Chain, seed: list[acb], bits: int, is_singular: bool = False) -> list[acb]:
    r"""
    Return distinct roots near ``seed`` that solve the equations, to ``bits`` binary places.

    With ``is_singular`` there is also a pair `\pm i/2`, which neither list holds.

    EXAMPLES::

        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.identify.polish import polished
        sage: from flint import acb
        sage: polished(Chain(6), [acb(0.5jr), acb(-0.5jr)], 64r)
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.PrecisionError: Newton's method does not converge on the Bethe equations
    """
    fixed = list(SINGULAR_PAIR) * is_singular
    if not seed:
        return []
    equations, working = BetheEquations.of(chain, (len(seed),), fixed), 2 * bits + 64
    with working_at(working):
        roots = _nudged(seed)

    def step(roots: list[acb]) -> tuple[list[acb], float]:
        nonlocal working
        with working_at(working):
            steps = _steps(equations, roots)
            size = magnitude(step.abs_upper() for step in steps)
            if size > 8:
                return roots, inf
            roots = [(root - step).mid() for root, step in zip(roots, steps)]
            if _least_gap(combinations(roots + fixed, 2), 0) < -bits:
                raise PrecisionError("Newton's method leads to roots that coincide")
            # Until the deviations are resolved, a string stands still wherever it is.
            deviation = min(0, _least_gap(permutations(roots + fixed, 2), 1j, fixed))
        if deviation >= bits + 32 - working:
            return roots, size - deviation
        is_hopeless = working > deviation_bits(chain) + 2 * bits
        working *= 2
        return roots, inf if is_hopeless else 0

    return newton(step, roots, -bits - 1, steps=_MAX_STEPS)


def centred(chain: Chain, seed: list[acb], is_singular: bool = False) -> list[acb]:
    r"""
    Return ``seed`` with its strings at their true centres, or as it is if that fails.

    On a long chain the deviation of a string near 0 changes so fast with its centre that
    :func:`polished` needs a better start. Products of a string's equations do not feel that.

    EXAMPLES::

        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.identify.polish import centred
        sage: from flint import acb
        sage: round(float(centred(Chain(198), [acb(0.0157r, 0.5r), acb(0.0157r, -0.5r)])[0].real), 6r)
        0.015868
    """
    equations = BetheEquations.of(chain, (len(seed),), SINGULAR_PAIR * is_singular)
    with suppress(PrecisionError), working_at(128):
        roots = _nudged(seed)
        step = partial(newton_step, equations, ladders_of(roots))
        if seed:
            return newton(step, roots, -40, allowed=-2, steps=_MAX_CENTRING_STEPS)
    return seed


def obeys_nepomechie_wang(chain: Chain, others: list[acb], bits: int) -> bool:
    r"""
    Return whether `\pm i/2` and ``others``, good to ``bits`` bits, are a physical solution.

    The condition is `(-\prod_j (\lambda_j + i/2)/(\lambda_j - i/2))^N = 1`, over the others.

    EXAMPLES::

        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.identify.polish import obeys_nepomechie_wang
        sage: obeys_nepomechie_wang(Chain(4), [], 64r), obeys_nepomechie_wang(Chain(5), [], 64r)
        (True, False)
    """
    with working_at(2 * bits):
        # In the product of all their equations, only the factors of the sites are left.
        left, right = BetheEquations.of(chain, (len(others),)).sides(others, range(len(others)))
        return bool(abs(left / right - (-1) ** chain.length) < arb((1, 32 - bits)))


def _nudged(seed: list[acb]) -> list[acb]:
    """Rounding makes roots coincide, or lie on an axis that the solution is just off."""
    return [(root + _NUDGE * exp(2.4j * k + 1j)).mid() for k, root in enumerate(seed)]


def _least_gap(pairs: Iterable[tuple[acb, acb]], step: complex, fixed: Sequence[acb] = ()) -> float:
    """Return the binary logarithm of the least `|a - b - step|`, the singular pair's aside."""
    gaps = ((a - b - step).mid().abs_upper() for a, b in pairs if [a, b] != fixed)
    return magnitude([min(gaps, default=arb(1))])


def _steps(equations: BetheEquations, roots: list[acb]) -> list[acb]:
    rows, residuals = [], []
    for index in range(len(roots)):
        residual, row = equations.linearised(roots, index)
        scale = 1 / max(entry.abs_upper() for entry in row)
        rows.append([entry * scale for entry in row])
        residuals.append(residual * scale)
    right = acb_mat(len(roots), 1, residuals)
    return list(acb_mat(rows).solve(right, nonstop=True, algorithm="approx").entries())


def beside_pair(given: RoundedRoots) -> list[acb] | None:
    r"""
    Return the other roots if two may be `\pm i/2`, and otherwise ``None``.

    EXAMPLES::

        sage: from sage_bethe_rc.identify.rounded import RoundedRoots
        sage: from sage_bethe_rc.identify.polish import beside_pair
        sage: beside_pair(RoundedRoots.of_text("0.5i, 0, -0.5i", 6))
        [0]
    """
    pair = given.places([complex(root) for root in SINGULAR_PAIR])
    if pair is None:
        return None
    return [acb(value) for index, value in enumerate(given.values.tolist()) if index not in pair]


def fits_unphysical(given: RoundedRoots) -> bool:
    r"""
    Return whether the roots polish to an unphysical singular solution within their boxes.

    EXAMPLES::

        sage: from sage_bethe_rc.identify.rounded import RoundedRoots
        sage: from sage_bethe_rc.identify.polish import fits_unphysical
        sage: fits_unphysical(RoundedRoots.of_text("±i/2, 0.8660", 9))
        False
    """
    seed, bits = beside_pair(given), _BITS + given.bits_needed()
    if seed is None:
        return False
    try:
        others = polished(given.chain, seed, bits, is_singular=True)
    except PrecisionError:
        return False
    is_physical = obeys_nepomechie_wang(given.chain, others, bits)
    return not is_physical and given.holds([*SINGULAR_PAIR, *others])
