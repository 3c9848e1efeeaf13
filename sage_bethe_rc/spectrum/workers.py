r"""
Work on several cores

Workers are forked, so a script needs no ``__main__`` guard, and python-flint's
global precision is never shared between computations.
"""

from __future__ import annotations

import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

from .._support.limits import checked_jobs
from .._support.machine import spare_files
from .._support.progress import showing, silent, tick
from ..errors import ComputationError
from ..numerics.precision import one_at_a_time

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

Item = TypeVar("Item")
Result = TypeVar("Result")

_FILES_PER_WORKER, _FILES_FOR_THE_WORK = 3, 32
#: Seconds between signs of life while the workers are busy.
_TICK = 0.5
_INTERRUPTS = (signal.SIGINT, signal.SIGTERM)


def ordered_map(
    function: Callable[[Item], Result], items: Sequence[Item], jobs: int | None = None
) -> Iterator[Result]:
    r"""
    Yield ``function(item)`` for each item, in order, computed by ``jobs`` processes.

    Only the results are pickled. Few are held at a time, and the workers end as
    soon as the iterator is closed or this process dies.

    EXAMPLES::

        sage: from sage_bethe_rc.spectrum.workers import ordered_map
        sage: list(ordered_map(lambda n: n * n, range(5), jobs=2))
        [0, 1, 4, 9, 16]
    """
    workers = min(checked_jobs(jobs), len(items))
    if workers > 1 and _may_fork() and (workers := _with_files_for(workers)) > 1:
        yield from _forked_map(function, items, workers)
    else:
        yield from map(function, items)


def _may_fork() -> bool:
    from multiprocessing import current_process

    # Our own workers are daemons, so they never fork again.
    return hasattr(os, "fork") and not current_process().daemon


def _with_files_for(workers: int) -> int:
    """Return as many of the workers as the limit on open files leaves room for."""
    room = (spare_files() - _FILES_FOR_THE_WORK) / _FILES_PER_WORKER
    if workers <= room:
        return workers
    fewer = max(int(room), 1)
    warnings.warn(
        f"the limit on open files (ulimit -n) allows {fewer} of the {workers} jobs", stacklevel=2
    )
    return fewer


def _forked_map(
    function: Callable[[Item], Result], items: Sequence[Item], workers: int
) -> Iterator[Result]:
    # Each worker has a pipe of its own. On the one queue that Python's pools share, a worker
    # that dies in the middle of a result leaves the reader waiting for ever.
    from multiprocessing import get_context

    context, processes, pipes = get_context("fork"), [], []
    lifeline: tuple[int, ...] = ()
    try:
        # Two pools that started together would hold each other's lifelines, and never end.
        with one_at_a_time:
            # Python swallows an interrupt that comes during a fork.
            mask = signal.pthread_sigmask(signal.SIG_BLOCK, _INTERRUPTS)
            try:
                lifeline = os.pipe()
                for _ in range(workers):
                    ours, theirs = context.Pipe()
                    pipes.append(ours)
                    arguments = (function, items, theirs, *lifeline)
                    process = context.Process(target=_serve, args=arguments, daemon=True)
                    with theirs:
                        process.start()
                    processes.append(process)
            except OSError as error:
                raise ComputationError(
                    f"cannot start {workers} processes ({error.strerror}): ask for fewer jobs"
                ) from None
            finally:
                signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        yield from _results(pipes, len(items))
    finally:
        for process in processes:
            process.kill()
        for process in processes:
            process.join()
        for pipe in pipes:
            pipe.close()
        for end in lifeline:
            os.close(end)


def _results(pipes: list[Connection], count: int) -> Iterator[Any]:
    """Hand out the numbers of the items, and yield what comes back, in order."""
    from multiprocessing.connection import wait

    idle, sent = list(pipes), 0
    busy: dict[Any, int] = {}
    done: dict[int, tuple[Any, Exception | None]] = {}
    for due in range(count):
        try:
            while True:
                while idle and sent < min(count, due + 4 * len(pipes)):
                    idle[-1].send(sent)
                    busy[idle.pop()], sent = sent, sent + 1
                ready: list[Any] = wait(list(busy), 0 if due in done else _TICK)
                if not ready and due in done:
                    break
                tick()
                for pipe in ready:
                    done[busy.pop(pipe)] = pipe.recv()
                    idle.append(pipe)
        except (EOFError, OSError):
            raise ComputationError("a worker process died, perhaps for lack of memory") from None
        result, error = done.pop(due)
        if error is not None:
            raise error
        yield result


def _serve(
    function: Callable[[Any], Any],
    items: Sequence[Any],
    pipe: Connection,
    lifeline: int,
    held_end: int,
) -> None:
    os.close(held_end)
    _forget_unfinished_imports()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, _INTERRUPTS)
    threading.Thread(target=_exit_with_parent, args=(lifeline,), daemon=True).start()
    while True:
        item = items[pipe.recv()]
        try:
            with showing(silent):
                pipe.send((function(item), None))
        except Exception as error:
            pipe.send((None, error))


def _forget_unfinished_imports() -> None:
    """The parent's other threads are gone, and what they were importing would stay locked."""
    locks = getattr(sys.modules["importlib._bootstrap"], "_module_locks", {})
    for name, reference in list(locks.items()):
        if getattr(reference(), "owner", None) != threading.get_ident():
            locks.pop(name, None)
            if getattr(getattr(sys.modules.get(name), "__spec__", None), "_initializing", False):
                del sys.modules[name]


def _exit_with_parent(lifeline: int) -> None:
    os.read(lifeline, 1)
    os._exit(1)
