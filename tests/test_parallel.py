"""Work on several cores ends cleanly, however it ends."""

import multiprocessing
import os
import signal
import time

import pytest

from sage_bethe_rc.errors import ComputationError, SolveError
from sage_bethe_rc.spectrum.workers import ordered_map

#: Far more than a pipe holds, so that a worker is caught in the middle of sending it.
LARGE = 2**24


def test_results_come_in_order_whatever_they_take():
    def slow_at_first(number):
        time.sleep(0.1 * (number == 0))
        return number

    assert list(ordered_map(slow_at_first, range(50), jobs=3)) == list(range(50))


def test_an_error_comes_in_its_turn():
    def fail_on_three(number):
        if number == 3:
            raise SolveError("the word 1212 was lost")
        return number

    results = ordered_map(fail_on_three, range(9), jobs=2)
    assert [next(results) for _ in range(3)] == [0, 1, 2]
    with pytest.raises(SolveError, match="1212"):
        next(results)
    assert not multiprocessing.active_children()


def sending_workers():
    results = ordered_map(lambda number: bytes(LARGE), range(40), jobs=2)
    next(results)
    time.sleep(0.2)
    return results


def test_closing_ends_workers_that_are_sending():
    results = sending_workers()
    assert len(multiprocessing.active_children()) == 2
    results.close()
    assert not multiprocessing.active_children()


def test_a_worker_killed_while_sending_is_an_error():
    results = sending_workers()
    for worker in multiprocessing.active_children():
        os.kill(worker.pid, signal.SIGKILL)
    with pytest.raises(ComputationError, match="worker process died"):
        list(results)
