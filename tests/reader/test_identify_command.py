"""``bethe-rc identify``."""

import csv
import io
import json
import subprocess
import sys

import pytest

from sage_bethe_rc.cli import main
from sage_bethe_rc.model.sectors import Sector

MIXED = (
    "My states\n0.3170 ± 0.5025i\n±i/2\n0.1234, 0.4321\n=1+\\input\n0.5 - 0.25\n-0.04503, 0.43689\n"
)


@pytest.fixture
def identify(tmp_path, capsys):
    def run(text, *options):
        (path := tmp_path / "roots.txt").write_text(text, encoding="utf-8")
        return main(["identify", str(path), *options]), *capsys.readouterr()

    return run


def test_each_line_gets_its_record(identify):
    status, output, errors = identify(MIXED, "--length", "5", "--format", "jsonl")
    records = [json.loads(line) for line in output.splitlines()]
    kinds = ["physical", "unphysical", "not a solution", "unreadable", "ambiguous", "physical"]
    assert [(r["line"], r["verdict"]) for r in records] == list(enumerate(kinds, 2))
    assert all(
        ("word" in r) == ("reason" not in r) == (r["verdict"] == "physical") for r in records
    )
    assert status == 1 and "as text: line 1" in errors and "1 unreadable" in errors
    moved = dict(zip((x[:5] for x, _ in records[-1]["roots"]), records[-1]["moved"]))
    assert moved == {"0.436": "4.6e-06", "-0.04": "1.4e-06"}


@pytest.mark.parametrize("options", [[], ["--certify", "--digits", "40"]])
def test_the_record_is_that_of_state(identify, capsys, options):
    status, output, _ = identify("0.8660, ±i/2", "--length", "9", "--format", "jsonl", *options)
    main(["state", "9", "--word", "111122112", "--format", "jsonl", *options])
    assert status == 0
    assert json.loads(output).items() > json.loads(capsys.readouterr().out).items()


@pytest.mark.parametrize("form", ["jsonl", "csv"])
@pytest.mark.parametrize("digits", ["4", "30"])
def test_our_own_output_is_read_back(identify, capsys, form, digits):
    main(["solve", "6", "--format", form, "--digits", digits, "--jobs", "1"])
    status, again, _ = identify(capsys.readouterr().out, "--format", form)
    assert status == 0
    status, output, _ = identify(again, "--length", "6", "--format", "jsonl")
    assert [json.loads(line)["word"] for line in output.splitlines()] == list(Sector(6).words())


def test_a_stated_length_is_mentioned(identify):
    status, output, _ = identify("N,roots\n3,0.2887", "--length", "4")
    assert status == 1 and "for N = 3" in output


def test_the_text_of_a_bad_line_stays_text(identify):
    rows = csv.DictReader(io.StringIO(identify(MIXED, "--length", "5", "--format", "csv")[1]))
    assert not any(row["reason"].startswith(("=", "+", "-", "@")) for row in rows)
    latex = identify(MIXED, "--length", "5", "--format", "latex")[1]
    assert "input" in latex and "\\input" not in latex


@pytest.mark.parametrize(
    "text, options, cause",
    [
        ("0.5", [], "--length"),
        ("", ["--length", "4"], "no roots"),
        ("0.5", ["--length", "0"], "length"),
        ("0.5", ["--length", "4", "--tolerance", "-1"], "tolerance"),
        ("0.5", ["--length", "4", "--digits", "0"], "digits"),
    ],
)
def test_bad_usage(identify, text, options, cause):
    status, output, errors = identify(text, *options)
    assert (status, output, errors.count("\n")) == (2, "", 1) and cause in errors


def test_the_file_of_roots_is_not_overwritten(identify, tmp_path):
    assert identify("0.5", "--length", "4", "--output", str(tmp_path / "roots.txt"))[0] == 2
    assert (tmp_path / "roots.txt").read_text() == "0.5"


def test_standard_input_and_no_sage():
    program = (
        "import sys; from sage_bethe_rc.cli import main;"
        "status = main(['identify', '-', '--length', '4']); sys.exit(status or 'sage' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", program], input=b"0.5", capture_output=True)
    assert done.returncode == 0 and b"1112" in done.stdout
