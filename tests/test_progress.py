"""Long work is shown, with the time left; short work and other people's displays are left alone."""

import re
import sys
import time
from contextlib import nullcontext

import pytest

from sage_bethe_rc._support import progress
from sage_bethe_rc._support.progress import showing, stage_if_slow
from sage_bethe_rc.cli import main, terminal
from sage_bethe_rc.solver import states
from sage_bethe_rc.spectrum.workers import ordered_map


@pytest.fixture
def counts():
    """A display that keeps, for each stage, what it was told."""
    told = {}

    def display(total, doing):
        return nullcontext(told.setdefault(doing, []).append)

    return told, display


@pytest.fixture
def impatient_terminal(monkeypatch, capsys):
    import tqdm

    class EveryStep(tqdm.tqdm):
        def __init__(self, **settings):
            super().__init__(**settings, mininterval=0)

    monkeypatch.setattr(tqdm, "tqdm", EveryStep)
    monkeypatch.setattr(progress, "PATIENCE", 0)
    monkeypatch.setattr(terminal, "_DELAY", 0)
    states.forget()

    def shown(line):
        monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
        assert main(line.split()) == 0
        return set(re.findall(r"([a-z][a-z ]*): +\d+%.*?\d<\d\d:\d\d\]", capsys.readouterr().err))

    return shown


def test_slow_work_becomes_a_stage_for_what_is_left_of_it(counts, monkeypatch):
    told, display = counts
    with showing(display, lambda: None), stage_if_slow("refining") as report:
        report(0.1)
        assert not told
        monkeypatch.setattr(progress, "PATIENCE", 0)
        for share in 0.5, 0.75, 0.6, 1.5:
            report(share)
    assert told == {"refining": [0.5, 0, 0.5]}


def test_a_tick_from_within_shows_slow_work(counts, monkeypatch):
    told, display = counts
    monkeypatch.setattr(progress, "PATIENCE", 0)
    with showing(display, lambda: None), stage_if_slow("certifying"):
        progress.tick()
    progress.tick()
    assert told == {"certifying": []}


def test_a_display_that_is_not_live_sees_no_single_solutions(counts, monkeypatch):
    told, display = counts
    monkeypatch.setattr(progress, "PATIENCE", 0)
    with showing(display), stage_if_slow("refining") as report:
        report(0.1), report(0.2)
    assert not told


def test_the_clock_runs_while_the_workers_are_busy(counts):
    ticks = []
    with showing(counts[1], lambda: ticks.append(time.monotonic())):
        results = ordered_map(time.sleep, [1.2, 1.2], jobs=2)
        next(results)
        assert len(ticks) >= 2
        results.close()


def test_many_digits_of_one_state_show_the_time_left(impatient_terminal):
    assert "refining" in impatient_terminal("state 40 --ground --digits 100")


@pytest.mark.parametrize(
    ("line", "doing"),
    [
        ("state 40 --ground --certify", "certifying"),
        ("state 6 --su 3 --word 112231", "following the path"),
    ],
)
def test_a_proof_and_another_chain_show_the_time_left(impatient_terminal, line, doing):
    assert doing in impatient_terminal(line)


@pytest.mark.parametrize("line", ["state 10 --word 1122112212", "state 50 --rigged 2:3"])
def test_paths_in_python_flint_show_the_time_left(impatient_terminal, monkeypatch, line):
    monkeypatch.setenv("SAGE_BETHE_RC_KERNEL", "0")
    assert "following the path" in impatient_terminal(line)


def test_each_stage_of_a_pdf_atlas_shows_the_time_left(impatient_terminal, tmp_path):
    shown = impatient_terminal(f"atlas 4 --output {tmp_path}/atlas.pdf")
    assert shown >= {"solving", "reading", "laying out", "drawing"}
