r"""
From the roots of a solution back to its word

Sending the last site to infinity lowers the degree of `Q` or of `P` by one, and which
of them it is gives the last letter. No rigging rule is involved.

EXAMPLES::

    sage: from sage_bethe_rc.equations.roots import Roots
    sage: from sage_bethe_rc.solver.backward import word_of
    sage: from flint import acb
    sage: word_of(Roots(4, (acb(0.5jr), acb(-0.5jr))))
    '1122'
"""

from __future__ import annotations

from flint import acb, acb_poly, arb, arb_mat, arb_poly

from ..equations.roots import Roots
from ..equations.wronskian import Pair, jacobian_columns, lost_bits, refined_pair
from ..errors import ComputationError, InputError, PrecisionError, SolveError, TooLargeError
from ..model import features
from ..numerics.balls import coefficients, magnitude
from ..numerics.precision import working_at
from ..numerics.tracker import track
from .wronskian_path import MAX_FOLLOWED_LENGTH, WronskianHomotopy, pair_of

_COMPARED_BITS = 64
#: Roots given as doubles have no radius, but are only this good.
_ROUNDING = 2.0**-48


def word_of(roots: Roots) -> str:
    r"""
    Return the ballot word of a physical solution.

    The roots should be good to about `4N` bits. The word is checked by following it
    forwards again. Roots that are no solution within their radii, or are too rough
    to tell, raise a :class:`~sage_bethe_rc.errors.SolveError`.

    EXAMPLES::

        sage: from sage_bethe_rc import Roots, word_of_roots
        sage: from flint import acb
        sage: word_of_roots(Roots(4, (acb("-0.5"),)))
        '1211'
        sage: word_of_roots(Roots(5, (acb("0", "0.5"), acb("0", "-0.5"))))
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.SolveError: the roots are not a physical solution, or are too rough
    """
    if not isinstance(roots, Roots):
        raise InputError(
            f"the roots must be a Roots, not {type(roots).__name__}: verdict_on takes plain numbers"
        )
    features.NAMING.require(roots.chain, "the word of given roots")
    if roots.length > MAX_FOLLOWED_LENGTH:
        raise TooLargeError(
            f"a word can be recovered on at most {MAX_FOLLOWED_LENGTH} sites, not {roots.length}"
        )
    pair = _pair_through(roots)
    for careful in (False, True):
        try:
            word = _unwound(pair, careful)
            again = refined_pair(pair_of(roots.chain, word, careful), _COMPARED_BITS)
        except ComputationError:
            continue
        if again.magnons == pair.magnons and _distance(again, pair) < 8 - _COMPARED_BITS:
            return word
    raise SolveError("no word was found whose path leads to the roots")


def _pair_through(roots: Roots) -> Pair:
    """Return the Wronskian pair whose `Q` has these zeros."""
    refusal = SolveError("the roots are not a physical solution, or are too rough")
    if 2 * len(roots.values) > roots.length or not all(z.is_finite() for z in roots.values):
        raise refusal
    with working_at(4 * lost_bits(roots.length) + 256):
        slack = acb(arb(0, _ROUNDING), arb(0, _ROUNDING))
        given = acb_poly.from_roots([root + slack * (1 + abs(root)) for root in roots.values])
        q = [value.real.mid() for value in given.coeffs()]
        start = Pair(q, _closest_partner(q, roots.length))
    try:
        pair = refined_pair(start, 2 * _COMPARED_BITS)
    except PrecisionError:
        raise refusal from None
    if not all(ball.contains(value) for ball, value in zip(given.coeffs(), pair.q)):
        raise refusal
    return pair


def _closest_partner(q: list[arb], length: int) -> list[arb]:
    """Return `P` by least squares, which forgives errors in `Q` better than elimination does."""
    magnons = len(q) - 1
    columns = jacobian_columns(q, [arb(0)] * (length - magnons + 2))[len(q) :]
    del columns[magnons]
    transposed = arb_mat(columns)
    target = arb_mat(length + 1, 1, coefficients(arb_poly([1]).left_shift(length), length + 1))
    normal = transposed * transposed.transpose()
    p = normal.solve(transposed * target, nonstop=True, algorithm="approx").mid().entries()
    return [*p[:magnons], arb(0), *p[magnons:]]


def _unwound(pair: Pair, careful: bool) -> str:
    """Return the letters that come off as the sites leave, the last one first."""
    with working_at(128):
        pair = Pair([(+value).mid() for value in pair.q], [(+value).mid() for value in pair.p])
    ending = ""
    while pair.magnons:
        start = Pair(pair.q, [value.neg(exact=True) for value in pair.p])
        end = track(WronskianHomotopy(start, 1, 1, careful)).pair()
        q_lead, p_lead = (magnitude(part[-1:]) - magnitude(part) for part in (end.q, end.p))
        if q_lead < p_lead or 2 * pair.magnons == pair.length:
            pair, ending = Pair(end.q[:-1], end.p), "2" + ending
        else:
            pair, ending = Pair(end.q, end.p[:-1]), "1" + ending
    return "1" * pair.length + ending


def _distance(first: Pair, second: Pair) -> float:
    """Return the binary logarithm of the distance between two monic `Q`."""
    return magnitude(a - b for a, b in zip(first.q, second.q))
