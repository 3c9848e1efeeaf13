"""Threads, forks and the limits of the machine."""

import os
import re
import resource
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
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
        forked = list(
            ordered_map(lambda digits: jsonl_of(solve_spin_half(word), digits), [9, 30], 2)
        )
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


@pytest.mark.parametrize("task", ["__import__('slow').answer", "Slow().answer"])
def test_workers_do_not_wait_for_what_another_thread_had_begun(task, tmp_path):
    (tmp_path / "slow.py").write_text("import __main__\nanswer = __main__.stall()")
    script = f"""
import os, signal, threading
from sage_bethe_rc._support.lazy import cached_property
from sage_bethe_rc.spectrum.workers import ordered_map

parent, begun, done = os.getpid(), threading.Event(), threading.Event()

def stall(*_):
    if os.getpid() == parent:
        begun.set(), done.wait()
    return 42

class Slow:
    answer = cached_property(stall)

signal.alarm(60)
threading.Thread(target=lambda: {task}).start()
begun.wait()
print(list(ordered_map(lambda _: {task}, [1, 2], 2)))
done.set()
"""
    (tmp_path / "script.py").write_text(script)
    done = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True, text=True)
    assert done.stdout == "[42, 42]\n", done.stderr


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


def test_workers_of_two_threads_end_with_a_killed_parent():
    script = """
import os, threading, time
from sage_bethe_rc.spectrum.workers import ordered_map
def wait(_):
    os.write(1, b"started\\n")
    time.sleep(100)
for _ in range(2):
    threading.Thread(target=lambda: list(ordered_map(wait, range(2), 2))).start()"""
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
