"""The local rule and its report on chains with rectangles and inhomogeneities."""

import json
import pickle
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from flint import ctx

from sage_bethe_rc import Chain, Sector, check_conjecture
from sage_bethe_rc.conjecture.comparison import compare, kostka_exponents
from sage_bethe_rc.errors import InputError
from sage_bethe_rc.model.configurations import cocharge, configuration_of, vacancy_number
from sage_bethe_rc.model.reals import Real
from sage_bethe_rc.riggings.axis import centred, sites_seen
from sage_bethe_rc.riggings.reading import LOCAL
from sage_bethe_rc.riggings.takahashi import ideal_numbers, split_numbers
from sage_bethe_rc.solver.states import roots_of
from sage_bethe_rc.spectrum.parts import solve_word
from sage_bethe_rc.spectrum.solved import SolvedSector

SAGES_EXAMPLE = Chain(su=4, sites=[(1, 1), (1, 2), (3, 2)])
MIXED = Chain(su=3, sites=[(1, 2), (2, 2), (2, 1), (1, 1)], inhomogeneities=[0.3, -0.2, 0.1, 0])
#: Singular solutions, at a place that is not the axis.
PINNED = Chain(7, inhomogeneities=[0, 0, 0, 0, 0, 1, 1])
CHAINS = [
    Chain(8),
    Chain(8, inhomogeneities=[-1, 1] * 4),
    Chain(8, inhomogeneities=[0.7, -2.9, 0.2, 3.1, -0.4, 5, 5.3, 0]),
    Chain(5, spin=1, inhomogeneities=[0, 0, 0, 1, 3]),
    Chain(su=3, sites=[(1, 1), (2, 1)] * 2),
    PINNED,
    MIXED,
]


@cache
def batches(chain):
    return list(SolvedSector(Sector(chain), jobs=1, by_flip=False).batches())


def answers(chain):
    """Return for each word the rule's answer, and whether it is undecided."""
    return {
        batch.word(k): (batch.answer(LOCAL, k), bool(batch.reading.undecided[k]))
        for batch in batches(chain)
        for k in range(len(batch))
    }


def moved(chain, shift=0, side=1):
    places = [place * side + Real.of(shift) for place in chain.places]
    return Chain(su=chain.su, sites=chain.paths.rectangles, inhomogeneities=places)


def complement(chain, rigged):
    factors, nu = chain.paths.factors, configuration_of(rigged)
    return tuple(
        tuple(sorted(((n, vacancy_number(factors, nu, a, n) - r) for n, r in pairs), reverse=True))
        for a, pairs in enumerate(rigged)
    )


@pytest.mark.parametrize("chain", CHAINS, ids=str)
@pytest.mark.parametrize("shift", ["1/3", "pi - 900"])
def test_moving_all_sites_changes_no_answer(chain, shift):
    assert answers(moved(chain, shift)) == answers(chain)


def test_rounding_breaks_no_tie_of_a_moved_symmetric_solution():
    chain, word = Chain(4, spin=3), "111111112222111122112222"
    assert solve_word(moved(chain, "1/3"), word).answer(LOCAL) == solve_word(chain, word).answer(
        LOCAL
    )


@pytest.mark.parametrize("chain", CHAINS, ids=str)
def test_mirroring_the_sites_complements_every_answer(chain):
    expected = {
        chain.word_of(complement(chain, chain.rigged(word))): (complement(chain, answer), undecided)
        for word, (answer, undecided) in answers(chain).items()
    }
    assert answers(moved(chain, side=-1)) == expected


@pytest.mark.parametrize("chain", [PINNED, MIXED], ids=str)
def test_ideal_numbers_see_each_site_at_its_place(chain):
    # Takahashi's equations are Bethe's if every root is real.
    count = 0
    for batch in batches(moved(chain, 5)):
        real = batch.take((batch.phases.roots.imag == 0).all(axis=1))
        exact = split_numbers(real.phases, real.strings)[0] / 4
        assert np.allclose(ideal_numbers(real.phases, real.strings), exact)
        count += exact.size
    assert count > 10


def test_the_sides_of_sites_are_those_of_sharp_roots():
    chain, ties = moved(PINNED, "1/3"), 0
    for batch in batches(chain):
        seen = np.array([site.sides for site in sites_seen(batch.phases)])
        for k in np.flatnonzero(batch.phases.singular.any(axis=1) | (batch.shape[1] == 1)):
            roots = batch.in_order(roots_of(chain, batch.word(k), 200), k).values
            with ctx.workprec(300):
                gaps = [[float(z.real - x.ball()) for z in roots] for x in chain.places[4:6]]
            sides = np.sign(gaps) * (np.abs(gaps) > 1e-50)
            assert seen[:, k].tolist() == sides.tolist()
            ties += (sides == 0).sum()
    assert ties > 0


def test_a_root_that_doubles_cannot_tell_from_a_site_is_undecided():
    at_zero = Chain(4, inhomogeneities=[0, 0, 0, "1e-20"])
    batch = solve_word(moved(at_zero, 1), "1121")
    assert batch.phases.roots.tolist() == [[1]] and batch.reading.undecided.all()
    # Nothing is in doubt for a root of another level than the site's.
    phases = replace(batch.phases, chain=Chain(su=3, sites=[(2, 1)] * 2, inhomogeneities=[1, 2]))
    levels = [replace(phases, counts=counts) for counts in ((1, 0), (0, 1))]
    assert [bool(centred(level).is_unsure[0]) for level in levels] == [False, True]


def test_levels_that_mirror_each_other_are_not_taken_for_symmetric_roots():
    tally = check_conjecture(su=4, sites=[(2, 1)] * 4, jobs=1).rules[LOCAL]
    assert (tally.total().agreeing, tally.differing, tally.undecided) == (28, 0, 0)


@pytest.mark.parametrize("chain", [SAGES_EXAMPLE, MIXED], ids=str)
def test_kostka_exponents_of_rectangles(chain):
    for batch in batches(chain):
        labels = [chain.rigged(word.decode()) for word in batch.words]
        expected = Counter(chain.greatest_cocharge() - cocharge(label) for label in labels)
        assert compare(batch, LOCAL).agrees.all()
        assert kostka_exponents(batch, LOCAL) == (expected, [])


def test_level_one_may_be_empty():
    chain = Chain(su=4, sites=[(3, 1)] * 4)
    batch = solve_word(chain, word := chain.word_of([[], [], [(2, 0)]]))
    assert batch.phases.counts == (0, 0, 2) and not batch.reading.undecided.any()
    assert batch.answer(LOCAL) == chain.rigged(word)


def test_a_report_names_its_whole_chain():
    places = [0, Fraction(1, 3), "sqrt(2)"]
    report = check_conjecture(
        su=4, sites=[(1, 1), (1, 2), (3, 2)], inhomogeneities=places, weight=[4, 2, 2, 1], jobs=1
    )
    found = json.loads(json.dumps(report.as_dict()))
    assert (found["su"], found["spins"], found["sites"]) == (4, None, [[1, 1], [1, 2], [3, 2]])
    chain = Chain(**{name: found[name] for name in ("su", "sites", "inhomogeneities", "twist")})
    assert report.sector == Sector.checked(chain, shape=[4, 2, 2, 1])
    assert "sites (1x1, 1x2, 3x2), inhomogeneities (0, 1/3, sqrt(2))" in repr(report)
    again = pickle.loads(pickle.dumps(report))
    assert (again.sector, again.as_dict()) == (report.sector, report.as_dict())


@pytest.mark.parametrize(
    "spin, places, word, answer, label, undecided",
    [
        (0.5, [0, 0, 1, 6], "1122", [(2, 0.5)], [(2, 0)], True),
        (0.5, [0, 0, 1, 1, 3, 10], "111222", [(2, 0), (1, 2)], [(3, 0)], False),
        (1, [0, 1, 1, 7], "11112212", [(2, 2), (1, 0)], [(3, 1)], False),
        (
            *(1, [-0.03, -0.01, 0, 0, 0.01, 0.01, 0.03], "11111212122222"),
            *([(6, 0), (1, 1)], [(5, 0), (2, 3)], False),
        ),
    ],
)
def test_the_manuals_counterexamples_are_reported(spin, places, word, answer, label, undecided):
    report = check_conjecture(len(places), spin=spin, inhomogeneities=places, jobs=1)
    (case,) = [case for case in report.counterexamples() if case.word == word]
    assert (case.answer(), report.sector.chain.rigged(word)) == ((tuple(answer),), (tuple(label),))
    assert ("undecided" in repr(case)) == undecided and not report.holds()
    record = pickle.loads(pickle.dumps(case)).as_dict()
    assert list(map(float, record["inhomogeneities"])) == places


def test_a_twist_is_refused_before_anything_is_solved():
    with pytest.raises(InputError, match="no meaning under a twist"):
        check_conjecture(30, twist="pi/3")
    assert check_conjecture(4, twist="2*pi", jobs=1).holds()
