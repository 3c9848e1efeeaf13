"""Other spins and ranks, against diagonalisation and against known solutions."""

import json
from dataclasses import replace
from itertools import permutations
from math import sqrt
from pathlib import Path

import numpy as np
import pytest
from flint import arb
from other_diagonalisation import WeightSpace, largest_weight, transfer_matrix

from sage_bethe_rc import CertificationError, InputError, Sector, SolveError
from sage_bethe_rc.equations.difference_operator import Layout
from sage_bethe_rc.equations.legs import Leg
from sage_bethe_rc.equations.moves import moves_of
from sage_bethe_rc.equations.transfer import transfer_polynomial
from sage_bethe_rc.io.records import records_of
from sage_bethe_rc.model.chain import Chain
from sage_bethe_rc.model.paths import Paths
from sage_bethe_rc.model.words import word_of_rows
from sage_bethe_rc.numerics.precision import working_at
from sage_bethe_rc.solver import kernel, operator_path, states
from sage_bethe_rc.solver.kernel import operator_tree
from sage_bethe_rc.solver.least_squares import Point, System
from sage_bethe_rc.solver.routes import GENERAL
from sage_bethe_rc.spectrum.certifying import certify_batch
from sage_bethe_rc.spectrum.parts import solve_part, solve_word
from sage_bethe_rc.spectrum.solved import SolvedSector

CASES = (Path(__file__).parents[1] / "data" / "other_chains.jsonl").read_text().splitlines()
needs_kernel = pytest.mark.skipif(not kernel.name(), reason="too slow without the kernel")


def batches_of(length, by_flip=True, **chain):
    return list(SolvedSector(Sector.checked(length, **chain), 1, by_flip).batches())


def all_records(batches):
    return [record for batch in batches for record in records_of(batch)]


@pytest.mark.parametrize("case", list(map(json.loads, CASES)), ids=lambda case: case["why"])
def test_known_solutions_have_their_roots_and_labels(case):
    chain = Chain(len(case["spins"]), spin=case["spins"], su=case["su"])
    (record,) = records_of(solve_word(chain, word_of_rows(case["tableau"])), 9)
    levels = [record, *record["nested"]]
    assert record["tableau"] == case["tableau"]
    assert [level["riggings"]["kkr"] for level in levels] == case["kkr"]
    assert [sorted(level["roots"]) for level in levels] == list(map(sorted, case["roots"]))


@needs_kernel
@pytest.mark.parametrize(
    ("longest", "boxes", "su"),
    [(8, 2, 2), (6, 3, 2), (9, 1, 3), (7, 1, 4), (4, 6, 2), (4, 2, 3), (6, 1, 6)],
)
def test_energies_and_momenta_are_those_of_diagonalisation(longest, boxes, su):
    for length in range(2, longest + 1):
        weight, batches = (
            largest_weight(length, boxes, su),
            batches_of(length, spin=boxes / 2, su=su),
        )
        space, content = WeightSpace(length, boxes, weight), tuple(filter(None, weight))
        for momentum, block in space.momentum_blocks():
            ours = [
                np.repeat(
                    b.energy[b.momentum == momentum],
                    Paths(tuple((1, m) for m in content), (True,) * (su - 1)).count([b.shape]),
                )
                for b in batches
            ]
            theirs = np.linalg.eigvalsh(block)
            np.testing.assert_allclose(np.sort(np.concatenate(ours)), theirs, atol=1e-11)


@pytest.mark.parametrize(("length", "boxes", "su"), [(6, 2, 2), (7, 1, 3)])
def test_the_baselines_real_blocks_have_the_whole_spectrum(length, boxes, su):
    space = WeightSpace(length, boxes, largest_weight(length, boxes, su))
    for momentum, block in space.momentum_blocks():
        halves = [np.linalg.eigvalsh(half) for k, half in space.real_blocks() if k == momentum]
        if halves:
            np.testing.assert_allclose(
                np.sort(np.concatenate(halves)), np.linalg.eigvalsh(block), atol=1e-11
            )


def test_known_ground_states():
    lowest = min(batch.energy.min() for batch in batches_of(4, spin=1))
    assert 4 * lowest == pytest.approx(-11 - sqrt(41), abs=1e-13)
    lowest = min(batch.energy.min() for batch in batches_of(6, su=3, shape=[2, 2, 2]))
    assert 6 + 2 * lowest == pytest.approx(-1 - sqrt(13), abs=1e-13)


@needs_kernel
@pytest.mark.parametrize(
    ("boxes", "su"),
    [
        *((order, 2) for order in sorted(set(permutations((3, 1, 1, 2))))),
        ((3, 1, 1, 3), 3),
        ((1, 5, 3), 3),
    ],
)
def test_mixed_spins_have_the_eigenvalues_of_the_transfer_matrix(boxes, su):
    u, ours = 0.3 + 0.2j, []
    for batch in batches_of(len(boxes), spin=[size / 2 for size in boxes], su=su):
        for line in range(len(batch)):
            found = transfer_polynomial(batch.balls(line)[0]).coeffs()
            ours.append(np.polyval([complex(c) for c in reversed(found)], u))
    weight = largest_weight(1, sum(boxes), su)
    gaps = abs(np.linalg.eigvals(transfer_matrix(boxes, weight, u))[:, None] - ours)
    assert gaps.min(axis=0).max() < 1e-9 and gaps.min(axis=1).max() < 1e-9


@needs_kernel
@pytest.mark.parametrize(
    "chain", [{"length": 6, "spin": 1}, {"length": 7, "su": 4}, {"length": 4, "su": 3, "spin": 1}]
)
def test_a_flip_is_where_its_own_path_ends_in_every_build(chain, monkeypatch):
    expected = all_records(batches_of(**chain))
    for build in kernel.extension().VARIANTS:
        monkeypatch.setenv(kernel.SWITCH, build)
        assert all_records(batches_of(by_flip=False, **chain)) == expected


@needs_kernel
@pytest.mark.parametrize(
    "chain",
    [
        {"length": 4, "spin": 1, "magnons": 4},
        {"length": 6, "su": 3, "shape": [2, 2, 2]},
        {"length": 3, "spin": [1.5, 0.5, 0.5]},
    ],
)
def test_python_flint_alone_gives_the_same_records(chain, monkeypatch):
    expected = all_records(batches_of(**chain))
    monkeypatch.setenv(kernel.SWITCH, "0")
    states.forget()
    assert all_records(batches_of(**chain)) == expected


@needs_kernel
def test_python_flint_finishes_the_paths_that_the_kernel_loses(monkeypatch):
    expected = all_records(batches_of(4, spin=1, magnons=3))
    for name in "_ATTEMPTS", "_CAREFUL_ATTEMPTS":
        monkeypatch.setattr(operator_tree, name, ((False, 1e-4, 2),))
    states.forget()
    assert all_records(batches_of(4, spin=1, magnons=3)) == expected


def test_a_root_can_repeat_away_from_the_axis():
    batch = solve_word(Chain(6, spin=1.5), "111111111111112112")
    (record,) = records_of(batch, 40)
    assert record["roots"] == [["1.5", "0"]] * 2 and record["energy"] == "-0." + "6" * 39 + "7"
    with pytest.raises(InputError, match="repeated root"):
        certify_batch(batch)


def test_exact_roots_give_the_energy_to_any_number_of_digits():
    exact = [r for r in all_records(batches_of(4, spin=1.5, magnons=4)) if r["singular"]]
    string = next(
        r["word"] for r in exact if {y for _, y in r["roots"]} == {"1.5", "0.5", "-0.5", "-1.5"}
    )
    (record,) = records_of(solve_word(Chain(4, spin=1.5), string), 60)
    assert record["energy"] == "-1.8" + "3" * 59


def test_a_path_that_ends_at_the_wrong_momentum_is_an_error(monkeypatch):
    sector = Sector.checked(3, spin=1, magnons=1)
    monkeypatch.setattr(type(sector.chain), "momenta", lambda _, words: np.zeros(len(words), int))
    states.forget()
    with pytest.raises(SolveError, match="wrong momentum"):
        solve_part(next(sector.parts(9)))


@pytest.mark.parametrize(
    "chain",
    [
        {"length": 4, "spin": 1},
        {"length": 5, "su": 3},
        {"length": 3, "su": 3, "spin": [1, 0.5, 1.5]},
    ],
)
def test_regular_solutions_are_certified_and_singular_ones_refused(chain):
    for line in (line for batch in batches_of(**chain) for line in batch.cut(1)):
        if line.phases.singular.any():
            with pytest.raises(InputError, match="singular"):
                certify_batch(line)
        else:
            assert certify_batch(line, 200)[0].is_within(200)


@pytest.mark.parametrize("field", ["roots_low", "energy_low", "momentum"])
def test_a_wrong_record_is_not_certified(field):
    line = solve_word(Chain(6, su=3), "112231")
    wrong = replace(line, **{field: getattr(line, field) + (1 if field == "momentum" else 1e-20)})
    with pytest.raises(CertificationError):
        certify_batch(wrong)


def test_a_solution_of_the_operator_alone_is_not_taken():
    # The singlet of spins 1 at +-i/2 solves the operator of spins 3/2 and 1/2 at 0.
    chain = Chain(2, spin=[1.5, 0.5])
    leg = Leg(moves_of(chain)[-1], Layout(2, (2, 2), (True,)))
    q, p = [0.25, 0, 1], [0, 0.25, 0, 1]
    values = [*p, *q, *[0] * 3, *[0] * 2, 0]
    with working_at(256):
        system = System(leg, 1)
        point = system.with_given(Point(leg.layout, list(map(arb, values))))
        assert all(value == 0 for value in system.residual([point], [point.images]))
    with pytest.raises(SolveError, match="no solution"):
        operator_path.refined_point(chain, point, 228)


@needs_kernel
def test_sharper_roots_lie_in_the_rougher_balls():
    solution = GENERAL.solution(Chain(12, spin=1), "1" * 12 + "2" * 12, False)
    rough, sharp = solution.roots(400), solution.roots(3000)
    assert all(
        a.contains(b) and b.rad() < arb((1, -3000)) for a, b in zip(rough.values, sharp.values)
    )
