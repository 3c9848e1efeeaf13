"""The commands solve, state and check, as a user runs them."""

import csv
import io
import json
import os
import pty
import re
import shlex
import signal
import subprocess
import sys
from functools import partial

import pytest

from sage_bethe_rc.cli import main
from sage_bethe_rc.cli import solve as solve_command
from sage_bethe_rc.errors import SolveError
from sage_bethe_rc.io.tables import TABLES

COMMAND = [sys.executable, "-m", "sage_bethe_rc"]


@pytest.fixture
def run(capsys):
    def call(line, status=0):
        assert main(line.split()) == status
        return capsys.readouterr()

    return call


def records(output):
    return [json.loads(line) for line in output.out.splitlines()]


def test_the_record_of_the_counterexample_of_length_9(run):
    expected = {
        "length": 9,
        "magnons": 3,
        "word": "111122112",
        "roots": [["0", "0.5"], ["0", "-0.5"], ["0.866025403784439", "0"]],
        "quantum_numbers": [None, None, 2.5],
        "strings": [[0, 1], [2]],
        "configuration": [2, 1],
        "riggings": {
            "kirillov-sakamoto": [[2, 1.5], [1, 5]],
            "local": [[2, 2], [1, 5]],
            "kkr": [[2, 2], [1, 5]],
        },
        "energy": "-1.5",
        "momentum": 6,
        "singular": True,
        "certified": False,
    }
    assert expected in records(run("solve 9 --format jsonl"))
    assert records(run("state 9 --rigged 1:5,2:2 --format jsonl")) == [expected]
    certified = records(run("state 9 --word 111122112 --format jsonl --certify"))
    assert certified == [expected | {"certified": True}]
    assert "2:3/2,1:5   (differs from KKR)" in run("state 9 --word 111122112").out


def test_csv_says_what_jsonl_says(run):
    rows = list(csv.DictReader(io.StringIO(run("solve 8 --format csv").out)))
    for row, record in zip(rows, records(run("solve 8 --format jsonl")), strict=True):
        roots = [complex(root.replace("i", "j")) for root in row["roots"][1:-1].split()]
        assert roots == [complex(*map(float, root)) for root in record["roots"]]
        assert (row["word"], row["energy"]) == (record["word"], record["energy"])


def test_text_of_users_stays_text():
    record = {"line": 1, "verdict": "unreadable", "reason": "=1+1 \\input{x} 5%"}
    assert "'=1+1" in TABLES["csv"](verdicts=True).row(record)
    assert r"\textbackslash{}input\{x\} 5\%" in TABLES["latex"](verdicts=True).row(record)


def test_the_published_rule_past_16_sites_needs_the_flag(run):
    line = "state 18 --rigged 2:3,1:0 --format jsonl"
    assert records(run(line))[0]["riggings"]["kirillov-sakamoto"] is None
    assert records(run(line + " --sector"))[0]["riggings"]["kirillov-sakamoto"] == [[2, 3], [1, 0]]


def test_explain_keeps_jsonl_clean(run):
    output = run("state 12 --word 112211122122 --explain --format jsonl")
    assert len(records(output)) == 1 and "23/2 - Delta(1,3) = 21/2" in output.err


def test_few_magnons_on_a_long_chain(run):
    found = records(run("solve 60 --magnons 1 --format jsonl"))
    assert [record["momentum"] for record in found] == list(range(1, 60))
    assert all(r["riggings"]["kirillov-sakamoto"] == r["riggings"]["kkr"] for r in found)


def test_check_as_json_and_on_one_screen(run):
    report = json.loads(run("check 13 --format json").out)
    cases = report["rules"]["kirillov-sakamoto"]["counterexamples"]
    assert len(cases) == 30 and not report["rules"]["kirillov-sakamoto"]["one_to_one"]
    assert all(case["roots"] and case["cause"] and "M = " in case["working"] for case in cases)
    assert len(run("check 15").out.splitlines()) <= 24
    assert "Theorem" not in run("check 9").out and "Theorem" in run("check 9 --certify").out


@pytest.mark.parametrize(
    "line, cause",
    [
        ("", "required"),
        ("frobnicate", "invalid choice"),
        ("solve 0", "between 1 and 1000"),
        ("solve -3", "between 1 and 1000"),
        ("solve 2.5", "not a whole number"),
        ("solve 12 --magnons 7", "between 0 and 6"),
        ("solve 12 --configuration 4,3", "admits at most 6"),
        ("solve 12 --configuration 3,x", "not a whole number"),
        ("solve 12 --configuration 3,0", "row of the configuration"),
        ("solve 12 --digits 0", "digits"),
        ("solve 12 --digits 1000000000", "digits"),
        ("solve 20 --digits 10000", "fewer digits"),
        ("solve 12 --jobs 0", "jobs"),
        ("solve 60", "118,264,581,564,861,424 solutions"),
        ("solve 1000", "e+299 solutions"),
        ("solve 200 --configuration 100", "out of reach"),
        ("solve 4 --output /no/such/folder/file", "cannot write"),
        ("state 4 --word 1221", "not ballot"),
        ("state 4 --word 112", "3 letters"),
        ("state 4 --rigged 1:3", "between 0 and 2"),
        ("state 4 --rigged 1", "row:rigging"),
        ("state 200 --rigged 1:0,1:1,1:2,1:3,1:4,1:5 --sector", "too many"),
        ("check 60", "too many"),
        ("check 28 --certify", "certif"),
    ],
)
def test_bad_input_gets_one_sentence(run, line, cause):
    output = run(line, status=2)
    assert not output.out and output.err.count("\n") == 1 and cause in output.err


def test_a_failure_leaves_the_old_file(run, tmp_path, monkeypatch):
    path = tmp_path / "roots.jsonl"
    run(f"solve 6 --format jsonl --output {path}")
    before = path.read_text()
    assert before == run("solve 6 --format jsonl").out

    def fail(batch, *options):
        raise SolveError("the word 1212 was lost")

    monkeypatch.setattr(solve_command, "jsonl_of", fail)
    assert "1212" in run(f"solve 8 --format jsonl --output {path}", status=1).err
    assert path.read_text() == before and os.listdir(tmp_path) == [path.name]


def test_a_closed_pipe_ends_quietly():
    with subprocess.Popen([*COMMAND, "solve", "15"], stdout=-1, stderr=-1) as process:
        process.stdout.readline()
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == 0


@pytest.mark.parametrize("streams", ["2>&1 | true", "2>&-", ">&- 2>&- <&-"])
def test_a_file_is_written_though_nobody_reads_the_messages(streams, tmp_path, run):
    line = f"{shlex.join(COMMAND)} solve 10 --certify --output c {streams}"
    assert subprocess.run(["bash", "-o", "pipefail", "-c", line], cwd=tmp_path).returncode == 0
    assert (tmp_path / "c").read_text() == run("solve 10 --certify").out


@pytest.mark.parametrize(
    "line, status, cause",
    [
        ("solve 4 >&-", 2, "standard output is closed"),
        ("identify - --length 4 <&-", 2, "no roots|empty"),
        ("solve 4 >/dev/full", 1, "standard output: No space"),
    ],
)
def test_a_stream_that_cannot_be_used_is_named_in_one_line(line, status, cause):
    done = subprocess.run(["bash", "-c", f"{shlex.join(COMMAND)} {line}"], stderr=-1, text=True)
    assert done.returncode == status and re.fullmatch(f"bethe-rc: .*({cause}).*\n", done.stderr)


@pytest.mark.parametrize(
    "line, cause",
    [
        ("solve 33 --su 3", "an SU(3) chain has at most 32 sites"),
        ("solve 33 --spin 1", "an SU(2) chain with a spin above 1/2 has at most 32 sites"),
        ("solve 24 --su 9 --momentum 0", "ask for one shape,"),
    ],
)
def test_a_refusal_speaks_of_the_chain_that_was_asked_for(line, cause, run):
    assert cause in run(line, status=2).err


def test_a_terminal_shows_progress_and_ctrl_c_leaves_nothing(tmp_path):
    screen, terminal = pty.openpty()
    command = [*COMMAND, "solve", "20", "--jobs", "2", "--output", tmp_path / "roots.txt"]
    # A job in the background inherits an ignored SIGINT.
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(
        command, stderr=terminal, start_new_session=True, preexec_fn=heed
    ) as process:
        os.close(terminal)
        shown = b""
        while b"/184756" not in shown:
            shown += os.read(screen, 1000)
        os.killpg(process.pid, signal.SIGINT)
    assert process.returncode == 130 and not os.listdir(tmp_path)
    os.close(screen)


def test_the_commands_import_no_sage():
    script = (
        "import sys; from sage_bethe_rc.cli import main\n"
        "for line in ('solve 6 --certify', 'state 6 --ground --explain', 'check 6'):\n"
        "    assert main(line.split()) == 0\n"
        "assert 'sage' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0
