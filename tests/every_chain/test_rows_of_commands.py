"""Each command, in each of its formats, on every kind of chain."""

import json
import re
import zlib

import labels_by_sage as labels
import physics_by_hand as physics
import pytest
from kinds import On, only_spin_half, only_uniform, only_untwisted, row
from physics_by_hand import near
from written_solutions import READERS, assert_true, from_parquet

from sage_bethe_rc import InputError, run_command

each_format = pytest.mark.parametrize("form", READERS)
NO_CHECK = only_untwisted("checking the rigging rules")


def names(command, formats=()):
    return [f"bethe-rc {command}", *(f"bethe-rc {command} as {form}" for form in formats)]


@pytest.fixture
def run(capsys):
    """Return a function that gives a command's output, and raises its refusal."""

    def output_of(*arguments):
        status = run_command([*map(str, arguments), "--jobs", "1"])
        out, error = capsys.readouterr()
        if status == 2:
            assert out == "" and re.fullmatch(r"bethe-rc: .*\n", error)
            raise InputError(error)
        assert status == 0, error
        return out

    return output_of


@pytest.fixture
def written(run):
    """Return a function that gives the words that a command writes, once all else is judged."""

    def words_of(kind, command, *flags, form="jsonl"):
        text = run(command, kind.length, *kind.flags, *flags, "--format", form)
        return judged(kind, READERS[form](kind, text))

    return words_of


def judged(kind, solutions):
    solutions = list(solutions)
    for solution in solutions:
        assert_true(kind, solution)
    return [solution.word for solution in solutions]


def joined(rows):
    return "/".join(",".join(map(str, items)) for items in rows)


@row("run_command", *names("solve", READERS))
@each_format
def test_solve(kind, written, form):
    assert written(kind, "solve", form=form) == labels.words(kind)


@row(*names("solve"))
def test_solve_a_sector(kind, written):
    word = labels.words(kind)[-1]
    shape, nu = labels.shape(kind, word), labels.configuration(kind, word)
    flag = "--weight" if kind.twist else "--shape"
    assert written(kind, "solve", flag, joined([shape])) == labels.words(kind, shape)
    assert (
        written(kind, "solve", "--configuration", joined(nu)) == labels.by_configuration(kind)[nu]
    )


@row(*names("solve"), refused=On(lambda kind: kind.su > 2, "magnons are for SU(2)"))
def test_solve_by_magnons(kind, written):
    expected = [word for word in labels.words(kind) if word.count("2") == 2]
    assert written(kind, "solve", "--magnons", 2) == expected


@row(*names("solve"), refused=only_uniform("the momentum"))
def test_solve_a_momentum(kind, written):
    expected = [word for word in labels.words(kind) if physics.state(kind, word).momentum == 1]
    assert written(kind, "solve", "--momentum", 1) == expected


@row(*names("solve"), refused=only_uniform("the energy"))
def test_solve_the_lowest(kind, written):
    found = [physics.state(kind, word).energy for word in written(kind, "solve", "--lowest", 4)]
    assert found == near(physics.lowest_energies(kind)[:4])


@row(*names("solve"), refused=only_spin_half("the certificate of a whole sector"))
def test_solve_and_certify(kind, written):
    assert written(kind, "solve", "--certify") == labels.words(kind)


@row(*names("state", READERS))
@each_format
def test_state(kind, written, form):
    for word in physics.regular_words(kind)[-1], physics.hard_words(kind)[-1]:
        for choice in (
            ("--word", word),
            ("--rigged", labels.label_text(kind, word)),
            ("--path", labels.site_tableaux(kind, word)),
        ):
            assert written(kind, "state", *choice, form=form) == [word]


@row(*names("state"), refused=On(lambda kind: not kind.has_tableaux, "one tableau does not name"))
def test_a_state_by_its_tableau(kind, written):
    word = labels.words(kind)[-1]
    assert written(kind, "state", "--tableau", joined(labels.tableau(kind, word))) == [word]


@row(*names("state"))
def test_state_certified_to_more_digits(kind, written):
    word = physics.regular_words(kind)[-1]
    assert written(kind, "state", "--word", word, "--certify", "--digits", 40) == [word]


@row(*names("state"), refused=only_spin_half("asking for the ground state"))
def test_the_ground_state(kind, written):
    (word,) = written(kind, "state", "--ground")
    assert physics.state(kind, word).energy == near(physics.lowest_energies(kind)[0])


@row(*names("state"), refused=only_spin_half("asking by quantum numbers"))
def test_a_state_by_its_quantum_numbers(kind, written):
    word = physics.real_words(kind)[-1]
    numbers = physics.quantum_numbers(kind, physics.roots(kind, word))[0]
    flag = "--quantum-numbers=" + ",".join(f"{round(2 * j)}/2" for j in numbers)
    assert written(kind, "state", flag) == [word]


@row(*names("state"), refused=only_spin_half("--explain"))
def test_a_state_explained(kind, run):
    word = labels.words(kind)[-1]
    text = run("state", kind.length, *kind.flags, "--word", word, "--explain")
    riggings = list(map(int, re.findall(r"local: .*rigging (\d+)", text)))
    assert riggings == labels.rigged(kind, word)[0].rigging


@row(*names("identify", READERS), refused=only_spin_half("identify"))
@each_format
@pytest.mark.parametrize("source", ["jsonl", "csv"])
def test_identify_records(kind, run, tmp_path, source, form):
    path = tmp_path / f"records.{source}"
    run("solve", kind.length, *kind.flags, "--format", source, "--output", path)
    text = run("identify", path, "--format", form)
    assert judged(kind, READERS[form](kind, text)) == labels.words(kind)


@row(*names("identify"), refused=only_spin_half("identify"))
def test_identify_bare_roots(kind, run, tmp_path):
    word, path = physics.regular_words(kind)[-1], tmp_path / "roots.txt"
    path.write_text(", ".join(f"{root:.6f}" for root in physics.roots(kind, word)[0]))
    text = run("identify", path, "--length", kind.length, *kind.flags, "--format", "jsonl")
    assert judged(kind, READERS["jsonl"](kind, text)) == [word]


@row(*names("check", ["table"]), refused=NO_CHECK)
def test_check(kind, run):
    text, count = (
        run("check", kind.length, *kind.flags, "--by-configuration"),
        len(labels.words(kind)),
    )
    verdict = f"agrees with KKR on {count} of {count}, reaches {count}, is one-to-one"
    assert text.count(verdict) == len(kind.rules)
    sizes = sorted(map(int, re.findall(r"^\(\S* +(\d+)", text, re.MULTILINE)))
    assert sizes == sorted(map(len, labels.by_configuration(kind).values()))


@row(*names("check", ["json"]), refused=NO_CHECK)
def test_check_as_json(kind, run):
    rules = json.loads(run("check", kind.length, *kind.flags, "--format", "json"))["rules"]
    found = {rule: tally["agreeing"] for rule, tally in rules.items()}
    assert found == dict.fromkeys(kind.rules, len(labels.words(kind)))


@row(*names("check"), refused=[NO_CHECK, only_spin_half("the certificate of a whole sector")])
def test_check_and_certify(kind, run):
    found = json.loads(run("check", kind.length, *kind.flags, "--certify", "--format", "json"))
    assert found["certified"] and f"{len(labels.words(kind))} solutions" in found["certificate"][0]


@row(*names("catalogue"))
def test_catalogue(kind, run, tmp_path):
    parquet, count = pytest.importorskip("pyarrow.parquet"), len(labels.words(kind))
    assert f"Solutions: {count} " in run("catalogue", kind.length, tmp_path, *kind.flags)
    lines = parquet.read_table(tmp_path).to_pylist()
    assert judged(kind, from_parquet(kind, lines)) == labels.words(kind)
    if kind.rules:
        text = run("check", kind.length, *kind.flags, "--catalogue", tmp_path)
        assert text.count(f"agrees with KKR on {count} of {count}") == len(kind.rules)


@row(*names("atlas", ["html"]), refused=only_spin_half("atlas"))
def test_atlas_as_html(kind, run, tmp_path):
    run("atlas", kind.length, *kind.flags, "--output", path := tmp_path / "atlas.html")
    cards = dict(re.findall(r'<figure id="(\d+)"(.*?)</figure>', path.read_text(), re.DOTALL))
    assert sorted(cards) == sorted(labels.words(kind))
    for word, card in cards.items():
        cells = re.findall(r"<td>\d*<td>([^<]+)<td>", card)
        roots = [complex(cell.replace(" ", "").replace("i", "j")) for cell in cells]
        assert roots == pytest.approx(physics.roots(kind, word)[0], abs=1e-8)


@row(*names("atlas", ["pdf"]), refused=only_spin_half("atlas"))
def test_atlas_as_pdf(kind, run, tmp_path):
    pytest.importorskip("matplotlib")
    run("atlas", kind.length, *kind.flags, "--output", path := tmp_path / "atlas.pdf")
    streams = re.findall(rb"stream\n(x.*?)\nendstream", path.read_bytes(), re.DOTALL)
    pages = b"".join(map(zlib.decompress, streams)).replace(b"\0", b"").decode("latin-1")
    texts = ["".join(re.findall(r"\((.*?)\)", text)) for text in pages.split("BT\n")]
    shown = set(re.findall(r"\b\d+\b", " ".join(texts)))
    assert set(labels.words(kind)) <= shown
