"""Single states: each route against closed forms, mpmath, diagonalisation and the other routes."""

import json
import random
from itertools import combinations
from pathlib import Path

import mpmath
import numpy as np
import pytest
from flint import acb, arb, ctx

from sage_bethe_rc.equations.roots import Roots, energy
from sage_bethe_rc.errors import InputError, SolveError, TooLargeError
from sage_bethe_rc.io.records import records_of
from sage_bethe_rc.model.chain import Chain
from sage_bethe_rc.model.sectors import Sector
from sage_bethe_rc.numerics.balls import midpoint
from sage_bethe_rc.solver import kernel, states
from sage_bethe_rc.solver.backward import word_of
from sage_bethe_rc.solver.costs import state_seconds
from sage_bethe_rc.solver.routes import (
    COMPILED_ROOTS,
    GENERAL,
    ROUTES,
    WRONSKIAN,
    Request,
    routes_for,
)
from sage_bethe_rc.spectrum.solved import SolvedSector

HARD_CASES = [
    json.loads(line)
    for line in (Path(__file__).parents[1] / "data" / "hard_cases.jsonl").read_text().splitlines()
]
THOUSAND_DIGITS = 3330


@pytest.fixture(autouse=True)
def nothing_remembered():
    states.forget()
    yield
    states.forget()


def random_words(sector, count):
    generator = random.Random(0)
    return [sector.unrank(generator.randrange(sector.count())) for _ in range(count)]


def word_with(length, *rigged):
    return Chain(length).word_of(rigged)


def roots_of(word, bits, careful=False):
    return states.roots_of(Chain(len(word)), word, bits, careful)


def routes_to(word):
    return routes_for(Request.of(Chain(len(word)), word))


def flip_word(word):
    return Chain(len(word)).flip(word)


def assert_same(first, second, bits):
    """Each root of one list is within 2^-bits of its own root of the other."""
    assert len(first) == len(second)
    with ctx.workprec(bits + 64):
        partners = [min(range(len(second)), key=lambda k: abs(z - second[k]).mid()) for z in first]
        assert len(set(partners)) == len(second)
        assert all(abs(z - second[k]) < arb((1, -bits)) for z, k in zip(first, partners))


def to_mpmath(root):
    parts = midpoint(root.real), midpoint(root.imag)
    return mpmath.mpc(*(mpmath.mpf(part.numerator) / part.denominator for part in parts))


def bethe_residuals(length, roots):
    half = mpmath.mpc(0, 0.5)
    return [
        ((z + half) / (z - half)) ** length
        * mpmath.fprod((z - w - 1j) / (z - w + 1j) for k, w in enumerate(roots) if k != j)
        - 1
        for j, z in enumerate(roots)
    ]


def levels(length, magnons):
    """The spectrum of the sum of S.S - 1/4 over a ring, by dense diagonalisation."""
    states = [frozenset(downs) for downs in combinations(range(length), magnons)]
    index = {downs: k for k, downs in enumerate(states)}
    matrix = np.zeros((len(states), len(states)))
    for downs in states:
        for site in range(length):
            bond = {site, (site + 1) % length}
            if len(bond & downs) == 1:
                matrix[index[downs], index[downs]] -= 0.5
                matrix[index[downs], index[downs ^ bond]] += 0.5
    return np.linalg.eigvalsh(matrix)


@pytest.mark.parametrize("case", HARD_CASES, ids=lambda case: case["word"])
def test_hard_cases_have_their_roots_and_labels(case):
    with ctx.workprec(128):
        expected = [acb(arb(real), arb(imag)) for real, imag in case["roots"]]
    assert_same(roots_of(case["word"], 100).values, expected, 74)
    assert [list(pair) for pair in Chain(case["length"]).label(case["word"])] == case["kkr"]


def test_energies_of_a_whole_chain_are_its_levels():
    found = sorted(float(energy(roots_of(word, 64))) for word in Sector(9).words())
    assert found == pytest.approx(levels(9, 4), abs=1e-11)


@pytest.mark.parametrize("length", [10, 11])
def test_ground_word_has_the_lowest_level(length):
    lowest = levels(length, length // 2)[0]
    assert float(energy(roots_of(Chain(length).ground_word(), 64))) == pytest.approx(
        lowest, abs=1e-11
    )


@pytest.mark.parametrize("length, excess", [(1000, -1 / 12), (999, 1 / 6)])
def test_long_ground_states_follow_conformal_field_theory(length, excess):
    # E = -N log 2 + excess pi^2/N; an odd chain holds one spinon, of dimension 1/4.
    found = float(energy(roots_of(Chain(length).ground_word(), 64)))
    assert (found + length * np.log(2)) * length / np.pi**2 == pytest.approx(excess, rel=0.05)


@pytest.mark.parametrize("length", [7, 101])
def test_odd_ground_state_is_the_left_one_of_two(length):
    word = Chain(length).ground_word()
    left, right = roots_of(word, 64), roots_of(flip_word(word), 64)
    assert sum(root.real for root in left.values) < 0
    assert energy(left).overlaps(energy(right))


@pytest.mark.parametrize("length", [1, 2, 40, 1000])
def test_the_vacuum_has_no_roots(length):
    assert roots_of("1" * length, 64).values == ()


@pytest.mark.parametrize("length", [5, 32, 33, 1000])
def test_one_magnon_is_a_cotangent_to_1000_digits(length):
    found = roots_of("1" * (length - 1) + "2", THOUSAND_DIGITS)
    with ctx.workprec(THOUSAND_DIGITS + 64):
        assert_same(found.values, [acb((arb.pi() / length).cot() / 2)], THOUSAND_DIGITS)


@pytest.mark.parametrize("length", [9, 15, 45, 201])
def test_singular_solution_without_symmetry_to_1000_digits(length):
    # At N = 6k + 3, the momentum of sqrt(3)/2 satisfies the Nepomechie-Wang condition.
    word = word_with(length, (2, (length - 5) // 2), (1, (5 * length - 15) // 6))
    found = roots_of(word, THOUSAND_DIGITS)
    assert len(found.singular_pair()) == 2
    with ctx.workprec(THOUSAND_DIGITS + 64):
        expected = [acb(0, 0.5), acb(arb(3).sqrt() / 2), acb(0, -0.5)]
    assert_same(found.values, expected, THOUSAND_DIGITS)


@pytest.mark.parametrize(
    "word, route",
    [
        ("121122111222", "Wronskian path"),
        ("1111111111111111111221", "Wronskian path"),
        (
            word_with(40, *((1, rigging) for rigging in (20, 13, 13, 9, 8, 4, 2, 2, 0))),
            "real roots",
        ),
        (word_with(200, (3, 50), (1, 170)), "path of the roots"),
        (word_with(200, (2, 189)), "path of the roots"),
    ],
    ids=lambda value: value[:20],
)
def test_1000_digits_agree_with_newtons_method_in_mpmath(word, route):
    found = roots_of(word, THOUSAND_DIGITS).values
    assert states.route_of(Chain(len(word)), word) == route
    assert all(root.rad() < arb((1, -THOUSAND_DIGITS)) for root in found)
    with mpmath.workdps(1300):
        given = [to_mpmath(root) for root in found]
        jacobian = mpmath.jacobian(lambda *roots: bethe_residuals(len(word), roots), given)
        step = mpmath.lu_solve(jacobian, bethe_residuals(len(word), given))
        assert mpmath.norm(step) < mpmath.mpf(10) ** -1000


@pytest.mark.parametrize("rows", [(1, 1, 1), (2,), (3,), (2, 1), (2, 2), (3, 1)], ids=str)
def test_every_route_ends_at_the_same_solution(rows):
    (word,) = random_words(Sector(41, configuration=rows), 1)
    assert len(routes_to(word)) == 2 + bool(kernel.name() or rows == (1, 1, 1))
    for route in routes_to(word):
        found = route.solution(Chain(41), word, False).roots(100)
        assert_same(found.values, roots_of(word, 100).values, 98)


@pytest.mark.parametrize("route", ROUTES[:-1], ids=lambda route: type(route).__name__)
def test_each_route_ends_where_the_general_one_does(route):
    # A route also works on chains that are too short for it to be chosen.
    chain, words = Chain(12), ["1" * 12, "121122111222", *random_words(Sector(12), 12)]
    words += random_words(Sector(12, configuration=[1] * 4), 3)
    requests = {word: Request.of(chain, word) for word in words}
    lengths = [Chain(length) for length in (12, 200)]
    taken = [
        word
        for word, request in requests.items()
        if any(route.takes(request._replace(chain=other)) for other in lengths)
        or (not route.follows and request.is_real and request.magnons)
    ]
    if not taken:
        pytest.skip("needs the kernel")
    for word in taken:
        found, general = (way.solution(chain, word, False).roots(100) for way in (route, GENERAL))
        assert_same(found.values, general.values, 98)


@pytest.mark.skipif(not kernel.name(), reason="needs the kernel")
@pytest.mark.parametrize("route", [WRONSKIAN, COMPILED_ROOTS], ids=["Wronskian", "roots"])
def test_each_route_gives_a_sector_the_records_of_the_general_one(route, monkeypatch):
    def records_by(chosen):
        monkeypatch.setattr(states, "batch_route_for", lambda _: chosen)
        batches = SolvedSector(Sector(12, 5), jobs=1).batches()
        return [record for batch in batches for record in records_of(batch)]

    assert records_by(route) == records_by(GENERAL)


@pytest.mark.parametrize(
    "length, rigged",
    [
        (66, ((4, 27), (2, 29))),
        (200, ((4, 94), (2, 96))),
        (200, ((5, 92), (3, 94))),
        (200, ((3, 96), (1, 98))),
    ],
)
def test_strings_that_share_a_centre_are_told_apart(length, rigged):
    # The deviation of a 2-string next to i/2 is the N-th power of its distance from there.
    bits = 512 + length**2 // 2
    found = roots_of(word_with(length, *rigged), bits).values
    assert not any(first.overlaps(second) for first, second in combinations(found, 2))
    with mpmath.workprec(bits + 64):
        assert max(map(abs, bethe_residuals(length, [to_mpmath(z) for z in found]))) < 1e-100


def test_a_collapsed_string_on_a_long_chain_has_two_real_roots():
    first, second = roots_of(word_with(200, (2, 189)), 64).values
    assert first.imag.is_zero() and second.imag.is_zero() and first.real < second.real


@pytest.mark.parametrize("word", random_words(Sector(28), 3) + random_words(Sector(32, 4), 1))
def test_the_flipped_word_has_the_opposite_roots(word):
    roots, flipped = roots_of(word, 100), roots_of(flip_word(word), 100)
    with ctx.workprec(200):
        assert_same([-root for root in roots.values], flipped.values, 98)


@pytest.mark.parametrize("word", random_words(Sector(20), 3))
def test_paths_agree_without_the_kernel_and_with_more_care(word, monkeypatch):
    usual = roots_of(word, 100).values
    assert_same(roots_of(word, 100, careful=True).values, usual, 98)
    states.forget()
    monkeypatch.setenv("SAGE_BETHE_RC_KERNEL", "0")
    assert_same(roots_of(word, 100).values, usual, 98)


def test_no_shortcut_is_open_up_to_32_sites():
    for word in ("12" * 16, "1" * 30 + "22", "1" * 31 + "2"):
        assert all("path" in route.name for route in routes_to(word))
    for word in ("12" * 16 + "1", "12" * 15 + "1122"):
        assert (routes_to(word)[0].name == "real roots") == ("22" not in word)


def test_a_path_that_jumps_is_an_error_that_names_the_word(monkeypatch):
    other = WRONSKIAN.solution(Chain(6), "112112", False)
    monkeypatch.setattr(WRONSKIAN, "solution", lambda *_: other)
    monkeypatch.setattr(states, "routes_for", lambda _: [WRONSKIAN])
    with pytest.raises(SolveError, match="111212.*wrong momentum"):
        roots_of("111212", 64)


@pytest.mark.parametrize(
    "word, error, cause",
    [
        ("1122" * 17, TooLargeError, "at most 64 sites"),
        ("1" * 167 + "2" * 33, TooLargeError, "at most (32|8) magnons"),
        ("12" * 501, InputError, "between 1 and 1000"),
        ("", InputError, "between 1 and 1000"),
        ("1221", InputError, "not ballot"),
        ("1102", InputError, "only the letters"),
    ],
    ids=range(6),
)
def test_bad_words_are_refused_before_any_route_is_tried(word, error, cause, monkeypatch):
    monkeypatch.delattr(states, "routes_for")
    with pytest.raises(error, match=cause):
        roots_of(word, 64)


def test_the_global_precision_neither_matters_nor_changes():
    words = "111122112", "12" * 20, word_with(100, (2, 48)), word_with(100, (2, 91))
    expected = [roots_of(word, 200).values for word in words]
    states.forget()
    with ctx.workprec(12):
        found = [roots_of(word, 200).values for word in words]
        assert ctx.prec == 12
    for roots, wanted in zip(found, expected):
        assert_same(roots, wanted, 198)


def test_estimates_know_the_shortcuts():
    few, some, many = (state_seconds(Sector(*size)) for size in [(1000, 1), (40, 20), (64, 32)])
    assert few < some < many < 120
    assert state_seconds(Sector(200, 2)) * Sector(200, 2).count() < 600


@pytest.mark.parametrize(
    "word",
    [*Sector(6).words(), *(case["word"] for case in HARD_CASES if case["length"] <= 22)]
    + random_words(Sector(32), 2),
)
def test_the_word_comes_back_from_the_roots(word):
    roots = roots_of(word, 4 * len(word))
    states.forget()
    assert word_of(Roots(roots.length, roots.values[::-1])) == word


@pytest.mark.parametrize(
    "roots",
    [
        Roots(4, (acb(0.5001),)),
        Roots(7, (acb(0, 0.5), acb(0, -0.5))),
        Roots(6, (acb(0.5), acb(0.5))),
        Roots(3, (acb(1), acb(-1))),
        Roots(4, (acb("nan"),)),
    ],
    ids=["moved", "unphysical", "repeated", "too many", "not a number"],
)
def test_what_is_no_solution_has_no_word(roots):
    with pytest.raises(SolveError, match="not a physical solution"):
        word_of(roots)
