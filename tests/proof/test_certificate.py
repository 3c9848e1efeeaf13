"""Certificates of single solutions: what they prove, and what they refuse."""

import random

import mpmath
import numpy as np
import pytest
from flint import acb, arb, arb_poly, ctx, fmpq, fmpq_poly

from sage_bethe_rc.equations.roots import Roots
from sage_bethe_rc.equations.wronskian import jacobian_columns, wronskian
from sage_bethe_rc.errors import CertificationError, InputError
from sage_bethe_rc.model.chain import Chain
from sage_bethe_rc.model.sectors import Sector
from sage_bethe_rc.numerics.balls import midpoint
from sage_bethe_rc.numerics.krawczyk import isolate
from sage_bethe_rc.proof.bethe_system import enclose_by_bethe
from sage_bethe_rc.proof.certificates import certify_roots, certify_word
from sage_bethe_rc.proof.completeness import overlapping_pair
from sage_bethe_rc.proof.wronskian_system import enclose_by_wronskian
from sage_bethe_rc.solver.states import roots_of

PAIR = (acb(0, 0.5), acb(0, -0.5))
SHORT_WORD, LONG_WORD = "121122111222", "11211121211122111121112211"


def widened(roots, radius):
    """The same roots in square balls, with no claim that anything is exact."""
    with ctx.workprec(1000):
        blur = acb(arb(0, radius), arb(0, radius))
        return Roots(roots.length, tuple(root.mid() + blur for root in roots.values))


def exact_parts(values):
    return [(root.real.is_zero(), root.imag.is_zero(), root in PAIR) for root in values]


def as_mpf(ball):
    value = midpoint(ball)
    return mpmath.mpf(value.numerator) / value.denominator


def test_krawczyk_needs_more_than_a_small_residual():
    # x^2 + 1e-40 has no real zero, and x^2 - 1e-40 has two in the box.
    for shift in (1e-40, -1e-40):
        with pytest.raises(CertificationError, match="Krawczyk"):
            isolate(
                lambda x, c=shift: [x[0] ** 2 + c], lambda x: [[2 * x[0]]], [arb(1e-20)], 30, 53
            )


@pytest.mark.parametrize("size", [2, 60])
def test_krawczyk_encloses_a_known_zero(size):
    # x_k^2 + x_{k+1} = 6, cyclically, holds at x = 2.
    def residual(x):
        return [x[k] * x[k] + x[(k + 1) % size] - 6 for k in range(size)]

    def jacobian(x):
        return [
            [2 * x[k] if j == k else int(j == (k + 1) % size) for j in range(size)]
            for k in range(size)
        ]

    with ctx.workprec(200):
        zero = isolate(residual, jacobian, [arb(2 + 1e-6 * k) for k in range(size)], 80, 53)
    assert all(ball.contains(2) and ball.rad() < 2.0**-90 for ball in zero.tight)


def test_the_wronskian_and_its_jacobian_enclose_exact_values():
    def exact_wronskian(q, p):
        # With u = i v the shifts are real, and the powers of i come out as signs.
        v, total = fmpq_poly([0, 1]), [fmpq(0)] * (len(q) + len(p) - 2)
        for a, b in np.ndindex(len(q), len(p)):
            up, down = v + fmpq(1, 2), v - fmpq(1, 2)
            for power, value in enumerate((up**a * down**b - down**a * up**b).coeffs()):
                total[power] += q[a] * p[b] * value * (-1) ** ((a + b - 1 - power) // 2)
        return total

    def holds(balls, values):
        with ctx.workprec(200):
            return all(ball.contains(arb(value)) for ball, value in zip(balls, values, strict=True))

    generator = random.Random(3)
    q, p = ([fmpq(generator.randrange(-99, 99), 64) for _ in range(size)] for size in (4, 7))
    with ctx.workprec(12):
        q_balls, p_balls = ([arb(float(x) + 0.009, 0.01) for x in side] for side in (q, p))
        value = wronskian(arb_poly(q_balls), arb_poly(p_balls)).coeffs()
        columns = jacobian_columns(q_balls, p_balls)
    assert holds(value[:9], exact_wronskian(q, p))
    units = [np.eye(size, dtype=int).tolist() for size in (4, 7)]
    slopes = [exact_wronskian(u, p) for u in units[0]] + [exact_wronskian(q, u) for u in units[1]]
    assert all(holds(column, slope) for column, slope in zip(columns, slopes, strict=True))


@pytest.mark.parametrize("length", [9, 10])
def test_the_two_systems_prove_the_same(length):
    for word in list(Sector(length).words())[1:]:
        roots = roots_of(Chain(len(word)), word, 160)
        if length % 2 and roots.singular_pair():
            continue
        centres = Roots(length, [root.mid() for root in roots.values])
        first = enclose_by_wronskian(centres, 160)
        second = enclose_by_bethe(centres, 160)
        assert all(one.overlaps(other) for one, other in zip(first, second))
        assert exact_parts(first) == exact_parts(second) == exact_parts(roots.values)


def test_exact_zeros_are_found_without_being_claimed():
    roots = roots_of(Chain(12), "111221211222", 100)
    proved = certify_roots(widened(roots, 1e-20)).roots
    assert proved.certified and len(proved.singular_pair()) == 2
    assert all(root.real.is_zero() for root in proved.values)
    assert sorted(proved.conjugates()) == list(range(6))


@pytest.mark.parametrize("length, singular", [(10, [0, 0, 1, 1, 4, 4]), (9, [0, 0, 0, 2, 0])])
def test_singular_solutions_are_counted(length, singular):
    counts = [0] * len(singular)
    for word in Sector(length).words():
        counts[word.count("2")] += bool(certify_word(Chain(len(word)), word).roots.singular_pair())
    assert counts == singular


@pytest.mark.parametrize("length", [*range(6, 28), 995, 999])
@pytest.mark.parametrize("sign", [1, -1])
def test_the_asymmetric_singular_solution_needs_three_mod_six(length, sign):
    candidate = Roots(length, (*PAIR, acb(arb(sign * 0.75**0.5, 1e-15))))
    if length % 6 == 3:
        assert certify_roots(candidate).energy.contains(-1.5)
    else:
        with pytest.raises(CertificationError):
            certify_roots(candidate)


@pytest.mark.parametrize("length", [4, 5, 11, 12, 30, 31])
def test_a_bare_singular_pair_is_physical_at_even_length(length):
    if length % 2:
        with pytest.raises(CertificationError, match="physical"):
            certify_roots(Roots(length, PAIR))
    else:
        assert certify_roots(Roots(length, PAIR)).momentum == length // 2


@pytest.mark.parametrize("length", [12, 13, 15, 30])
def test_unphysical_singular_solutions_are_refused(length):
    def phase(x):
        return 2 * (length - 1) * mpmath.atan(2 * x) - 2 * mpmath.atan(2 * x / 3)

    # This root obeys its Bethe equation beside the pair, but the pair's own condition fails.
    target = mpmath.pi * (2 - length % 2)
    root = mpmath.findroot(lambda x: phase(x) - target, 0.1)
    with pytest.raises(CertificationError):
        certify_roots(Roots(length, (*PAIR, acb(arb(float(root), 1e-14)))))


@pytest.mark.parametrize("word", [SHORT_WORD, LONG_WORD, "111122112", "12" * 15])
@pytest.mark.parametrize("shift", [1e-2, 1e-8, 2e-20])
def test_a_perturbed_solution_is_refused(word, shift):
    roots = roots_of(Chain(len(word)), word, 200)
    index = next(k for k in range(len(roots.values)) if k not in roots.singular_pair())
    for amount, is_refused in ((0, False), (shift, True)):
        values = list(roots.values)
        with ctx.workprec(300):
            values[index] += arb(amount, 1e-20)
            values[roots.conjugates()[index]] = values[index].conjugate()
        if is_refused:
            with pytest.raises(CertificationError):
                certify_roots(Roots(roots.length, tuple(values)))
        else:
            proved = certify_roots(Roots(roots.length, tuple(values))).roots.values
            assert all(ball.contains(root) for ball, root in zip(values, proved))


def test_a_false_claim_of_exactness_is_refused():
    # The real parts of this 6-string are small, and its innermost pair is nearly exact.
    roots = widened(roots_of(Chain(14), "11111122122222", 200), 1e-12)
    inner = min(range(7), key=lambda k: abs(complex(roots.values[k]) - 0.5j))
    root = roots.values[inner]
    assert root.imag.contains(0.5)
    certify_roots(roots)
    for claim in (acb(root.real, 0.5), acb(0, root.imag), acb(root.real.mid(), root.imag)):
        values = roots.values[:inner] + (claim,) + roots.values[inner + 1 :]
        with pytest.raises(CertificationError):
            certify_roots(Roots(14, values))


@pytest.mark.parametrize("length", [8, 40])
def test_nonsense_is_refused(length):
    generator = random.Random(length)
    root = acb(arb(0.5, 1e-12))
    candidates = [(root, root), (acb(arb.nan()),), (acb(0, 0.5),), (acb(0), acb(0, 1))]
    candidates += [(acb(1e300),), (root,) * length, (acb(arb(0.1, 1e9)), acb(arb(0.1, 1e9)))]
    for _ in range(10):
        parts = [[arb(generator.gauss(0, 1), 1e-9) for _ in "xy"] for _ in range(3)]
        candidates.append(tuple(acb(*part) for part in parts))
    for values in candidates:
        with pytest.raises(CertificationError):
            certify_roots(Roots(length, values))


def test_doubles_are_enough_for_the_chain_of_the_paper():
    for word in Sector.checked(12, configuration=[3, 2, 1]).words():
        roots = roots_of(Chain(len(word)), word, 64)
        rounded = Roots(12, tuple(acb(complex(root)) for root in roots.values))
        assert certify_roots(widened(rounded, 1e-15)).radius() < 1e-20


@pytest.mark.parametrize(
    "word, closed_form",
    [
        ("1111112", lambda: [mpmath.cot(mpmath.pi / 7) / 2]),
        ("1" * 39 + "2", lambda: [mpmath.cot(mpmath.pi / 40) / 2]),
        ("111122112", lambda: [0, 0, mpmath.sqrt(3) / 2]),
        ("121212", lambda: [s * mpmath.sqrt((2 * mpmath.sqrt(13) - 5) / 12) for s in (-1, 0, 1)]),
    ],
)
def test_a_thousand_digits_against_closed_forms(word, closed_form):
    values = certify_word(Chain(len(word)), word, 3330).roots.values
    with mpmath.workdps(1100):
        for root, expected in zip(sorted(as_mpf(root.real) for root in values), closed_form()):
            assert abs(root - expected) < mpmath.mpf(10) ** -1002


def test_a_thousand_digits_against_newton_in_mpmath():
    certificate = certify_word(Chain(len(SHORT_WORD)), SHORT_WORD, 3330)

    def equations(*roots):
        return [
            ((root + 0.5j) / (root - 0.5j)) ** 12
            * mpmath.fprod((root - other - 1j) / (root - other + 1j) for other in roots)
            + 1
            for root in roots
        ]

    with mpmath.workdps(1100):
        start = certificate.phases.roots[0].tolist()
        expected = mpmath.findroot(equations, start, tol=mpmath.mpf(10) ** -1080, maxsteps=40)
        for ball, root in zip(certificate.roots.values, expected):
            assert abs(mpmath.mpc(as_mpf(ball.real), as_mpf(ball.imag)) - root) < mpmath.ldexp(
                1, -3330
            )
        energy = -sum(2 / (4 * root**2 + 1) for root in expected)
        assert abs(as_mpf(certificate.energy) - energy) < mpmath.ldexp(1, -3330)


@pytest.mark.parametrize("word", ["1" * 15 + "2" * 15, "1" * 20 + "221", "11111111122222222"])
@pytest.mark.parametrize("bits", [2, 300])
def test_the_roots_are_those_of_the_solver_in_its_order(word, bits):
    before = ctx.prec
    certificate = certify_word(Chain(len(word)), word, bits)
    assert ctx.prec == before and certificate.radius() < 2.0**-bits
    solved = roots_of(Chain(len(word)), word, 64).values
    assert all(a.overlaps(b) for a, b in zip(certificate.roots.values, solved, strict=True))


@pytest.mark.parametrize("length", [24, 60, 100])
@pytest.mark.parametrize("rows", [(3, 1), (5, 1), (4, 2), (3, 3)])
def test_strings_that_share_the_centre_zero(length, rows):
    vacancies = [length - 2 * sum(min(row, other) for other in rows) for row in rows]
    word = Chain(length).word_of(tuple(zip(rows, (vacancy // 2 for vacancy in vacancies))))
    certificate = certify_word(Chain(len(word)), word)
    order = sorted(certificate.phases.order[0].tolist())
    assert order == [-place for place in reversed(order)]
    assert certificate.momentum == 0


def test_a_long_ground_state_has_consecutive_quantum_numbers():
    certificate = certify_word(Chain(102), Chain(102).ground_word())
    assert sorted(certificate.phases.twice_j[0].tolist()) == list(range(-50, 51, 2))
    assert sum(root.is_zero() for root in certificate.roots.values) == 1


@pytest.mark.parametrize("word, bits", [("21", 53), ("", 53), ("12", 0), ("12", 10**9)])
def test_bad_arguments(word, bits):
    with pytest.raises(InputError):
        certify_word(Chain(len(word)), word, bits)


def test_overlapping_boxes_are_found_as_by_comparing_all_pairs():
    generator = np.random.default_rng(7)
    outcomes = set()
    for _ in range(300):
        lower = generator.integers(0, 12, (6, 2)).astype(float)
        boxes = np.stack([lower, lower + generator.integers(0, 4, (6, 2))], axis=2)
        meet = (boxes[:, None, :, 0] <= boxes[None, :, :, 1]).all(axis=2)
        pairs = set(map(tuple, np.argwhere(np.triu(meet & meet.T, 1)).tolist()))
        found = overlapping_pair(boxes)
        assert found in pairs if pairs else found is None
        outcomes.add(bool(pairs))
    assert outcomes == {True, False}
