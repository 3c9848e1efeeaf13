"""The forms of the Bethe equations that given roots need are those that the solver uses."""

from dataclasses import replace
from math import prod

import numpy as np
import pytest
from flint import acb, arb

from sage_bethe_rc import Chain
from sage_bethe_rc.equations.bethe import BetheEquations
from sage_bethe_rc.equations.roots import SINGULAR_PAIR
from sage_bethe_rc.solver.states import roots_of

ROOTS = [acb(0.3, 0.2), acb(-0.7, 0.1), acb(1.1, -0.6), acb(0.2, -0.9)]
EQUATIONS = [
    BetheEquations.of(Chain(9), (4,)),
    BetheEquations.of(Chain(12), (4,), SINGULAR_PAIR),
    replace(BetheEquations.of(Chain(4, spin=[1, 0.5, 1.5, 1], su=3), (3, 1)), twist=[-acb(0.4)]),
]


@pytest.mark.parametrize("equations", EQUATIONS)
@pytest.mark.parametrize("group", [[0], [3], [0, 2], [1, 3], range(4)])
def test_the_sides_are_those_of_the_product(equations, group):
    left, right = equations.sides(ROOTS, group)
    values = equations.products(ROOTS)
    assert (left / right).overlaps(prod(values[k] for k in group))


@pytest.mark.parametrize("equations", EQUATIONS)
@pytest.mark.parametrize("index", [0, 3])
def test_the_gradient_is_that_of_the_difference(equations, index):
    def difference(moved=0, step=0):
        roots = [root + step * (k == moved) for k, root in enumerate(ROOTS)]
        left, right = equations.sides(roots, [index])
        return complex(left - right)

    value, gradient = equations.linearised(ROOTS, index)
    slopes = [(difference(k, 1e-6) - difference(k, -1e-6)) / 2e-6 for k in range(4)]
    assert complex(value) == pytest.approx(difference())
    assert list(map(complex, gradient)) == pytest.approx(slopes)


@pytest.mark.parametrize(
    "chain, word", [(Chain(5), "11212"), (Chain(4, su=3), "1213"), (Chain(3, spin=1), "111212")]
)
@pytest.mark.parametrize("shift, twist", [(0, 0), (1e-3, 0), (0, 1e-3)])
def test_only_a_solution_may_hold(chain, word, shift, twist):
    roots = roots_of(chain, word, 64)
    equations = replace(BetheEquations.of(chain, roots.counts), twist=[-acb(twist)])
    centres, indices = roots.doubles() + shift, np.arange(len(roots.values))
    balls = [acb(arb(z.real, 1e-7), arb(z.imag, 1e-7)) for z in centres]
    is_solution = not (shift or twist)
    assert all(equations.may_hold(balls, [k]) for k in indices.tolist()) == is_solution
    copies = equations.may_hold_in_discs(centres, np.full(len(balls), 1e-7), [indices])
    assert copies == [1] * is_solution


def test_a_twist_is_solved_in_every_form():
    equations = replace(BetheEquations.of(Chain(5), (1,)), twist=[-acb(0.4)])
    root = 0.5 / np.tan((2 * np.pi + 0.4) / 10)
    assert complex(*equations.products([acb(root)])) == pytest.approx(1)
    assert equations.may_hold([acb(arb(root, 1e-9))], [0])
    assert equations.may_hold_in_discs(np.array([root + 0j]), np.array([1e-9]), [np.arange(1)])
