r"""
Exact solutions: Baxter's `Q` over a number field, and its values as Sage's algebraic numbers

The Wronskian equation has rational coefficients, so the Galois group permutes its solutions. It
keeps the number of roots, the order of the momentum, and whether `Q` has a parity. Symmetric
functions of all solutions that share these are thus rational. They are whole numbers once the
coefficients of `Q` are scaled to algebraic integers, and are found by rounding. Nothing rests on
this argument: the result is put into the Wronskian equation.

In Sage, the energy and each root is a minimal polynomial, with a box proved to hold just one of
its zeros. Building them needs no PARI; Sage does need it to compare them.

EXAMPLES::

    sage: from sage_bethe_rc import Chain
    sage: from sage_bethe_rc.algebra.number_field import algebraic_energy, algebraic_q, exact_solution
    sage: found = exact_solution(Chain(6), "121212")
    sage: found.orbit.modulus.degree(), found.orbit.energy_polynomial
    (2, x^2 + 5*x + 3)
    sage: found = exact_solution(Chain(4), "1212")
    sage: algebraic_energy(found), algebraic_q(found)
    (-3, u^2 - 1/12)
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise
from math import prod
from typing import Any

import numpy as np
from flint import acb, acb_poly, arb, arb_poly, ctx, fmpq, fmpq_poly, fmpz_poly

from .. import sage_library  # noqa: F401
from ..equations.roots import RootSource
from ..errors import CertificationError, PrecisionError, TooLargeError
from ..model import features
from ..model.chain import Chain
from ..model.sectors import Part, Sector
from ..numerics.balls import midpoint, zero_near
from ..numerics.portable import flint_ball, portable
from ..numerics.precision import with_enough_bits, working_at
from ..proof.symmetry import sharpened
from ..solver.states import roots_of
from .baxter import q_of

from sage.rings.complex_interval_field import ComplexIntervalField
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ

#: The most solutions that may be conjugate to one. All of 10 sites needs 40.
MAX_DEGREE = 64
MAX_EXACT_LENGTH = 100
#: The words of a larger sector are not looked through.
_MOST_WORDS = 100_000
_LEAST_BITS = 128
_ADVICE = "ask for a proved enclosure, with ring=CBF or ring=RBF"

#: A polynomial over the number field, from its constant term up.
Polynomial = list[fmpq_poly]


@dataclass(frozen=True, eq=False)
class Orbit:
    r"""Conjugate solutions, as one monic ``q`` over `\mathbb{Q}[t]` modulo ``modulus``."""

    chain: Chain
    modulus: fmpq_poly
    q: Polynomial

    def is_physical(self) -> bool:
        """Return whether `W(Q, P) = u^N` for some `P`, by clearing the terms from the top."""
        magnons, zero = len(self.q) - 1, fmpq_poly()
        rest = [zero] * self.chain.length + [zero + 1]
        for power in reversed(range(self.chain.length - magnons + 2)):
            if power != magnons:
                factor = rest[magnons + power - 1] / (magnons - power)
                for degree, coefficient in enumerate(self.q):
                    term = factor * coefficient % self.modulus
                    for k, weight in enumerate(_wronskian_of_powers(degree, power)):
                        rest[k] = rest[k] - weight * term
        return not any(rest)

    @property
    def is_symmetric(self) -> bool:
        """Whether `Q` has a parity."""
        return not any(self.q[-2::-2])

    @property
    def is_singular(self) -> bool:
        r"""Whether `\pm i/2` are roots."""
        return not any(_at_half(self.q))

    @cached_property
    def energy(self) -> fmpq_poly:
        """The energy. The field lacks the roots, but their terms add up to Im `Q'/Q` at `i/2`."""
        regular = _without_pair(self.q) if self.is_singular else self.q
        x, y = _at_half(regular)
        dx, dy = _at_half([k * coefficient for k, coefficient in enumerate(regular)][1:])
        ratio = (x * dy - y * dx) * _inverse(x * x + y * y, self.modulus)
        return ratio % self.modulus + self.chain.energy((), self.is_singular)

    @cached_property
    def energy_polynomial(self) -> fmpq_poly:
        """The minimal polynomial of the energy."""
        (minimal,) = self._norm_factors([-self.energy, fmpq_poly(1)])
        return minimal

    @cached_property
    def root_polynomials(self) -> list[fmpq_poly]:
        """The minimal polynomials of the roots of all these solutions."""
        return self._norm_factors(self.q)

    def _norm_factors(self, monic: Polynomial) -> list[fmpq_poly]:
        """Return the irreducible factors of the product of the conjugates of a polynomial."""
        degree, slope, lower = self.modulus.degree(), self.modulus.derivative(), monic[-2::-1]
        # Newton's power sums of its zeros, the latest first. Each is times f'(t), since
        # the trace of x is then the top coefficient of x f'(t), by Euler.
        sums: Polynomial = []
        norm = [fmpq(1)]
        for k in range(1, degree * len(lower) + 1):
            terms = (a * b for a, b in zip(lower, [*sums[: len(lower)], k * slope]))
            sums.insert(0, -sum(terms) % self.modulus)
            norm.append(-sum(a * b[degree - 1] for a, b in zip(norm, sums)) / k)
        factors = fmpq_poly(norm[::-1]).factor()[1]
        return [factor / factor[factor.degree()] for factor, _ in factors]


@dataclass(frozen=True)
class ExactSolution:
    """One solution of an orbit: that at which `t` is the zero of the modulus with this index."""

    orbit: Orbit
    index: int

    def value(self, element: fmpq_poly, bits: int) -> arb:
        """Return a ball around an element of the field, with a radius below ``2^-bits``."""

        def attempt(working: int) -> arb:
            with working_at(working):
                value = arb_poly(element)(_real_zeros(self.orbit.modulus)[self.index])
            if not value.rad() < arb((1, -bits)):
                raise PrecisionError("an exact value cancels too far")
            return value

        least = bits + 64 + 2 * self.orbit.modulus.numer().height_bits()
        return with_enough_bits(attempt, least, 64 * least)


def exact_solution(chain: Chain, word: str) -> ExactSolution:
    """Return the solution of a word exactly, or refuse if its degree may be too large."""
    features.EXACT_VALUES.require(chain, "an exact value")
    if chain.length > MAX_EXACT_LENGTH:
        raise TooLargeError(f"exact values are found on up to {MAX_EXACT_LENGTH} sites: {_ADVICE}")
    return _exact_solutions(chain, _possible_conjugates(chain, word))[word]


def _real_zeros(polynomial: fmpq_poly) -> list[arb]:
    """Return disjoint balls around the real zeros, from the left, at the current precision."""
    zeros = (zero for zero, _ in polynomial.numer().complex_roots())
    return sorted((zero.real for zero in zeros if zero.imag.is_zero()), key=arb.mid)


def _possible_conjugates(chain: Chain, word: str) -> tuple[str, ...]:
    sector, found = Sector(chain, shape=chain.shape_of(word)), None
    if (count := sector.count()) <= _MOST_WORDS:
        words = Part(sector, count).words()
        kinds = 2 * np.gcd(chain.momenta(words), chain.length) + (chain.flips(words) == words)
        found = words[kinds == kinds[chain.rank(word)]]
    if found is None or len(found) > MAX_DEGREE:
        degree = "far more" if found is None else f"{len(found):,}"
        raise TooLargeError(
            f"exact values are found up to the degree {MAX_DEGREE}, and that of this solution may "
            f"be {degree}: {_ADVICE}"
        )
    return tuple(conjugate.decode() for conjugate in found.tolist())


@lru_cache(maxsize=32)
def _exact_solutions(chain: Chain, words: tuple[str, ...]) -> dict[str, ExactSolution]:
    length, magnons = chain.length, chain.shape_of(words[0])[1]
    # The pivots that give Q from the transfer matrix, whose eigenvalues are algebraic integers.
    pivots = [8 * k * (length + 1 - 2 * magnons + k) for k in range(1, magnons + 1)]
    scales = [prod(pivots[: magnons - power]) for power in range(magnons + 1)]

    def attempt(bits: int) -> dict[str, ExactSolution]:
        found: dict[str, ExactSolution] = {}
        with working_at(bits):
            qs = [q_of(roots_of(chain, word, bits)).coeffs() for word in words]
            integers = [[value * scale for value, scale in zip(q, scales)] for q in qs]
            ts = _separating(integers)
            for modulus, _ in _rounded(arb_poly.from_roots(ts)).factor()[1]:
                own = [k for k, t in enumerate(ts) if arb_poly(modulus)(t).contains(0)]
                own.sort(key=lambda k: ts[k].mid())
                q = _interpolated(modulus, [ts[k] for k in own], [integers[k] for k in own])
                orbit = Orbit(chain, fmpq_poly(modulus), [c / s for c, s in zip(q, scales)])
                _verify(orbit, [qs[k] for k in own])
                found |= {words[k]: ExactSolution(orbit, index) for index, k in enumerate(own)}
        return found

    return with_enough_bits(attempt, 128 + scales[0].bit_length() + 16 * len(words))


def _separating(integers: list[list[arb]]) -> list[arb]:
    """Return a small combination of the coefficients that differs for each solution."""
    for weight in range(1, len(integers) ** 2 + 2):
        ts = [arb(0)] * len(integers)
        for k in range(len(integers[0])):
            ts = [t + weight**k * values[-1 - k] for t, values in zip(ts, integers)]
            if not any(a.overlaps(b) for a, b in pairwise(sorted(ts, key=arb.mid))):
                return ts
    raise PrecisionError("two solutions cannot be told apart")


def _interpolated(modulus: fmpz_poly, ts: list[arb], rows: list[list[arb]]) -> Polynomial:
    """Return the elements of the field that take, at each of ``ts``, the values of its row."""
    if len(ts) != modulus.degree():
        raise PrecisionError("the conjugates of a solution are not known")
    others = [arb_poly.from_roots(ts[:k] + ts[k + 1 :]) for k in range(len(ts))]
    exact = fmpq_poly(modulus)
    inverse = _inverse(exact.derivative(), exact)
    return [
        _rounded(sum(other * value for other, value in zip(others, column))) * inverse % exact
        for column in zip(*rows)
    ]


def _verify(orbit: Orbit, qs: list[list[arb]]) -> None:
    """Check that the orbit solves the equation, and lies in the balls that the solver gave."""
    if orbit.q[-1] != 1 or not orbit.is_physical():
        raise CertificationError("the exact polynomial does not solve the Wronskian equation")
    with working_at(2 * ctx.prec + 64):
        zeros = _real_zeros(orbit.modulus)
        values = [arb_poly(element)(t) for t in zeros for element in orbit.q]
    balls = [ball for q in qs for ball in q]
    agree = (a.overlaps(b) and a.rad() + b.rad() < arb((1, -100)) for a, b in zip(values, balls))
    if len(values) != len(balls) or not all(agree):
        raise PrecisionError("the exact polynomial is not seen to be that of the solution")


def _rounded(polynomial: arb_poly) -> fmpz_poly:
    balls = polynomial.coeffs()
    if not all(ball.rad() < arb((1, -32)) for ball in balls):
        raise PrecisionError("the exact polynomial has too many digits")
    whole = [ball.unique_fmpz() for ball in balls]
    if any(value is None for value in whole):
        raise CertificationError("the conjugates of the solution give no rational polynomial")
    return fmpz_poly(whole)


def _inverse(element: fmpq_poly, modulus: fmpq_poly) -> fmpq_poly:
    return (element % modulus).xgcd(modulus)[1]


def _at_half(polynomial: Polynomial) -> tuple[fmpq_poly, fmpq_poly]:
    """Return the real and the imaginary part of the value at `i/2`."""
    x = y = fmpq_poly()
    for coefficient in reversed(polynomial):
        x, y = coefficient - y / 2, x / 2
    return x, y


def _without_pair(polynomial: Polynomial) -> Polynomial:
    """Return the quotient by `u^2 + 1/4`."""
    quotient = [fmpq_poly()] * 2
    for coefficient in reversed(polynomial[2:]):
        quotient.insert(0, coefficient - quotient[1] / 4)
    return quotient[:-2]


def _wronskian_of_powers(first: int, second: int) -> list[fmpq]:
    """Return `W(u^a, u^b)`, twice the imaginary part of `(u + i/2)^a (u - i/2)^b`."""
    # With u = iw the product is rational, and each coefficient lacks only a power of i.
    product = fmpq_poly([1, 2], 2) ** first * fmpq_poly([-1, 2], 2) ** second
    return [(0, 2, 0, -2)[(first + second - k) % 4] * product[k] for k in range(first + second)]


def algebraic_energy(solution: ExactSolution) -> Any:
    """Return the energy for the coupling 1."""
    return _real_number(solution, solution.orbit.energy, solution.orbit.energy_polynomial)


@lru_cache(maxsize=64)
def algebraic_q(solution: ExactSolution) -> Any:
    """Return `Q`. Its coefficients are polynomials in one number, so Sage sees one field."""
    t = _real_number(solution, fmpq_poly([0, 1]), solution.orbit.modulus)
    coefficients = [AA(_over_qq(element)(t)) for element in solution.orbit.q]
    for coefficient in coefficients:
        # Sage prints only the digits that it has computed so far.
        coefficient.interval_diameter(QQ(2) ** -_LEAST_BITS)
    return AA["u"](coefficients)


def algebraic_roots(solution: ExactSolution, source: RootSource) -> list[Any]:
    """Return the zeros of `Q`, in the order of the roots that ``source`` gives."""
    orbit = solution.orbit

    def attempt(bits: int) -> list[Any]:
        polynomial = [solution.value(element, 2 * bits) for element in orbit.q]
        with working_at(2 * bits):
            balls = []
            for root in source(2 * bits).values:
                centre, radius = zero_near(acb_poly(polynomial), root.mid(), 0)
                blur = arb(0, radius + arb((1, -bits)))
                balls.append(centre + acb(blur, blur))
            proved = sharpened(balls, orbit.is_symmetric, orbit.is_singular)
            return [_zero_in(ball, orbit.root_polynomials, 2 * bits) for ball in proved]

    return with_enough_bits(attempt, _LEAST_BITS, failure=CertificationError)


def _real_number(solution: ExactSolution, element: fmpq_poly, minimal: fmpq_poly) -> Any:
    def attempt(bits: int) -> Any:
        value = solution.value(element, bits)
        with working_at(2 * bits):
            return AA(_zero_in(acb(value + arb(0, (1, -bits))), [minimal], 2 * bits))

    return with_enough_bits(attempt, _LEAST_BITS, failure=CertificationError)


def _zero_in(ball: acb, polynomials: list[fmpq_poly], bits: int) -> Any:
    """Return the number in a ball that is known to hold a zero of some irreducible polynomials."""
    if ball.is_exact():
        return QQ(midpoint(ball.real)) + QQ(midpoint(ball.imag)) * QQbar.gen()
    box = ComplexIntervalField(bits)(portable(ball))
    around = flint_ball(box)
    own = [f for f in polynomials if acb_poly(f)(around).contains(0)]
    # In a convex set where its slopes keep to a half plane, a function takes no value twice.
    if len(own) != 1 or acb_poly(own[0].derivative())(around).contains(0):
        raise CertificationError("two conjugate numbers cannot be told apart")
    minimal = _over_qq(own[0])
    if minimal.degree() == 1:
        return -minimal[0] / minimal[1]
    if ball.imag.is_zero():
        return AA.polynomial_root(minimal, box.real())
    if ball.real.is_zero():
        # The polynomial is then even, and so real on the imaginary axis.
        turned = minimal.parent()([(-1) ** (k // 2) * value for k, value in enumerate(minimal)])
        return QQbar.gen() * AA.polynomial_root(turned, box.imag())
    return QQbar.polynomial_root(minimal, box)


def _over_qq(polynomial: fmpq_poly) -> Any:
    return QQ["x"]([QQ(int(value.p)) / int(value.q) for value in polynomial.coeffs()])
