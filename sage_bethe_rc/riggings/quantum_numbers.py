r"""
Bethe's quantum numbers, in ball arithmetic

The quantum number of a root is

.. MATH::

    J_k = \frac{1}{\pi} \Big( N \operatorname{Arctan} 2\lambda_k
          - \sum_{j \ne k} \operatorname{Arctan}(\lambda_k - \lambda_j) \Big).

For a solution it is a multiple of `1/2`, so only real parts are summed. A value is
returned only if its ball holds exactly one such multiple.

EXAMPLES::

    sage: from sage_bethe_rc.roots.enclosures import Roots
    sage: from sage_bethe_rc.riggings.quantum_numbers import phases_of
    sage: from flint import acb, arb
    sage: root = acb(1r / arb(12r).sqrt())
    sage: phases_of(Roots(4r, (-root, root))).twice_j.tolist()
    [[-1, 1]]
"""

from __future__ import annotations

from itertools import combinations

import numpy as np
from flint import acb, arb

from ..errors import InputError, PrecisionError
from ..numerics.precision import working_at
from ..roots.enclosures import Roots
from ..roots.phases import Phases
from ..wording import root_text

# Differences are rounded after the cancellation, so angles need few bits however close roots are.
_ANGLE_BITS = 64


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

    The result has one line, in the order of ``roots.values``. It is rigorous if the balls
    hold a physical solution and keep the promises of :class:`~sage_bethe_rc.roots.enclosures.Roots`.
    Where they are too wide to decide, this raises a ``PrecisionError``.

    EXAMPLES:

    The singular solution `\{i/2, -i/2, \sqrt{3}/2\}` of nine sites::

        sage: from flint import acb, arb
        sage: from sage_bethe_rc.roots.enclosures import Roots
        sage: from sage_bethe_rc.riggings.quantum_numbers import phases_of
        sage: pair = (acb(0.5jr), acb(-0.5jr))
        sage: phases = phases_of(Roots(9r, (*pair, acb(arb(0.75r).sqrt()))))
        sage: phases.twice_j.tolist(), phases.mean_quarters.tolist(), phases.order.tolist()
        ([[0, 0, 5]], [[1, 1, 10]], [[0, 0, 1]])
        sage: phases_of(Roots(9r, (*pair, acb(arb(0.9r, 0.5r)))))
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.PrecisionError: the ball of J does not single out one value for the root near ...
    """
    values = roots.values
    if not all(root.is_finite() for root in values):
        raise PrecisionError("a root is not known to a single digit")
    pair = roots.singular_pair()
    singular = [len(pair) == 2 and index in pair for index in range(len(values))]
    with working_at(_ANGLE_BITS):
        order = _order_of_real_parts(values)
        angles, cuts = _phase_sums(roots, order, singular)
        pi = arb.pi()
        twice_j, mean_quarters = [], []
        for root, angle, cut, is_singular in zip(values, angles, cuts, singular):
            if is_singular:
                mean_quarters.append(_only_integer(2 * angle / pi, root))
                twice_j.append(0)
            else:
                twice_mean = _only_integer(angle / pi, root)
                mean_quarters.append(2 * twice_mean)
                twice_j.append(twice_mean + cut)
    return Phases(
        roots.chain,
        roots.doubles()[None],
        np.array([singular], np.bool_),
        np.array([twice_j], np.int32),
        np.array([mean_quarters], np.int32),
        np.array([order], np.int16),
    )


def _order_of_real_parts(values: tuple[acb, ...]) -> list[int]:
    groups: list[list[int]] = []
    for index in sorted(range(len(values)), key=lambda index: values[index].real.mid()):
        root = values[index]
        if not groups or all(values[other].real < root.real for other in groups[-1]):
            groups.append([index])
        elif all(_same_real_part(values[other], root) for other in groups[-1]):
            groups[-1].append(index)
        else:
            raise PrecisionError(
                f"two real parts near {root_text(root, '.6g')} are too close to be ordered"
            )
    real_parts = [values[group[0]].real for group in groups]
    negative = sum(real < 0 for real in real_parts)
    has_zero = any(real.is_zero() for real in real_parts)
    if negative + has_zero + sum(real > 0 for real in real_parts) < len(groups):
        raise PrecisionError("a real part is too close to 0 for its sign to be decided")
    order = [0] * len(values)
    for position, group in enumerate(groups, -negative):
        for index in group:
            order[index] = position + (position >= 0 and not has_zero)
    return order


def _same_real_part(first: acb, second: acb) -> bool:
    # Balls are == only if both are exact.
    return first.real == second.real or (
        first.real.mid() == second.real.mid()
        and (first.imag.mid() + second.imag.mid()).is_zero()
        and first.imag != 0
    )


def _phase_sums(
    roots: Roots, order: list[int], singular: list[bool]
) -> tuple[list[arb], list[int]]:
    r"""
    Return `2 \pi J` of each root with Re Arctan taken as 0 on the imaginary axis, and what
    the cuts add to `2J`.

    Off that axis, `2 \operatorname{Re} \operatorname{Arctan}(x + iy)` is the sum of the
    arguments of `1 - y + ix` and `1 + y + ix`.
    """
    reals = [root.real for root in roots.values]
    heights = [root.imag for root in roots.values]
    is_real = [height.is_zero() for height in heights]
    with working_at(max((height.bits() for height in heights), default=0) + _ANGLE_BITS):
        raised = [height + 1 for height in heights]

    angles, cuts = [], []
    for k, (x, y) in enumerate(zip(reals, heights)):
        below, above = 0.5 - y, 0.5 + y
        on_axis = order[k] == 0
        angles.append(arb(0) if on_axis else roots.length * _two_arguments(x, below, above))
        cuts.append(roots.length * _cut(below, above) if on_axis and not singular[k] else 0)

    for k, j in combinations(range(len(reals)), 2):
        if singular[k] and singular[j]:
            continue
        if order[k] == order[j]:
            cut = _cut(raised[j] - heights[k], raised[k] - heights[j])
            cuts[k] -= cut
            cuts[j] += cut
            continue
        x = reals[k] - reals[j]
        if is_real[k] and is_real[j]:
            angle = 2 * x.atan()
        else:
            angle = _two_arguments(x, raised[j] - heights[k], raised[k] - heights[j])
        angles[k] -= angle
        angles[j] += angle
    return angles, cuts


def _two_arguments(x: arb, below: arb, above: arb) -> arb:
    return arb.atan2(x, below) + arb.atan2(x, above)


def _cut(below: arb, above: arb) -> int:
    r"""Return `(2/\pi) \operatorname{Re} \operatorname{Arctan} iy` from `1 - y` and `1 + y`."""
    if below < 0:
        return 1
    if above < 0:
        return -1
    if below > 0 and above > 0:
        return 0
    raise PrecisionError("a string is too nearly exact to tell on which side of a cut it lies")


def _only_integer(ball: arb, root: acb) -> int:
    integer = ball.unique_fmpz()
    if integer is None:
        raise PrecisionError(
            f"the ball of J does not single out one value for the root near {root_text(root, '.6g')}"
        )
    return int(integer)
