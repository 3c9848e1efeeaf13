"""The commands on other spins and ranks."""

import csv
import io
import json

import pytest

from sage_bethe_rc import Catalogue, Sector, check_conjecture, run_command
from sage_bethe_rc.io.records import jsonl_of


def output_of(capsys, command):
    assert run_command(command.split()) == 0
    return capsys.readouterr().out


@pytest.mark.parametrize("name", ["--word 112231", "--tableau 1,2,6/3,4/5", "--rigged 2:0,1:2/1:0"])
def test_each_name_of_a_state_gives_its_record(name, capsys):
    record = json.loads(output_of(capsys, f"state 6 --su 3 {name} --format jsonl --certify"))
    assert (record["su"], record["spins"], record["magnons"]) == (3, [0.5] * 6, 3)
    assert (record["tableau"], record["energy"]) == ([[1, 2, 6], [3, 4], [5]], "-2.5")
    assert record["certified"] and record["riggings"]["kirillov-sakamoto"] is None
    assert record["nested"] == [
        {
            **{"roots": [["0", "0"]], "quantum_numbers": [0.5], "strings": [[0]]},
            "configuration": [1],
            "riggings": {"kirillov-sakamoto": None, "local": [[1, 0]], "kkr": [[1, 0]]},
        }
    ]


def test_the_defaults_spelt_out_are_the_chain_of_spins_one_half(capsys):
    spelt = output_of(capsys, "solve 6 --spin 1/2 --su 2 --shape 4,2")
    assert spelt == output_of(capsys, "solve 6 --magnons 2")


def test_mixed_spins_have_no_energy_in_any_format(capsys):
    command = "solve 3 --su 3 --spin 1,1/2,3/2 --shape 3,2,1 --format"
    record = json.loads(output_of(capsys, f"{command} jsonl"))
    (row,) = csv.DictReader(io.StringIO(output_of(capsys, f"{command} csv")))
    assert record["energy"] is record["momentum"] is None and row["energy"] == row["momentum"] == ""
    assert row["kkr_2"] == "[1:0]" and row["spins"] == "[1 1/2 3/2]"
    for form in "table", "latex":
        text = output_of(capsys, f"{command} {form}")
        assert "level 2" in text and "momentum" not in text and "None" not in text


def test_a_configuration_is_its_share_of_the_whole(capsys):
    def records(options):
        lines = output_of(capsys, f"solve 6 --su 3 --format jsonl {options}").splitlines()
        return sorted(map(json.loads, lines), key=lambda record: record["word"])

    rows = [r for r in records("--shape 3,2,1") if r["riggings"]["kkr"][0][0] == 2]
    assert len(rows) == 8 and records("--configuration 2,1/1") == rows


@pytest.mark.parametrize(
    "options", ["7 --su 3", "4 --su 3 --spin 1,1/2,3/2,1", "5 --spin 1 --shape 6,4"]
)
def test_a_catalogue_holds_what_solve_writes(options, capsys, tmp_path):
    length, rest = options.split(" ", 1)
    assert "Checked" in output_of(capsys, f"catalogue {length} {tmp_path} {rest} --jobs 1")
    stored = b"".join(map(jsonl_of, Catalogue(tmp_path).batches())).decode()
    solved = output_of(capsys, f"solve {options} --format jsonl")
    assert sorted(stored.splitlines()) == sorted(solved.splitlines())
    report = output_of(capsys, f"check {options} --format json")
    assert output_of(capsys, f"check {options} --format json --catalogue {tmp_path}") == report
    assert "(0 computed" in output_of(capsys, f"catalogue {length} {tmp_path} {rest} --jobs 1")
    assert run_command(["catalogue", length, str(tmp_path)]) == 2


@pytest.mark.parametrize("form", ["jsonl", "csv", "parquet"])
def test_records_of_another_chain_are_not_identified_as_spins_one_half(form, capsys, tmp_path):
    path = tmp_path / "part-000000.parquet"
    command = f"solve 4 --format {form} --output {path}"
    output_of(capsys, f"{f'catalogue 4 {tmp_path}' if form == 'parquet' else command} --su 3")
    assert run_command(["identify", str(path)]) == 2
    output = capsys.readouterr()
    assert "only for the SU(2) chain of spins 1/2" in output.err and not output.out


def test_the_check_counts_every_solution():
    report = check_conjecture(4, spin=1.5)
    tally = report.rules["local"]
    assert tally.total().solutions == tally.total().fermionic_count == 44
    assert tally.differing == len(report.counterexamples()) == 44 - tally.total().agreeing
    assert list(report.rules) == ["local"] and check_conjecture(5, spin=1).holds()


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("solve 4 --spin 0.3", "a spin must be"),
        ("solve 4 --spin 1/0", "a spin must be"),
        ("solve 4 --spin 1e999999999", "a spin must be"),
        ("solve 4 --spin 1,1", "one for each of 4 sites"),
        ("solve 4 --su 1", "between 2 and 9"),
        ("solve 6 --su 3 --shape 3,3,3", "has 9 boxes"),
        ("solve 6 --su 3 --shape 1,2,3", "must not grow"),
        ("solve 6 --shape 2,2,2", "at most 2 rows"),
        ("solve 2 --spin 2,1 --shape 3,3", "no solution has the shape"),
        ("solve 6 --su 3 --magnons 2", "by a shape"),
        ("solve 6 --su 3 --configuration 1/1", "not admissible"),
        ("solve 6 --configuration 2/1", "one level"),
        ("solve 1000 --spin 1", "at most 32 sites"),
        ("solve 24 --su 9", "too many to solve"),
        ("solve 24 --spin 1", "too many to solve"),
        ("solve 6 --su 3 --certify", "only for the SU(2) chain of spins 1/2"),
        ("check 6 --su 3 --certify", "only for the SU(2) chain of spins 1/2"),
        ("state 4 --spin 1 --ground", "only for the SU(2) chain of spins 1/2"),
        ("state 2 --spin 1 --word 1122 --sector", "only for the SU(2) chain of spins 1/2"),
        ("identify - --length 4 --spin 1", "only for the SU(2) chain of spins 1/2"),
        ("atlas 4 --su=3 --output atlas.html", "only for the SU(2) chain of spins 1/2"),
        ("state 2 --spin 1 --word 1121", "must rise"),
        ("state 2 --spin 1 --word 1212", "no semistandard tableau"),
        ("state 3 --su 3 --tableau 1,3/3", "of the entry 2"),
        ("state 3 --su 3 --tableau 2,3/1", "semistandard"),
        ("state 3 --su 3 --tableau 1,2/3 --shape 1,1,1", "not among"),
        ("state 6 --su 3 --rigged 2:0,1:9/1:0", "between 0 and 3"),
        ("state 4 --spin 1 --word 11121222 --certify", "singular"),
    ],
)
def test_bad_input_gets_one_sentence(command, cause, capsys):
    assert run_command(command.split()) == 2
    output = capsys.readouterr()
    assert cause in output.err and output.err.count("\n") == 1 and not output.out


@pytest.mark.parametrize(
    "chain", [{"spin": 1}, {"su": 3}, {"su": 4, "spin": [1, 0.5, 1.5, 0.5, 1]}]
)
def test_configurations_share_out_the_words(chain):
    whole, words = Sector.checked(5, **chain), []
    for rows in whole.configurations():
        sector = Sector.checked(5, configuration=rows, **chain)
        words += sector.words()
        assert [sector.rank(word) for word in sector.words()] == list(range(sector.count()))
    assert sorted(words) == sorted(whole.words())
    assert [whole.unrank(whole.rank(word)) for word in words] == words
