"""Work on several cores gives the serial results and ends cleanly, with or without threads."""

import multiprocessing
import os
import signal
import threading
import time
import warnings
from operator import call
from pathlib import Path

import pytest

from sage_bethe_rc import BetheSolutions, Catalogue, Sector, write_catalogue
from sage_bethe_rc.cli import main
from sage_bethe_rc.errors import ComputationError, SlowPathWarning, SolveError
from sage_bethe_rc.pictures.atlas import chapters_of
from sage_bethe_rc.spectrum import fork_server, workers
from sage_bethe_rc.spectrum.solved import SolvedSector
from sage_bethe_rc.spectrum.workers import ordered_map

#: Far more than a pipe holds, so that a worker is caught in the middle of sending it.
LARGE = 2**24
PID = "__import__('os').getpid()"


@pytest.fixture
def threaded(monkeypatch):
    """A second thread, and a fork server that is waited for, so that it does all the work."""
    over = threading.Event()
    thread = threading.Thread(target=over.wait)
    thread.start()
    monkeypatch.setattr(workers, "_FORK_SECONDS", 100)
    monkeypatch.setattr(os, "fork", lambda: pytest.fail("a process with threads was forked"))
    list(ordered_map(abs, [1, 2], 2))
    yield
    over.set()
    thread.join()


@pytest.fixture(params=["forked here", "forked by the server"])
def either_way(request, monkeypatch):
    if request.param == "forked here":
        monkeypatch.setattr(threading, "active_count", lambda: 1)
    else:
        request.getfixturevalue("threaded")


def have_ended(pids):
    deadline = time.monotonic() + 20
    while any(Path(f"/proc/{pid}").exists() for pid in pids) and time.monotonic() < deadline:
        time.sleep(0.01)
    return time.monotonic() < deadline and not multiprocessing.active_children()


def test_results_come_in_order_whatever_they_take(either_way):
    items = ["__import__('time').sleep(0.1) or 0", *map(str, range(1, 50))]
    assert list(ordered_map(eval, items, jobs=3)) == list(range(50))


def test_an_error_comes_in_its_turn(either_way):
    failure = "exec('from sage_bethe_rc import SolveError; raise SolveError(1212)')"
    results = ordered_map(eval, [PID, PID, "2", failure, *"45678"], jobs=2)
    pids = {next(results), next(results)} - {os.getpid()}
    assert len(pids) == 2 == next(results)
    with pytest.raises(SolveError, match="1212"):
        next(results)
    assert have_ended(pids)


def sending_workers():
    results = ordered_map(eval, [PID, PID, *[f"bytes({LARGE})"] * 40], jobs=2)
    pids = {next(results), next(results)} - {os.getpid()}
    assert len(pids) == 2
    time.sleep(0.2)
    return results, pids


def test_closing_ends_workers_that_are_sending(either_way):
    results, pids = sending_workers()
    results.close()
    assert have_ended(pids)


def test_a_worker_killed_while_sending_is_an_error(either_way):
    results, pids = sending_workers()
    for pid in pids:
        os.kill(pid, signal.SIGKILL)
    with pytest.raises(ComputationError, match="worker process died"):
        list(results)


def test_an_interrupt_is_answered_at_once_and_ends_the_workers(either_way):
    interrupt = f"__import__('os').kill({os.getpid()}, 2), __import__('time').sleep(100)"
    pause = "__import__('time').sleep(0.5)"
    results = ordered_map(eval, [PID, PID, f"{pause}, {interrupt}", "3"], jobs=2)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        pids, start = {next(results), next(results)}, time.monotonic()
        with pytest.raises(KeyboardInterrupt):
            next(results)
    finally:
        signal.signal(signal.SIGINT, before)
    assert time.monotonic() - start < 1.5 and have_ended(pids)


def test_workers_have_the_environment_of_the_moment(either_way, monkeypatch):
    monkeypatch.setenv("SAGE_BETHE_RC_KERNEL", "portable")
    assert set(ordered_map(os.getenv, ["SAGE_BETHE_RC_KERNEL"] * 2, jobs=2)) == {"portable"}


def test_warnings_of_the_servers_workers_meet_the_users_filters(threaded):
    with pytest.warns(SlowPathWarning) as raised:
        list(ordered_map(warnings.warn, [*map(SlowPathWarning, "ab")], jobs=2))
    assert [str(warning.message) for warning in raised] == ["a", "b"]


def test_a_server_that_died_is_replaced(threaded):
    (server,) = set(ordered_map(call, [os.getppid] * 2, jobs=2))
    assert server != os.getpid()
    os.kill(server, signal.SIGKILL)
    while fork_server.is_running():
        time.sleep(0.01)
    assert list(ordered_map(abs, [-1, -2], jobs=2)) == [1, 2]
    assert set(ordered_map(call, [os.getppid] * 2, jobs=2)).isdisjoint({server, os.getppid()})


def where(_):
    return os.getpid()


@pytest.mark.parametrize("function", [where, lambda _: os.getpid()])
def test_with_threads_a_function_of_the_users_runs_here(threaded, function):
    assert set(ordered_map(function, range(4), jobs=2)) == {os.getpid()}


def command(line):
    def run(jobs, folder, capsys):
        assert main([*line.split(), "--jobs", str(jobs)]) == 0
        return capsys.readouterr().out

    return run


def atlas(jobs, *_):
    chapters = chapters_of(SolvedSector(Sector.checked(15), jobs), jobs=jobs)
    return [card.places() for chapter in chapters for card in chapter.cards]


def catalogue(jobs, folder, capsys):
    write_catalogue(15, folder, jobs=jobs)
    some = BetheSolutions(15, 6, catalogue=folder).kostka_polynomial("local", jobs=jobs)
    sizes = list(Catalogue(folder).map(len, jobs))
    return some, sizes, {file.name: file.read_bytes() for file in folder.iterdir()}


USES = {
    "solve": command("solve 15 --format jsonl"),
    "tables": command("solve 15 --format csv"),
    "digits": command("solve 9 --digits 40 --format latex"),
    "certify": command("solve 10 --certify"),
    "check": command("check 15"),
    "check of spin 1": command("check 11 --spin 1"),
    "atlas": atlas,
    "momentum": command("solve 30 --magnons 3 --momentum 2 --certify"),
    "catalogue": catalogue,
    "Kostka polynomial": lambda jobs, *_: BetheSolutions(17, 7).kostka_polynomial("local", jobs),
    "data frame": lambda jobs, *_: BetheSolutions(15).dataframe(jobs).to_csv(),
}


@pytest.mark.parametrize("use", USES)
def test_every_use_gives_the_serial_result_with_threads(
    use, threaded, tmp_path, capsys, monkeypatch
):
    asked, served = [], []
    served_map, results = workers._served_map, workers._results
    monkeypatch.setattr(workers, "_served_map", lambda *a: asked.append(1) or served_map(*a))
    monkeypatch.setattr(workers, "_results", lambda *a: served.append(1) or results(*a))
    found = []
    for jobs in 2, 1:
        (folder := tmp_path / str(jobs)).mkdir()
        found.append(USES[use](jobs, folder, capsys))
    assert found[0] == found[1]
    # A task that cannot be pickled would give the same result, but on one core.
    assert len(served) == len(asked) > 0
    assert not any(ordered_map(eval, ["'sage' in __import__('sys').modules"] * 2, jobs=2))
