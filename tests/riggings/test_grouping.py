"""The grouping into strings, where geometry alone misleads. KKR is the referee."""

from dataclasses import replace

import numpy as np
import pytest
from flint import acb, acb_poly

from sage_bethe_rc import Chain, check_conjecture
from sage_bethe_rc.conjecture.comparison import compare
from sage_bethe_rc.model.sectors import Part, Sector
from sage_bethe_rc.riggings.modes import modes_of
from sage_bethe_rc.riggings.reading import LOCAL, read
from sage_bethe_rc.spectrum.parts import solve_part, solve_spin_half


@pytest.fixture(scope="module")
def far_out():
    """Every solution of 26 sites whose five magnons enter at the last 12."""
    sector, prefix = Sector.checked(26, 5), "1" * 14
    (batch,) = solve_part(Part(sector, sector.chain.count(5, prefix), prefix))
    return batch


@pytest.mark.parametrize(
    "length, label",
    [
        (21, ((3, 12), (1, 17))),  # looks like a 4-string
        (22, ((2, 17),)),  # a repeated I: two real roots
        (22, ((6, 2), (4, 5))),  # a repeated I: two 5-strings
        (24, ((5, 2), (3, 5), (3, 5))),  # a repeated I, with a string between them
        (24, ((5, 2), (3, 5), (1, 13), (1, 12), (1, 10))),  # a real root inside a quartet
        (21, ((8, 5),)),  # the two highest roots nearly meet
        (34, ((3, 22), (2, 25))),  # a real root and half of a complex centre
        (45, ((3, 37),)),  # a cluster of a pair and a distant real root
    ],
)
def test_strings_that_their_geometry_hides(length, label):
    assert solve_spin_half(Chain(length).word_of(label)).reading.answer(LOCAL) == label


@pytest.mark.parametrize("word", ["1111111111222221112222", "111111111222221111222222"])
def test_a_root_that_could_top_two_strings_takes_the_longer_as_a_guess(word):
    reading = solve_spin_half(word).reading
    assert reading.answer(LOCAL) == Chain(len(word)).label(word) and reading.undecided[0]


def test_the_rule_is_right_far_out(far_out):
    assert compare(far_out, LOCAL).agrees.all() and far_out.reading.undecided.sum() <= 1


def test_the_flip_respects_the_strings(far_out):
    phases = far_out.phases
    negated = {name: -getattr(phases, name) for name in ("roots", "mean_quarters", "order")}
    flipped = read(replace(phases, **negated))[1]
    for index in range(len(far_out)):
        label = phases.chain.label(phases.chain.flip(far_out.word(index)))
        assert flipped.answer(LOCAL, index) == label


def test_each_pair_of_complex_holes_has_a_string(far_out):
    """The zeros of the transfer eigenvalue bound the number of strings, with no use of KKR."""
    rng = np.random.default_rng(16)
    indices = [far_out.words.tolist().index(b"1" * 19 + b"2222112"), *rng.choice(len(far_out), 30)]
    for index in indices:
        roots = [acb(root) for root in far_out.phases.roots[index].tolist()]
        term = acb_poly([0.5j, 1]) ** 26 * acb_poly.from_roots([root + 1j for root in roots])
        product = np.array([complex(c).real for c in term.coeffs()[::-1]])
        holes = list(np.roots(product))
        for root in far_out.phases.roots[index]:
            holes.pop(int(np.argmin(abs(np.array(holes) - root))))
        assert sum(hole.imag > 1e-3 for hole in holes) <= far_out.strings.tops()[index].sum()


def test_far_out_a_mode_counts_wavelengths():
    batch = solve_spin_half(Chain(200).word_of(((2, 193), (1, 196))))
    momenta = np.log((batch.phases.roots + 0.5j) / (batch.phases.roots - 0.5j)).imag
    modes = modes_of(batch.phases, batch.strings)
    assert abs(modes - 200 * momenta / (2 * np.pi)).max() < 0.3


@pytest.mark.parametrize(
    "length, options",
    [
        (7, {"spin": 1}),
        (5, {"spin": 1.5}),
        (4, {"spin": 2}),
        (6, {"spin": [1.5, 0.5, 1, 0.5, 1, 1.5]}),
        (8, {"su": 3}),
        (7, {"su": 4}),
        (4, {"su": 3, "spin": 1}),
    ],
)
def test_one_rule_serves_every_spin_and_rank(length, options):
    tally = check_conjecture(length, jobs=1, **options).rules[LOCAL]
    assert (tally.differing, tally.undecided) == (0, 0)


@pytest.mark.parametrize(
    "length, label",
    [(45, ((4, 28), (2, 34), (1, 38))), (53, ((4, 36), (3, 39)))],
    ids=["uneven, with a loose and a tight link", "a stretched string that hangs on a longer one"],
)
def test_where_modes_and_links_are_at_odds_no_wrong_answer_is_sure(length, label):
    reading = solve_spin_half(Chain(length).word_of(label)).reading
    assert reading.undecided[0] or reading.answer(LOCAL) == label


def test_a_loose_top_stays_where_another_link_would_only_lengthen_other_strings():
    word = "111121221121221212112222"
    reading = solve_spin_half(word).reading
    assert reading.answer(LOCAL) == Chain(len(word)).label(word) and not reading.undecided[0]
