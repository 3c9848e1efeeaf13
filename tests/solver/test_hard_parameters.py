"""Far sites, and twists at the ends of their range."""

import numpy as np
import pytest
from transfer_matrix import eigenvalues

from sage_bethe_rc import Chain, Sector
from sage_bethe_rc.equations.transfer import transfer_polynomial
from sage_bethe_rc.model.sectors import Part
from sage_bethe_rc.model.words import as_words
from sage_bethe_rc.numerics.precision import working_at
from sage_bethe_rc.solver.states import roots_of
from sage_bethe_rc.spectrum.certifying import certify_batch
from sage_bethe_rc.spectrum.parts import solve_part
from sage_bethe_rc.spectrum.solved import SolvedSector


def roots_by_word(sector):
    batches = SolvedSector(sector, jobs=1).batches()
    return {b.word(k): b.phases.roots[k] for b in batches for k in range(len(b))}


def test_paths_keep_their_words_among_far_sites():
    # With steps that suit sites at 0, the first two change places.
    chain = Chain(5, spin=[0.5, 1.5, 1, 0.5, 0.5], inhomogeneities=[100, 100, 0, 100, "1e-7"])
    found = roots_by_word(Sector.checked(chain, 3))
    for word in "11112221", "11121212":
        slowly = roots_of(chain, word, 64, careful=True).doubles()
        assert np.allclose(np.sort_complex(found[word]), np.sort_complex(slowly))


@pytest.mark.parametrize("spread", [10, 30])
def test_sites_in_the_order_of_far_places_have_roots_between_them(spread):
    # Far apart, a lone 2 has its root between its own site and the mean of those before it.
    places = [spread * (3**k - 1) // 8 for k in range(5)]
    for word, (root,) in roots_by_word(Sector.checked(5, 1, inhomogeneities=places)).items():
        site = word.index("2")
        assert places[site - 1] < root.real < places[site]


@pytest.mark.parametrize(("twist", "side"), [("1e-6", -1), ("2*pi - 1e-6", 1)])
def test_under_the_least_twist_the_roots_are_untwisted_or_far(twist, side):
    plain, twisted = (roots_by_word(Sector.checked(5, twist=t)) for t in (0, twist))
    limits = []
    for roots in twisted.values():
        is_far = abs(roots) > 1e5
        assert not is_far.any() or side * roots[is_far].real.sum() > 0
        near = np.poly(roots[~is_far]) * np.ones(1)
        limits += [
            w
            for w, x in plain.items()
            if len(x) + 1 == len(near) and np.allclose(np.poly(x), near, atol=1e-4)
        ]
    # Each highest weight is the limit of its whole multiplet.
    assert sorted(limits) == sorted(w for w in plain for _ in range(6 - 2 * w.count("2")))


def test_a_pair_that_a_tiny_twist_barely_parts_is_certified():
    word = "11112211"
    # Points with other real parts solve the operator's equations to over thirty digits.
    sector = Sector.checked(8, word.count("2"), twist="1e-6")
    (batch,) = solve_part(Part(sector, 1, listed=as_words([word])))
    assert certify_batch(batch)[0].is_within(53)
    assert np.allclose(batch.phases.roots.real, 1e-6 / 8, rtol=1e-6, atol=0)


def test_unequal_sites_meet_under_a_tiny_twist():
    chain = Chain(4, spin=[0.5, 1, 0.5, 2], twist="1e-6")
    with working_at(256):
        value = complex(transfer_polynomial(roots_of(chain, "21121122", 200))(0.3 + 0.2j))
    assert (
        abs(eigenvalues(chain.boxes, (4, 4), 0.3 + 0.2j, twist=(5e-7, -5e-7)) - value).min() < 1e-10
    )
