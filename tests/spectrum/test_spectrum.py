"""The solver against exact diagonalisation, a public table, and itself by other routes."""

import csv
import json
import os
import random
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import mpmath
import numpy as np
import pytest
from diagonalisation import block
from scipy.optimize import linear_sum_assignment

from sage_bethe_rc.errors import SolveError
from sage_bethe_rc.io.records import jsonl_of, records_of
from sage_bethe_rc.model.sectors import Sector
from sage_bethe_rc.model.words import as_words
from sage_bethe_rc.solver import kernel, states
from sage_bethe_rc.solver.kernel import wronskian_tree
from sage_bethe_rc.solver.routes import WRONSKIAN
from sage_bethe_rc.spectrum import parts
from sage_bethe_rc.spectrum import solved as solved_module
from sage_bethe_rc.spectrum.solved import SolvedSector

HARD_CASES = [
    json.loads(line) for line in (Path(__file__).parents[1] / "data/hard_cases.jsonl").open()
]


def batches(length, magnons=None, configuration=None, **options):
    sector = Sector.checked(length, magnons, configuration)
    return list(SolvedSector(sector, **{"jobs": 1} | options).batches())


def text(*arguments, digits=15, **options):
    return b"".join(jsonl_of(batch, digits) for batch in batches(*arguments, **options))


def distance(first, second):
    gaps = abs(np.subtract.outer(first, second))
    return gaps[linear_sum_assignment(gaps)].max()


@pytest.fixture
def kernel_on(monkeypatch):
    monkeypatch.delenv(kernel.SWITCH, raising=False)
    assert kernel.name() is not None, "the kernel was not built"


@pytest.mark.parametrize("length", range(1, 15))
def test_energies_and_momenta_are_those_of_exact_diagonalisation(length):
    energies = defaultdict(list)
    for batch in batches(length):
        for energy, momentum in zip(batch.energy, batch.momentum):
            energies[momentum].append(energy)
        # The states with this many down spins hold one member of each multiplet so far.
        for momentum in range(length):
            exact = np.linalg.eigvalsh(block(length, batch.magnons, momentum))
            np.testing.assert_allclose(sorted(energies[momentum]), exact, atol=1e-11)


@pytest.mark.skipif("BETHE_RC_PUBLIC_TABLE" not in os.environ, reason="no public table was given")
def test_solutions_are_the_physical_rows_of_the_public_table():
    theirs = defaultdict(list)
    with open(os.environ["BETHE_RC_PUBLIC_TABLE"]) as file:
        for row in csv.DictReader(line for line in file if not line.startswith("#")):
            if row["kind"] in ("regular", "singular"):
                parts = zip(row["real_parts"].split(), row["imaginary_parts"].split())
                roots = np.array([complex(float(x), float(y)) for x, y in parts])
                theirs[int(row["length"]), len(roots)].append((roots, row["kind"] == "singular"))
    assert sum(map(len, theirs.values())) == 1899
    for length in range(2, 13):
        for batch in batches(length)[1:]:
            ours, matched = batch.phases.roots, []
            for roots, is_singular in theirs.pop((length, batch.magnons)):
                matched.append(abs(ours[:, :, None] - roots).min(axis=1).max(axis=1).argmin())
                assert distance(ours[matched[-1]], roots) < 1e-7
                assert batch.phases.singular[matched[-1]].any() == is_singular
            assert sorted(matched) == list(range(len(batch)))
    assert not theirs


@pytest.mark.parametrize(
    "case", [c for c in HARD_CASES if c["length"] <= 22], ids=lambda c: c["word"]
)
def test_the_tree_gives_the_roots_of_the_hard_cases(case):
    sector = Sector.checked(case["length"], configuration=[row for row, _ in case["kkr"]])
    (record,) = records_of(SolvedSector(sector, jobs=1).line(case["word"]), 18)
    with mpmath.workdps(30):
        ours, theirs = ([mpmath.mpc(*z) for z in source["roots"]] for source in (record, case))
        assert max(min(abs(a - b) for a in ours) for b in theirs) < 1e-18
    assert record["riggings"]["kkr"] == case["kkr"]


@pytest.mark.parametrize(
    "length, counts",
    [(9, [0, 2, 0]), (12, [1, 1, 5, 5, 10]), (14, [1, 1, 6, 6, 15, 15]), (15, [0, 2, 0, 0, 0, 0])],
)
def test_numbers_of_singular_solutions(length, counts):
    found = defaultdict(int)
    for batch in batches(length):
        found[batch.magnons] += batch.phases.singular.any(axis=1).sum()
    assert [found[magnons] for magnons in range(2, length // 2 + 1)] == counts


def test_records_solve_the_bethe_equations_to_their_digits():
    rng = random.Random(1)
    records = [record for batch in batches(10) for record in records_of(batch, 60)]
    with mpmath.workdps(80):
        for record in rng.sample([r for r in records if r["roots"] and not r["singular"]], 40):
            roots = [mpmath.mpc(*root) for root in record["roots"]]
            for z, number in zip(roots, record["quantum_numbers"]):
                ratio = mpmath.fprod((z - w + 1j) / (z - w - 1j) for w in roots if w != z)
                assert abs(((z + 0.5j) / (z - 0.5j)) ** 10 / ratio - 1) < 1e-35
                if z.real:
                    angles = 10 * mpmath.atan(2 * z) - sum(mpmath.atan(z - w) for w in roots)
                    assert abs(angles / mpmath.pi - number) < 1e-30


@pytest.mark.parametrize("digits", [1, 2, 4, 7, 15, 16, 18])
def test_quick_digits_are_the_long_digits_rounded(digits):
    from decimal import Decimal, localcontext

    def values(record):
        return [*(part for root in record["roots"] for part in root), record["energy"]]

    for batch in batches(9):
        for short, long in zip(records_of(batch, digits), records_of(batch, 50)):
            with localcontext(prec=80):
                expected = [round(Decimal(value), digits) for value in values(long)]
            assert [Decimal(value) for value in values(short)] == expected
            assert not any(v == "-0" or ("." in v and v[-1] in "0.") for v in values(short))


def test_python_flint_alone_gives_the_same_records(kernel_on, monkeypatch):
    expected = text(9), text(12, configuration=[3, 2, 1]), text(13, configuration=[5, 1])
    monkeypatch.setenv(kernel.SWITCH, "0")
    monkeypatch.setattr(kernel, "extension", None)
    states.forget()
    assert (text(9), text(12, configuration=[3, 2, 1]), text(13, configuration=[5, 1])) == expected


def test_every_build_of_the_kernel_gives_the_same_records(kernel_on, monkeypatch):
    expected = text(14)
    monkeypatch.setattr(states, "numbers_in_flint", None)
    for build in kernel.extension().VARIANTS:
        monkeypatch.setenv(kernel.SWITCH, build)
        assert text(14) == expected


def test_records_depend_on_neither_jobs_nor_the_flip_nor_the_store(monkeypatch):
    expected = text(15)
    assert text(15, jobs=2) == expected
    assert text(15, by_flip=False) == expected
    monkeypatch.setattr(solved_module, "MOST_IN_MEMORY", 1000)
    assert text(15) == expected


def test_pruned_trees_give_the_same_records():
    lines = text(13).splitlines()
    assert text(13, 4).splitlines() == [line for line in lines if b'"magnons": 4,' in line]
    chosen = sorted(text(13, configuration=[4, 2]).splitlines())
    assert chosen == [line for line in lines if b'"configuration": [4, 2],' in line]


@pytest.mark.parametrize("length", [22, 26, 30])
def test_kernel_errors_are_within_their_estimates(kernel_on, length):
    rng, sector = random.Random(length), Sector.checked(length, length // 2 - 1)
    words = as_words(sorted(sector.unrank(rng.randrange(sector.count())) for _ in range(8)))
    ((_, numbers),) = WRONSKIAN.numbers(sector.chain, words)
    batch = parts.Batch.of(words, numbers)
    for line, word in enumerate(words.tolist()):
        exact = parts.solve_spin_half(word.decode())
        gaps = (exact.phases.roots - batch.phases.roots[line]) + (
            exact.roots_low - batch.roots_low[line]
        )
        assert abs(gaps).max() <= batch.error[line] + exact.error[0]
        assert exact.phases.twice_j[0].tolist() == batch.phases.twice_j[line].tolist()
        assert exact.phases.order[0].tolist() == batch.phases.order[line].tolist()


def jumping(monkeypatch, word, target):
    """Make the kernel deliver the solution of ``target`` for ``word``."""
    honest = wronskian_tree.leaves
    monkeypatch.setattr(
        wronskian_tree,
        "leaves",
        lambda chain, words, careful=False: honest(
            chain, np.where(words == word, target, words), careful
        ),
    )


@pytest.mark.parametrize(
    "word, target",
    [(b"11121212", b"11122211"), (b"11121212", b"11212211")],
    ids=["other momentum", "same momentum"],
)
@pytest.mark.parametrize("size", [4096, 3], ids=["one part", "many parts"])
def test_a_path_that_jumps_is_followed_again(kernel_on, monkeypatch, word, target, size):
    expected = text(8, 3)
    jumping(monkeypatch, word, target)
    monkeypatch.setattr(solved_module, "part_size", lambda sector: size)
    assert text(8, 3, by_flip=False) == expected


def test_a_path_that_always_jumps_is_an_error_that_names_the_word(kernel_on, monkeypatch):
    jumping(monkeypatch, b"11121212", b"11212211")
    honest = states.roots_of
    monkeypatch.setattr(
        states,
        "roots_of",
        lambda chain, word, *rest: honest(chain, word.replace("11121212", "11212211"), *rest),
    )
    with pytest.raises(SolveError, match="11121212"):
        batches(8, 3, by_flip=False)


def test_python_flint_takes_over_what_the_kernel_loses(kernel_on, monkeypatch):
    expected, honest = text(8), wronskian_tree.numbers_of
    monkeypatch.setattr(
        wronskian_tree,
        "numbers_of",
        lambda chain, nodes: honest(chain, replace(nodes, arrived=np.arange(len(nodes)) % 3 > 0)),
    )
    assert text(8) == expected
