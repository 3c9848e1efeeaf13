"""Choosing solutions, against the whole set and against exact diagonalisation."""

import json
from fractions import Fraction
from functools import partial
from itertools import combinations

import numpy as np
import pytest

from sage_bethe_rc import (
    BetheSolutions,
    InputError,
    RuleError,
    SolveError,
    TooLargeError,
    check_conjecture,
    run_command,
    sage_library,
    write_catalogue,
)
from sage_bethe_rc.algebra import hamiltonian
from sage_bethe_rc.model.sectors import Sector, words_with_momentum
from sage_bethe_rc.spectrum import chosen, parts

QQ, ZZ = sage_library.QQ, sage_library.ZZ


def records(capsys, command):
    assert run_command([*command.split(), "--format", "jsonl"]) == 0
    return list(map(json.loads, capsys.readouterr().out.splitlines()))


@pytest.mark.parametrize("arguments", [(1,), (6,), (9, 3), (12, None, [3, 2, 1])])
def test_select_is_a_filter_of_the_set(arguments):
    solutions = BetheSolutions(*arguments)
    length, facts = arguments[0], [(s, s.momentum(), s.is_singular()) for s in solutions]
    assert solutions.select() == list(solutions)
    assert solutions.select(singular=True) == [s for s, _, singular in facts if singular]
    for momentum in range(length):
        found = solutions.select(momentum=momentum - length, singular=False)
        assert found == [s for s, m, singular in facts if m == momentum and not singular]
        assert all(s.roots() == solutions(s.word()).roots() for s in found[:2])


def test_only_the_words_of_the_momentum_are_followed(monkeypatch):
    followed, solved = [], parts.numbers_of_words
    monkeypatch.setattr(
        parts,
        "numbers_of_words",
        lambda sector, words: followed.extend(words) or solved(sector, words),
    )
    found = BetheSolutions(12).select(momentum=5, jobs=1)
    assert sorted(word.decode() for word in followed) == sorted(s.word() for s in found) != []


@pytest.mark.parametrize("length", [2, 3, 10, 13])
def test_the_words_of_a_momentum_are_those_that_a_filter_gives(length):
    for level in Sector.checked(length).levels():
        words = next(level.parts(10**4)).words()
        for momentum in range(length):
            wanted = words[level.chain.momenta(words) == momentum]
            assert words_with_momentum(level, momentum).tolist() == wanted.tolist()
    assert len(words_with_momentum(Sector.checked(1000, 2), 0)) == 499


@pytest.mark.parametrize("chain", [{"spin": 1}, {"su": 3}])
def test_other_chains_are_served_or_refused(chain):
    solutions = BetheSolutions(4, coupling=-1, **chain)
    assert solutions.select(momentum=2) == [s for s in solutions if s.momentum() == 2]
    energies = sorted(s.energy(40) for s in solutions)
    assert [s.energy(40) for s in solutions.lowest(6)] == energies[:6]
    assert solutions.kostka_polynomial("kkr") == solutions.kostka_polynomial("local")
    assert all(s.word() in str(solutions.table()) for s in solutions[-2:])
    s = solutions[1]
    assert abs(float(s.energy(ring=sage_library.RIF).center()) - s.energy()) < 1e-14
    for request in s.gaudin_norm, partial(s.energy, ring=sage_library.AA):
        with pytest.raises(InputError, match="only for the SU.2. chain of spins 1/2"):
            request()
    with pytest.raises(InputError, match="equal spins"):
        BetheSolutions(2, spin=[1, 2]).lowest(1)


def test_two_paths_to_one_solution_are_noticed(monkeypatch):
    monkeypatch.setattr(chosen, "prints_of", lambda phases: np.ones(len(phases.roots), complex))
    with pytest.raises(SolveError, match="same solution"):
        BetheSolutions(8).select(momentum=1)


def test_a_catalogue_gives_the_same_choice(tmp_path):
    pytest.importorskip("pyarrow")
    write_catalogue(Sector.checked(8), tmp_path / "8")
    stored, solved = BetheSolutions(8, catalogue=tmp_path / "8"), BetheSolutions(8)
    assert stored.select(momentum=4) == solved.select(momentum=4)
    assert stored.lowest(9) == solved.lowest(9)


@pytest.mark.parametrize("coupling", [1, -2, 0.5])
@pytest.mark.parametrize("length", [7, 8])
def test_lowest_are_the_lowest_eigenvalues(length, coupling):
    # Each multiplet has one state with the least S^z.
    matrix = np.array(list(map(list, hamiltonian(length, length // 2))), float)
    wanted = np.linalg.eigvalsh(coupling * matrix)
    solutions = BetheSolutions(length, coupling=coupling)
    everything = solutions.lowest(1000)
    assert np.allclose([float(s.energy()) for s in everything], wanted, rtol=0, atol=1e-12)
    for count in (0, 1, 2, 7, 16):
        assert solutions.lowest(count) == everything[:count]
        whole = int((wanted < wanted[count - 1] + 1e-9).sum()) if count else 0
        assert solutions.lowest(count, ties=True) == everything[:whole]
    for a, b, gap in zip(everything, everything[1:], np.diff(wanted)):
        assert gap > 1e-9 or solutions.rank(a) < solutions.rank(b)


def test_lowest_tells_apart_levels_that_doubles_do_not(monkeypatch):
    wanted = BetheSolutions(6).lowest(20)
    monkeypatch.setattr(chosen, "_NEAR", 0.3)
    assert BetheSolutions(6).lowest(20) == wanted


def test_lowest_with_no_sign_and_past_the_limits():
    assert BetheSolutions(5, coupling=0).lowest(3) == BetheSolutions(5)[:3]
    for coupling in QQ["g"].gen(), 1j:
        with pytest.raises(InputError, match="no known sign"):
            BetheSolutions(5, coupling=coupling).lowest(1)
    for request in (lambda S: S.lowest(1)), (lambda S: S.select(0)), (lambda S: S.table()):
        with pytest.raises(TooLargeError):
            request(BetheSolutions(60))
    with pytest.raises(TooLargeError):
        BetheSolutions(1000).configurations()


@pytest.mark.parametrize("keywords", [{"momentum": 0.5}, {"momentum": 9}, {"singular": "no"}])
def test_select_refuses_what_it_does_not_understand(keywords):
    with pytest.raises(InputError):
        BetheSolutions(6).select(**keywords)


@pytest.mark.parametrize("length", [8, 9])
def test_every_real_state_is_found_by_its_quantum_numbers(length):
    solutions = BetheSolutions(length)
    real = {
        tuple(sorted(s.quantum_numbers())): s
        for s in solutions
        if all(root.imag() == 0 for root in s.roots())
    }
    found = {}
    for magnons in range(length // 2 + 1):
        allowed = [k - QQ(length - magnons - 1) / 2 for k in range(length - magnons)]
        for numbers in combinations(allowed, magnons):
            found[numbers] = solutions.from_quantum_numbers(numbers[::-1])
    assert found == real


def test_quantum_numbers_of_any_type_and_wrong_ones():
    solutions = BetheSolutions(4)
    for numbers in [-0.5, Fraction(1, 2)], np.array([0.5, -0.5]), ["-1/2", "0.5"]:
        assert solutions.from_quantum_numbers(numbers).word() == "1212"
    for numbers in [0, 1], [0.5, 0.5], [2], [0.3], [None], [True], "0", 0, [0, 1, -1], ["1/0"]:
        with pytest.raises(InputError):
            solutions.from_quantum_numbers(numbers)


def test_table_and_data_frame_show_the_solutions():
    pytest.importorskip("pandas")
    solutions = BetheSolutions(9, coupling=-2)
    frame = solutions.dataframe()
    assert list(frame.word) == [s.word() for s in solutions]
    assert np.allclose(frame.energy, [float(s.energy()) for s in solutions], rtol=0, atol=1e-14)
    assert sorted(set(frame.configuration)) == sorted(map(tuple, solutions.configurations()))
    wrong = frame[frame["kirillov-sakamoto"] != frame.kkr]
    assert list(wrong.word) == ["111122112", "121112211"]
    assert wrong.roots.iloc[0] == (0.5j, -0.5j, 3**0.5 / 2)
    (line,) = [line for line in str(solutions.table()).splitlines() if "111122112" in line]
    assert line.split() == [
        "111122112",
        "3.0000000",
        "6",
        "[None,",
        "None,",
        "5/2]",
        *("2:3/2,1:5", "(differs", "from", "KKR)"),
        "2:2,1:5",
        "2:2,1:5",
    ]


def test_the_label_as_a_rule():
    from sage.combinat.sf.kfpoly import KostkaFoulkesPolynomial

    wanted = KostkaFoulkesPolynomial([6, 3], [1] * 9, ZZ["q"].gen())
    assert BetheSolutions(9, 3).kostka_polynomial(rule="kkr") == wanted
    for solutions in BetheSolutions(9), BetheSolutions(12, configuration=[3, 2, 1]):
        assert solutions.kostka_polynomial("kkr") == solutions.kostka_polynomial("local")
    s = BetheSolutions(100).from_word("1122" * 25)
    assert s.riggings(rule="kkr") == [(2, 0)] * 25
    assert s.rigged_configuration(rule="kkr") == s.kkr_rigged_configuration()


def test_a_failing_published_rule_points_to_the_local_one():
    with pytest.raises(RuleError, match='rule="local"'):
        BetheSolutions(9).kostka_polynomial()


def test_the_check_of_one_configuration_is_a_line_of_the_whole_check():
    whole, one = check_conjecture(13), check_conjecture(13, configuration=[4, 2])
    assert not one.holds() and one.holds("local")
    for rule, tally in one.rules.items():
        assert tally.rows == {(4, 2): whole.rules[rule].rows[4, 2]}
    assert all(set(claim.configurations) <= {(4, 2)} for claim in one.claims.values())
    assert "Theorem" not in repr(check_conjecture(8, certify=True, configuration=[2, 1]))


def test_the_flags_choose_lines_of_the_whole_output(capsys):
    whole = records(capsys, "solve 9")
    some = [record for record in whole if record["momentum"] == 6]
    assert records(capsys, "solve 9 --momentum -3") == some
    some.sort(key=lambda record: float(record["energy"]))
    assert records(capsys, "solve 9 --momentum 6 --lowest 4") == some[:4]
    (first,) = records(capsys, "solve 9 --lowest 1 --certify --digits 30")
    assert first["certified"] and first["word"] == "112121212"
    assert records(capsys, "state 9 --quantum-numbers=-1/2,3/2,5/2")[0] in whole
    long = records(capsys, "solve 18 --magnons 2 --momentum 0")
    ruled = records(capsys, "solve 18 --magnons 2 --momentum 0 --sector")
    assert [record["roots"] for record in long] == [record["roots"] for record in ruled]
    assert [r["riggings"]["kirillov-sakamoto"] is None for r in (long[0], ruled[0])] == [
        True,
        False,
    ]
    for command in "solve 60 --lowest 1", "solve 6 --lowest -1", "state 6 --quantum-numbers=9":
        assert run_command(command.split()) == 2
