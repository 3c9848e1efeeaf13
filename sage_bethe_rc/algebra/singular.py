r"""
Singular solutions: those that include the pair `\pm i/2`

The functions here take the roots themselves, in any order, and the pair must be
exactly `\pm i/2`. The regularisation and the condition are those of Nepomechie and Wang,
*Algebraic Bethe ansatz for singular solutions*.

EXAMPLES::

    sage: from sage_bethe_rc.algebra import is_physical_singular
    sage: [N for N in range(4, 11) if is_physical_singular(N, [I/2, -I/2])]
    [4, 6, 8, 10]
"""

from __future__ import annotations

from math import frexp, isfinite, prod
from typing import Any

from flint import arb

from .. import sage_library  # noqa: F401
from ..equations.roots import Roots
from ..errors import InputError, PrecisionError
from ..model.chain import Chain
from ..numerics.precision import working_at
from . import pair
from .given_roots import GivenRoots
from .sage_numbers import ring_element

from sage.rings.imaginary_unit import I
from sage.rings.rational_field import QQ

#: Exact roots are tested to this many binary places.
_EXACT_PLACES = 256
_MAX_TOLERANCE = 0.01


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
    return _objection(_checked(length, roots), tolerance) is None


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
    given = _checked(length, roots)
    ratios = ((root + 3 * I / 2) / (root - I / 2) for root in _others(given))
    return prod(ratios, start=2 * I ** (given.length + 1))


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
    given, epsilon = _checked(length, roots), ring_element(epsilon, "epsilon")
    constant = nepomechie_wang_constant(given.length, given.values)
    return [I / 2 + epsilon + constant * epsilon**given.length, -I / 2 + epsilon, *_others(given)]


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
    given, coupling = _checked(length, roots), ring_element(coupling, "the coupling")
    require_physical(given, tolerance)
    return coupling * (QQ.one() * Chain(given.length).energy(_others(given), is_singular=True))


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
    given, angle = _checked(length, roots), checked_angle(theta)
    require_physical(given, tolerance)
    with working_at(_working_bits(given) + max(0, frexp(angle)[1])):
        try:
            first, second = pair.quantum_numbers(_within(given, tolerance), angle)
        except PrecisionError as error:
            raise PrecisionError(f"{error}: give the roots with more bits") from None
    return QQ(first), QQ(second)


def checked_angle(theta: Any) -> float:
    r"""
    Return a real number of any type as a double.

    EXAMPLES::

        sage: from sage_bethe_rc.algebra.singular import checked_angle
        sage: checked_angle(1/4)
        0.25
    """
    return _checked_real(theta, "theta")


def require_physical(given: GivenRoots, tolerance: Any) -> None:
    r"""
    Raise an error that says why, unless the singular roots are a physical solution.

    EXAMPLES::

        sage: from sage_bethe_rc.algebra.given_roots import GivenRoots
        sage: from sage_bethe_rc.algebra.singular import require_physical
        sage: require_physical(GivenRoots.checked(8, [I/2, -I/2, 1/2]), None)
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.InputError: these singular roots are not physical on 8 sites: those other than the pair do not solve the Bethe equations
    """
    objection = _objection(given, tolerance)
    if objection is not None:
        raise InputError(
            f"these singular roots are not physical on {given.length} sites: {objection}"
        )


def _checked(length: Any, roots: Any) -> GivenRoots:
    given = GivenRoots.checked(length, roots)
    balls = given.balls(53)
    found = [complex(balls.values[index]) for index in balls.singular_pair()]
    if found != [0.5j, -0.5j]:
        raise InputError("singular roots must include exactly i/2 and -i/2, once each")
    return given


def _checked_real(value: Any, name: str) -> float:
    element = ring_element(value, name)
    try:
        number = float(element)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a real number, not {value}") from None
    if not isfinite(number):
        raise InputError(f"{name} is past the range of a double")
    return number


def _others(given: GivenRoots) -> list[Any]:
    singular = given.balls(53).singular_pair()
    return [root for index, root in enumerate(given.values) if index not in singular]


def _working_bits(given: GivenRoots) -> int:
    return 64 + max(own or _EXACT_PLACES for own in given.precisions())


def _within(given: GivenRoots, tolerance: Any) -> Roots:
    """Return balls that hold the roots meant, if these are off by at most the tolerance."""
    bits = _working_bits(given)
    if tolerance is None:
        return given.blurred(bits, _default_tolerance)
    radius = _checked_real(tolerance, "the tolerance")
    if not 0 <= radius <= _MAX_TOLERANCE:
        raise InputError(f"the tolerance must be between 0 and {_MAX_TOLERANCE}, not {radius}")
    return given.blurred(bits, lambda own: arb(radius))


def _default_tolerance(bits: int | None) -> arb:
    return arb((1, -(bits // 2 if bits else _EXACT_PLACES))).min(arb(_MAX_TOLERANCE))


def _objection(given: GivenRoots, tolerance: Any) -> str | None:
    with working_at(_working_bits(given)):
        return pair.objection(_within(given, tolerance))
