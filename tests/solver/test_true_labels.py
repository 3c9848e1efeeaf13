"""A label comes from a path, or is marked as presumed."""

import csv
import io
import json
import random
from itertools import combinations

import numpy as np
import pytest

from sage_bethe_rc import BetheSolutions, Chain
from sage_bethe_rc.cli import main
from sage_bethe_rc.errors import InputError
from sage_bethe_rc.solver import kernel, states
from sage_bethe_rc.solver.routes import Request, routes_for
from sage_bethe_rc.spectrum.parts import solve_spin_half

LENGTHS = [41, random.Random(0).randrange(42, 65), random.Random(0).randrange(65, 200), 200]


def doubles(values):
    return np.sort_complex(np.round([complex(value) for value in values], 9))


def extreme_words(length, magnons):
    chain = Chain(length)
    for rows in chain.configurations(magnons):
        for halves in range(3):
            yield chain.word_of(
                (row, chain.vacancy_number(rows, row) * halves // 2) for row in rows
            )


@pytest.mark.parametrize(
    "length, rigged, energy",
    [
        (45, ((3, 0), (2, 0)), -0.177691518411991),
        (45, ((4, 2), (1, 0)), -0.154873132270358),
        (47, ((3, 37), (2, 39)), -0.164121077550593),
        (53, ((3, 3), (2, 0), (1, 0)), -0.354607427514055),
    ],
)
def test_states_whose_strings_mislead_have_the_energy_of_their_path(length, rigged, energy):
    s = BetheSolutions(length).from_riggings(rigged)
    assert abs(s.energy() - energy) < 1e-15 and "path" in s.route()
    if length == 45:
        assert abs(s.flip().energy() - energy) < 1e-15
        assert BetheSolutions(length).from_roots(s.roots()) == s


def test_misleading_strings_past_64_sites_get_their_own_label_or_none():
    solutions = BetheSolutions(132)
    first, second = solutions.from_riggings([(3, 1), (1, 0)]), solutions.from_riggings([(4, 3)])
    assert abs(first.energy() - second.energy()) > 1e-4
    try:
        assert solutions.from_roots(first.roots()) == first
    except InputError as error:
        assert "ambiguous" in str(error)


@pytest.mark.parametrize("length", LENGTHS)
def test_extreme_riggings_give_distinct_states_on_which_the_paths_agree(length):
    chain, words = Chain(length), list(extreme_words(length, 3))
    found = [doubles(solve_spin_half(word).phases.roots[0]) for word in words]
    assert all(abs(first - second).max() > 1e-6 for first, second in combinations(found, 2))
    for word, roots in zip(words, found):
        for route in routes_for(Request.of(chain, word)) if length <= 64 else ():
            if route.name in ("Wronskian path", "path of the roots"):
                ends = route.solution(chain, word, False).roots(64).values
                assert abs(doubles(ends) - roots).max() < 1e-8


def test_a_presumed_label_says_so_in_every_format(capsys):
    def output(line):
        assert main(line.split()) == 0
        return capsys.readouterr().out

    real, bound = "state 34 --ground", "state 34 --rigged 2:9"
    assert json.loads(output(f"{real} --format jsonl"))["label"] == "presumed"
    assert "label" not in json.loads(output(f"{bound} --format jsonl"))
    few = json.loads(output("state 34 --rigged 1:3,1:7 --format jsonl"))
    assert ("label" in few) != bool(kernel.name())
    assert "label" not in output("state 32 --ground --format csv")
    for command, expected in (real, "presumed"), (bound, ""):
        (row,) = csv.DictReader(io.StringIO(output(f"{command} --format csv")))
        assert row["label"] == expected
        for form in "table", "latex":
            assert ("label presumed" in output(f"{command} --format {form}")) == bool(expected)


@pytest.mark.skipif(not kernel.name(), reason="needs the compiled path of the roots")
def test_a_catalogue_says_that_real_states_were_followed(tmp_path):
    import pandas

    assert main(["catalogue", "33", str(tmp_path), "--magnons", "1"]) == 0
    assert not pandas.read_parquet(tmp_path).label_presumed.any()
    assert BetheSolutions(33, 1, catalogue=tmp_path)[5].route() == "path of the roots"


def test_an_element_and_a_catalogue_say_that_a_label_is_presumed(tmp_path, monkeypatch):
    import pandas

    monkeypatch.setenv("HOME", str(tmp_path))
    # Compiled code would follow these words.
    monkeypatch.setenv("SAGE_BETHE_RC_KERNEL", "0")
    states.forget()
    assert main(["catalogue", "33", "~/c", "--magnons", "1"]) == 0
    assert pandas.read_parquet(tmp_path / "c").label_presumed.all()
    for s in BetheSolutions(33, 1)[5], BetheSolutions(33, 1, catalogue="~/c")[5]:
        assert s.route() == "real roots" and "label presumed" in str(s._ascii_art_())
    assert BetheSolutions(32, 1)[5].route() == "Wronskian path"
