"""Quantum numbers in balls, against the paper's pictures and against mpmath."""

import random

import mpmath
import pytest
from flint import acb, arb, ctx

from sage_bethe_rc import Chain
from sage_bethe_rc.equations.quantum_numbers import arctan, phases_of
from sage_bethe_rc.equations.roots import Roots
from sage_bethe_rc.errors import InputError, PrecisionError
from sage_bethe_rc.model.sectors import Sector
from sage_bethe_rc.solver.states import roots_of


def as_mpmath(ball):
    parts = (part.mid().man_exp() for part in (ball.real, ball.imag))
    return mpmath.mpc(*(mpmath.ldexp(int(mantissa), int(exponent)) for mantissa, exponent in parts))


def real_arctan(z, on_cut):
    """Re Arctan by mpmath, with the value above i given."""
    if z.real:
        return mpmath.atan(z).real
    return on_cut * mpmath.sign(z.imag) if abs(z.imag) > 1 else 0


def quantum_number(length, roots, root, on_cut):
    scattering = sum(real_arctan(root - other, on_cut) for other in roots)
    return (length * real_arctan(2 * root, on_cut) - scattering) / mpmath.pi


def test_arctan_has_the_cuts_of_the_paper():
    half_pi = arb.pi() / 2
    assert arctan(2j).real.overlaps(half_pi) and arctan(-2j).real.overlaps(-half_pi)
    assert float((arctan(2j) - arctan(2j - 1e-30)).real) == pytest.approx(mpmath.pi)
    assert float((arctan(-2j) - arctan(-2j + 1e-30)).real) == pytest.approx(-mpmath.pi)
    assert arctan(0.5j).real == 0
    across = arctan(acb(arb(0, 1e-9), 2)).real
    assert across.contains(1.57) and across.contains(-1.57)
    for pole in (1j, -1j):
        with pytest.raises(InputError, match="singularity"):
            arctan(pole)


def test_arctan_agrees_with_mpmath_off_the_cuts():
    generator = random.Random(5)
    for _ in range(100):
        z = complex(generator.uniform(-3, 3), generator.uniform(-3, 3))
        assert complex(arctan(z)) == pytest.approx(complex(mpmath.atan(z)), abs=1e-13)


def test_the_first_pictures_of_the_paper():
    # The solutions with a 5-string and a 1-string, as the 5-string moves to the left.
    pictured = [
        ([7, 11, 5, 13, 9], -5),
        ([13, 7, 1, 9, 15], -3),
        ([13, 9, -3, 11, 15], -1),
        ([13, 9, -3, 11, 15], 1),
    ]
    found = []
    for word in Sector.checked(12, configuration=[5, 1]).words():
        phases = phases_of(roots_of(Chain(len(word)), word, 200))
        roots, twice_j = phases.roots[0].tolist(), phases.twice_j[0].tolist()
        centre = max(roots, key=lambda root: root.imag - abs(root.imag - 1)).real
        lone = max(range(6), key=lambda k: (roots[k].imag == 0, abs(roots[k].real - centre)))
        string = sorted(set(range(6)) - {lone}, key=lambda k: -roots[k].imag)
        found.append(([twice_j[k] for k in string], twice_j[lone]))
    assert all(picture in found for picture in pictured)


@pytest.mark.parametrize("length", [8, 9])
def test_every_field_agrees_with_mpmath(length):
    for word in Sector(length).words():
        balls = roots_of(Chain(len(word)), word, 200)
        phases = phases_of(balls)
        with mpmath.workprec(400):
            roots = list(map(as_mpmath, balls.values))
            reals = {root.real for root in roots}
            for k, root in enumerate(roots):
                singular = root in (0.5j, -0.5j)
                twice = 0 if singular else 2 * quantum_number(length, roots, root, mpmath.pi / 2)
                quarters = 4 * quantum_number(length, roots, root, 0)
                above = sum(0 < real <= root.real for real in reals)
                below = sum(root.real <= real < 0 for real in reals)
                assert phases.singular[0, k] == singular
                assert abs(int(phases.twice_j[0, k]) - twice) < 1e-20
                assert abs(int(phases.mean_quarters[0, k]) - quarters) < 1e-20
                assert phases.order[0, k] == above - below
                assert abs(complex(phases.roots[0, k]) - root) < 1e-15


def test_wide_balls_give_the_right_answer_or_none():
    outcomes = set()
    for word in Sector(10, 5).words():
        roots = roots_of(Chain(len(word)), word, 200)
        sharp = phases_of(roots)
        for radius in (0.3, 1e-2, 1e-5, 1e-12):
            with ctx.workprec(300):
                parts = [(root.real, root.imag) for root in roots.values]
                wide = [acb(*(x if x.is_exact() else x + arb(0, radius) for x in p)) for p in parts]
            try:
                rough = phases_of(Roots(10, tuple(wide)))
            except PrecisionError:
                outcomes.add("undecided")
                continue
            outcomes.add("decided")
            for name in ("twice_j", "mean_quarters", "order", "singular"):
                assert (getattr(rough, name) == getattr(sharp, name)).all()
    assert outcomes == {"decided", "undecided"}


@pytest.mark.parametrize(
    "values, cause",
    [
        ([acb(arb(0.3, 1e-9))], "single out"),
        ([acb(arb(0, 1e-9))], "sign"),
        ([acb(arb(0.5, 1e-9)), acb(arb(0.5, 1e-9))], "ordered"),
        ([acb(arb(0.1, 1e-9), arb(height, 1e-9)) for height in (0.5, -0.5)], "cut"),
        ([acb(arb(0.1, 1e-9), height) for height in (0.4, -0.4, 0.6, -0.6)], "ordered"),
        ([acb(arb.nan())], "digit"),
    ],
)
def test_nothing_undecided_is_rounded(values, cause):
    with pytest.raises(PrecisionError, match=cause):
        phases_of(Roots(8, tuple(values)))


def test_the_global_precision_is_neither_used_nor_changed():
    roots = roots_of(Chain(14), "11111122122222", 300)
    expected = phases_of(roots).twice_j.tolist()
    with ctx.workprec(5):
        assert phases_of(roots).twice_j.tolist() == expected
        assert ctx.prec == 5
