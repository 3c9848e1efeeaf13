r"""
Singular solutions: those that include the pair `\pm i/2`

The public functions take the roots themselves, in any order, and the pair must be
exactly `\pm i/2`. The regularisation and the condition are those of Nepomechie and Wang,
*Algebraic Bethe ansatz for singular solutions*. The functions that take balls work at
python-flint's current precision.

EXAMPLES::

    sage: from sage_bethe_rc.algebra import is_physical_singular
    sage: [N for N in range(4, 11) if is_physical_singular(N, [I/2, -I/2])]
    [4, 6, 8, 10]
    sage: from sage_bethe_rc import Chain, Roots
    sage: from sage_bethe_rc.algebra.singular import objection, pair_constant, pair_numbers
    sage: from sage_bethe_rc.equations.roots import SINGULAR_PAIR
    sage: pair_constant(Chain(4), []), objection(Roots(4, SINGULAR_PAIR))
    (2.00000000000000j, None)
    sage: objection(Roots(5, SINGULAR_PAIR))
    'they fail the Nepomechie-Wang condition'
    sage: pair_numbers(Roots(12, SINGULAR_PAIR), 0.0r)
    (Fraction(5, 2), Fraction(7, 2))
"""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from itertools import combinations
from math import frexp, isfinite, prod
from typing import Any

import numpy as np
from flint import acb, arb

from .. import sage_library  # noqa: F401
from ..equations.bethe import BetheEquations
from ..equations.deviated import clusters
from ..equations.roots import SINGULAR_PAIR, Roots
from ..errors import InputError, PrecisionError
from ..model import features
from ..model.chain import Chain
from ..numerics.precision import working_at
from .basis import checked_chain
from .sage_numbers import GivenRoots, ring_element

from sage.rings.imaginary_unit import I
from sage.rings.rational_field import QQ

#: Exact roots are tested to this many binary places.
_EXACT_PLACES = 256
_MAX_TOLERANCE = 0.01
_I, _HALF = acb(0, 1), acb(0, 0.5)
_REACHES = (0, 1e-6, 1e-3, 0.1)


def is_physical_singular(length: Any, roots: Any, tolerance: Any = None) -> bool:
    r"""
    Return whether roots that include `\pm i/2` are a physical solution.

    That takes the condition `(-\prod_{j \ge 3} (\lambda_j + i/2)/(\lambda_j - i/2))^N = 1`,
    the Bethe equations of `\lambda_3, \dots, \lambda_\ell`, distinct roots, and `2\ell \le N`.

    INPUT:

    - ``length`` -- the number of sites
    - ``roots`` -- all the roots, the pair among them
    - ``tolerance`` -- how far each other root may be off; by default, half the bits of a
      floating-point root are trusted (`1.5 \cdot 10^{-8}` for a double), and 256 of an exact one

    ``True`` means that the equations hold within the tolerance; it is not a proof.

    EXAMPLES::

        sage: from sage_bethe_rc.algebra import is_physical_singular
        sage: is_physical_singular(9, [I/2, -I/2, AA(3).sqrt()/2])
        True
        sage: is_physical_singular(9, [I/2, -I/2, 0.866])
        False
        sage: is_physical_singular(9, [I/2, -I/2, 0.866], tolerance=1e-3)
        True
    """
    return _objection(_checked(length, roots, "is_physical_singular"), tolerance) is None


def nepomechie_wang_constant(length: Any, roots: Any) -> Any:
    r"""
    Return `c = 2 i^{N+1} \prod_{j \ge 3} (\lambda_j + 3i/2)/(\lambda_j - i/2)`.

    It is computed in the ring of the roots, which need not be physical.

    EXAMPLES::

        sage: from sage_bethe_rc.algebra import nepomechie_wang_constant
        sage: nepomechie_wang_constant(4, [I/2, -I/2])
        2*I
        sage: nepomechie_wang_constant(6, [I/2, 0, -I/2])
        6*I
    """
    given = _checked(length, roots, "nepomechie_wang_constant")
    return pair_constant(given.chain, _others(given), I)


def regularized_roots(length: Any, roots: Any, epsilon: Any) -> list[Any]:
    r"""
    Return `i/2 + \epsilon + c\,\epsilon^N` and `-i/2 + \epsilon`, followed by the other roots.

    Let ``epsilon`` be exact or a variable: a double has no room for `\epsilon^N`.

    EXAMPLES::

        sage: from sage_bethe_rc.algebra import apply_monodromy, regularized_roots
        sage: e = polygen(QQ, "e")
        sage: first, second = regularized_roots(4, [I/2, -I/2], e); first
        2*I*e^4 + e + 1/2*I
        sage: state = apply_monodromy("B", first, apply_monodromy("B", second, [1] + [0]*15))
        sage: min(entry.valuation() for entry in state)
        4
        sage: [entry[4] for entry in state]
        [0, 0, 0, 2, 0, 0, -2, 0, 0, -2, 0, 0, 2, 0, 0, 0]
    """
    given, epsilon = _checked(length, roots, "regularized_roots"), ring_element(epsilon, "epsilon")
    chain, others = given.chain, _others(given)
    deviation = pair_constant(chain, others, I) * epsilon**chain.length
    return [I / 2 + epsilon + deviation, -I / 2 + epsilon, *others]


def singular_energy(length: Any, roots: Any, coupling: Any = 1, tolerance: Any = None) -> Any:
    r"""
    Return `-g - \frac{g}{2} \sum_{j \ge 3} 1/(\lambda_j^2 + 1/4)`, in the ring of the roots.

    The roots must pass :func:`is_physical_singular`.

    EXAMPLES::

        sage: from sage_bethe_rc.algebra import singular_energy
        sage: singular_energy(6, [I/2, 0, -I/2])
        -3
        sage: singular_energy(5, [I/2, -I/2])
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.InputError: these singular roots are not physical on 5 sites: they fail the Nepomechie-Wang condition
    """
    given = _checked(length, roots, "singular_energy")
    coupling = ring_element(coupling, "the coupling")
    require_physical(given, tolerance)
    return coupling * (QQ.one() * given.chain.energy(_others(given), is_singular=True))


def singular_quantum_numbers(
    length: Any, theta: Any, roots: Any = (0.5j, -0.5j), tolerance: Any = None
) -> tuple[Any, Any]:
    r"""
    Return the quantum numbers `J_1(\theta)` and `J_2(\theta)` of `i/2` and `-i/2`.

    They are the limits for `r \to 0` of Bethe's quantum numbers of the regularised roots,
    with `\epsilon = r e^{i\theta}`: half-integers, and step functions of `\theta`.

    INPUT:

    - ``length`` -- the number of sites
    - ``theta`` -- a real number; it is rounded to a double
    - ``roots`` -- (default: the pair alone) a physical singular solution
    - ``tolerance`` -- as for :func:`is_physical_singular`

    EXAMPLES:

    Their sum is constant for `-\pi/2 < \theta < \pi/2`, as Kirillov and Sakamoto note, and
    has the other sign beyond::

        sage: from sage_bethe_rc.algebra import singular_quantum_numbers
        sage: [singular_quantum_numbers(12, theta) for theta in (-1.5, 0, 1.5)]
        [(1/2, 11/2), (5/2, 7/2), (11/2, 1/2)]
        sage: {sum(singular_quantum_numbers(12, k/100)) for k in range(-157, 158)}
        {6}
        sage: sum(singular_quantum_numbers(12, 1.58))
        -6
    """
    given = _checked(length, roots, "singular_quantum_numbers")
    angle = checked_real(theta, "theta")
    require_physical(given, tolerance)
    with working_at(_working_bits(given) + max(0, frexp(angle)[1])):
        try:
            first, second = pair_numbers(_within(given, tolerance), angle)
        except PrecisionError as error:
            raise PrecisionError(f"{error}: give the roots with more bits") from None
    return QQ(first), QQ(second)


def checked_real(value: object, name: str) -> float:
    r"""
    Return a real number of any type as a double.

    EXAMPLES::

        sage: from sage_bethe_rc.algebra.singular import checked_real
        sage: checked_real(1/4, "theta")
        0.25
    """
    element = ring_element(value, name)
    try:
        number = float(element)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a real number, not {value}") from None
    if not isfinite(number):
        raise InputError(f"{name} is past the range of a double")
    return number


def require_physical(given: GivenRoots, tolerance: object) -> None:
    r"""
    Raise an error that says why, unless the singular roots are a physical solution.

    EXAMPLES::

        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.algebra.sage_numbers import GivenRoots
        sage: from sage_bethe_rc.algebra.singular import require_physical
        sage: require_physical(GivenRoots.checked(Chain(8), [I/2, -I/2, 1/2]), None)
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.InputError: these singular roots are not physical on 8 sites: those other than the pair do not solve the Bethe equations
    """
    if reason := _objection(given, tolerance):
        raise InputError(
            f"these singular roots are not physical on {given.chain.length} sites: {reason}"
        )


def _checked(length: object, roots: object, name: str) -> GivenRoots:
    given = GivenRoots.checked(checked_chain(length, name, features.PUBLISHED_RULE), roots)
    balls = given.balls(53)
    found = [complex(balls.values[index]) for index in balls.singular_pair()]
    if found != [0.5j, -0.5j]:
        raise InputError("singular roots must include exactly i/2 and -i/2, once each")
    return given


def _others(given: GivenRoots) -> list[Any]:
    singular = given.balls(53).singular_pair()
    return [root for index, root in enumerate(given.values) if index not in singular]


def _working_bits(given: GivenRoots) -> int:
    return 64 + max(own or _EXACT_PLACES for own in given.precisions())


def _within(given: GivenRoots, tolerance: object) -> Roots:
    """Return balls that hold the roots meant, if these are off by at most the tolerance."""
    bits = _working_bits(given)
    if tolerance is None:
        return given.blurred(bits, _default_tolerance)
    radius = checked_real(tolerance, "the tolerance")
    if not 0 <= radius <= _MAX_TOLERANCE:
        raise InputError(f"the tolerance must be between 0 and {_MAX_TOLERANCE}, not {radius}")
    return given.blurred(bits, lambda own: arb(radius))


def _default_tolerance(bits: int | None) -> arb:
    return arb((1, -(bits // 2 if bits else _EXACT_PLACES))).min(arb(_MAX_TOLERANCE))


def _objection(given: GivenRoots, tolerance: object) -> str | None:
    with working_at(_working_bits(given)):
        return objection(_within(given, tolerance))


def pair_constant(chain: Chain, others: Iterable[Any], i: Any = _I) -> Any:
    r"""Return `c = 2 i^{N+1} \prod_j (\lambda_j + 3i/2) / (\lambda_j - i/2)`, in the ring of ``i``."""
    ratios = ((root + 3 * i / 2) / (root - i / 2) for root in others)
    return prod(ratios, start=2 * i ** (chain.length + 1))


def objection(roots: Roots) -> str | None:
    r"""Return why the balls hold no physical solution, or ``None`` if they may."""
    chain, rest = roots.chain, roots.regular()
    if 2 * len(roots.values) > chain.length:
        return "there are more of them than half the sites"
    if any(a.overlaps(b) for a, b in combinations([*rest, *SINGULAR_PAIR], 2)):
        return "two of them coincide"
    # In the product of all their equations, only the factors of the sites are left.
    alone = BetheEquations.of(chain, (len(rest),))
    if not alone.may_hold(rest, range(len(rest)), (-1) ** chain.length):
        return "they fail the Nepomechie-Wang condition"
    # Inside a nearly exact string the equations can read 0 = 0; their product places it.
    numberings = [np.arange(len(rest)), *(clusters(rest, reach) for reach in _REACHES)]
    groups = {frozenset(np.flatnonzero(n == k).tolist()) for n in numberings for k in n}
    equations = BetheEquations.of(chain, (len(rest),), SINGULAR_PAIR)
    if not all(equations.may_hold(rest, group) for group in groups):
        return "those other than the pair do not solve the Bethe equations"
    return None


def pair_numbers(roots: Roots, theta: float) -> tuple[Fraction, Fraction]:
    r"""
    Return `J_1(\theta)` and `J_2(\theta)` of a physical solution.

    As `\epsilon = r e^{i\theta} \to 0` the logarithms of `r` cancel, which leaves

    .. MATH::

        2\pi J_{1,2} = \pm N \operatorname{Arg}(\pm i\epsilon) \mp \operatorname{Arg}(i c \epsilon^N)
            - 2 \sum_{j \ge 3} \operatorname{Re} \operatorname{Arctan}(\pm i/2 + \epsilon - \lambda_j).
    """
    length, angle, quarter = roots.length, arb(theta), arb.pi() / 2
    # The roots are closed under conjugation, and that makes i c real.
    scale = (_I * pair_constant(roots.chain, roots.regular())).real
    if scale.contains(0):
        raise PrecisionError("the sign of the Nepomechie-Wang constant is not known")
    between = (scale * acb(0, length * angle).exp()).arg()
    side = 1 if angle.cos() > 0 else -1

    def number(sign: int) -> Fraction:
        total = sign * (length * acb(0, angle + sign * quarter).exp().arg() - between)
        for root in roots.regular():
            gap = sign * _HALF - root
            if root.real.mid() != 0:
                total -= 2 * gap.atan().real
            elif abs(gap.imag) > 1:
                total -= 2 * side * quarter
            elif not abs(gap.imag) < 1:
                raise PrecisionError("a root cannot be told from a branch point of Arctan")
        doubled = total / arb.pi()
        if not doubled.rad() < 0.25 or doubled.unique_fmpz() is None:
            raise PrecisionError("the quantum numbers of the singular pair are not decided")
        return Fraction(int(doubled.unique_fmpz()), 2)

    return number(1), number(-1)
