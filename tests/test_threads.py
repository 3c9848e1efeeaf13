"""Threads, forks and the limits of the machine."""

import os
import re
import resource
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import flint
import pytest

import sage_bethe_rc
from sage_bethe_rc import Chain
from sage_bethe_rc._support import machine
from sage_bethe_rc._support.limits import checked_jobs
from sage_bethe_rc.cli import main
from sage_bethe_rc.io.records import jsonl_of
from sage_bethe_rc.model.sectors import Sector
from sage_bethe_rc.proof.certificates import certify_word
from sage_bethe_rc.solver import states
from sage_bethe_rc.spectrum.parts import solve_spin_half
from sage_bethe_rc.spectrum.workers import ordered_map


def python(script, **options):
    command = [sys.executable, "-c", script]
    return subprocess.run(command, capture_output=True, text=True, timeout=200, **options)


def test_threads_get_the_serial_results_and_restore_the_precision():
    def work(word):
        forked = list(ordered_map(partial(jsonl_of, solve_spin_half(word)), [9, 30], 2))
        return (
            jsonl_of(solve_spin_half(word), 90),
            repr(certify_word(Chain(len(word)), word)).count("Proved"),
            forked,
        )

    words = [*Sector.checked(7, 3).words()] * 2 + ["12" * 20, "1" * 30 + "22" + "1" * 18]
    before, interval = flint.ctx.prec, sys.getswitchinterval()
    states.forget()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            found = list(pool.map(work, words))
    finally:
        sys.setswitchinterval(interval)
    assert flint.ctx.prec == before
    states.forget()
    assert found == list(map(work, words))


def test_a_process_with_threads_is_never_forked_and_its_script_runs_once(tmp_path):
    (tmp_path / "script.py").write_text("""
import os, sys, threading, time
from operator import call
from sage_bethe_rc.cli import main
from sage_bethe_rc.spectrum.workers import ordered_map

print("begun", flush=True)
sys.addaudithook(lambda event, _: event == "os.fork" and print("forked", flush=True))
threading.Thread(target=time.sleep, args=(200,), daemon=True).start()
while os.getpid() in ordered_map(call, [os.getpid] * 2, 2):
    time.sleep(0.1)
print(main(["solve", "16", "--jobs", "2", "--output", os.devnull]))
print(list(ordered_map(lambda n: -n, [1, 2], 2)))
print(list(ordered_map(eval, ["'sage' in __import__('sys').modules"] * 2, 2)))
""")
    command = [sys.executable, "-W", "error::ResourceWarning", tmp_path / "script.py"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=200)
    assert (done.stdout, done.stderr) == ("begun\n0\n[-1, -2]\n[False, False]\n", "")


def test_a_small_job_does_not_wait_for_the_fork_server():
    done = python("""
import os, threading
from operator import call
from sage_bethe_rc.spectrum.workers import ordered_map
threading.Thread(target=threading.Event().wait, daemon=True).start()
print(set(ordered_map(call, [os.getpid] * 9, 2)) == {os.getpid()})""")
    assert (done.stdout, done.stderr) == ("True\n", "")


def test_the_users_own_fork_does_not_wait_for_a_thread_that_computes():
    done = python("""
import os, signal, threading, time
from sage_bethe_rc.numerics.precision import working_at
def compute():
    with working_at(99):
        begun.set(), time.sleep(0.3)
begun = threading.Event()
threading.Thread(target=compute).start()
begun.wait()
if not os.fork():
    signal.alarm(30)
    with working_at(99):
        os._exit(0)
print(os.wait()[1])""")
    assert done.stdout == "0\n", done.stderr


def test_the_precision_is_only_ever_set_under_the_lock():
    sources = Path(sage_bethe_rc.__file__).parent.rglob("*.py")
    setting = re.compile(r"ctx\.(work(prec|dps)|(prec|dps) *[-+]?=[^=])")
    assert [path.name for path in sources if setting.search(path.read_text())] == ["precision.py"]


def test_workers_finish_when_flint_has_threads():
    done = python("""
import flint
from sage_bethe_rc.spectrum.workers import ordered_map
flint.ctx.threads, flint.ctx.prec = 2, 3000
large = flint.arb_mat(60, 60, [flint.arb(k).sqrt() for k in range(3600)])
square = lambda _: float((large * large).trace())
print(list(ordered_map(square, range(2), 2)) == [square(0)] * 2, flint.ctx.threads)""")
    assert done.stdout == "True 2\n", done.stderr


@pytest.mark.parametrize(
    "start",
    [
        "one, other = pool(), pool(); next(one), next(other); list(one)",
        "for _ in range(2): threading.Thread(target=list, args=[pool()]).start()",
    ],
    ids=["one thread", "two threads"],
)
def test_workers_of_two_pools_end_with_a_killed_parent(start):
    script = f"""
import threading
from sage_bethe_rc.spectrum import fork_server, workers
workers._FORK_SECONDS = 100
if {"Thread" in start}:
    from multiprocessing import Pipe
    fork_server.fork(set(), Pipe()[0])
wait = "import os, time; os.write(1, b'started' + bytes([10])); time.sleep(100)"
pool = lambda: workers.ordered_map(exec, ["pass", wait, wait], 3)
{start}"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as parent:
        assert [parent.stdout.readline() for _ in range(4)] == [b"started\n"] * 4
        parent.send_signal(signal.SIGKILL)
        start = time.monotonic()
        # The pipe ends only when every worker has let go of it.
        assert parent.stdout.read() == b"" and time.monotonic() - start < 50


def test_more_jobs_than_open_files_allow_are_fewer_jobs():
    done = python(
        "from sage_bethe_rc.spectrum.workers import ordered_map; print(sum(ordered_map(abs, range(96), 96)))",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (64, 64)),
    )
    assert done.stdout == "4560\n" and "ulimit -n" in done.stderr


@pytest.mark.parametrize(
    "groups, files, cores",
    [
        ("0::/", {"cpu.max": "max 100000"}, 64),
        ("0::/", {"cpu.max": "250000 100000"}, 3),
        ("0::/a/b", {"a/cpu.max": "200000 100000", "a/b/cpu.max": "800000 100000"}, 2),
        ("2:cpu,cpuacct:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "1000"}, 64),
        ("2:cpu,cpuacct:/", {"cpu/cpu.cfs_quota_us": "500", "cpu/cpu.cfs_period_us": "1000"}, 1),
    ],
)
def test_the_default_number_of_jobs_obeys_a_quota(groups, files, cores, tmp_path, monkeypatch):
    for name, text in (files | {"own": groups}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    monkeypatch.setattr(machine, "CONTROL_GROUPS", tmp_path)
    monkeypatch.setattr(machine, "OWN_GROUPS", tmp_path / "own")
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64))
    assert checked_jobs() == cores


def test_control_characters_in_a_name_do_not_reach_the_terminal(tmp_path, capsys):
    name = str(tmp_path / "a\x1b[2J\x9b\r")
    assert main(["identify", name, "--length", "4"]) == 2
    assert main(["solve", "4", "--output", f"{name}/x"]) == 2
    assert main(["catalogue", "4", name]) == 0
    shown = "".join(capsys.readouterr())
    assert shown.count(r"a\x1b[2J\x9b\r") == 3 and shown.replace("\n", "").isprintable()


def test_loading_the_kernel_leaves_subnormal_numbers_alone():
    done = python(
        "from sage_bethe_rc.solver import kernel; kernel.name(); x = 1e-300; print(x / 1e20)"
    )
    assert done.stdout == "1e-320\n"
