r"""
Work on several cores

Workers are forked, so a script needs no ``__main__`` guard, and python-flint's
global precision is never shared between computations.

A process with several threads, such as a notebook's, is never forked: the child could wait for
ever for a lock that another thread held. Its workers come from the
:mod:`~sage_bethe_rc.spectrum.fork_server`, and are sent their work as pickles. So give
:func:`ordered_map` a function of a module, or a ``partial`` of one, and no lambda.
"""

from __future__ import annotations

import os
import pickle
import signal
import threading
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

from flint import ctx

from .._support.limits import checked_jobs
from .._support.machine import spare_files
from .._support.progress import showing, silent, tick
from ..errors import ComputationError

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

Item = TypeVar("Item")
Result = TypeVar("Result")

_FILES_PER_WORKER, _FILES_FOR_THE_WORK = 3, 32
#: Seconds between signs of life while the workers are busy.
_TICK = 0.5
#: Seconds in which a fork server that is running has forked a worker.
_FORK_SECONDS = 0.05
_INTERRUPTS = (signal.SIGINT, signal.SIGTERM)
#: The warnings of workers that have been shown.
_warned: dict[Any, Any] = {}


def ordered_map(
    function: Callable[[Item], Result], items: Sequence[Item], jobs: int | None = None
) -> Generator[Result, None, None]:
    r"""
    Yield ``function(item)`` for each item, in order, computed by ``jobs`` processes.

    Few results are held at a time, and the workers end as soon as the iterator is closed or
    this process dies. If this process has other threads, it computes a lambda, or any function
    of the user's, by itself.

    EXAMPLES::

        sage: from sage_bethe_rc.spectrum.workers import ordered_map
        sage: list(ordered_map(abs, range(-2, 3), jobs=2))
        [2, 1, 0, 1, 2]
    """
    workers = min(checked_jobs(jobs), len(items))
    if workers < 2 or _is_worker() or (workers := _with_files_for(workers)) < 2:
        yield from map(function, items)
    elif threading.active_count() == 1 and ctx.threads == 1:
        yield from _forked_map(function, items, workers)
    else:
        yield from _served_map(function, items, workers)


def _is_worker() -> bool:
    from multiprocessing import current_process

    return current_process().daemon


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
    """Fork the workers here. They inherit the items, and so are sent only their indices."""
    from multiprocessing import get_context

    processes = []

    def work(pipe: Connection, lifeline: Connection, held_end: Connection) -> None:
        held_end.close()
        _work(lambda index: function(items[index]), pipe, lifeline)

    def fork(*ends: Connection) -> None:
        process = get_context("fork").Process(target=work, args=ends, daemon=True)
        # Python swallows an interrupt that comes during a fork.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, _INTERRUPTS)
        try:
            process.start()
            processes.append(process)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    with ExitStack() as stack:
        try:
            yield from _results(_started(workers, fork, stack), range(len(items)))
        finally:
            for process in processes:
                process.kill()
            for process in processes:
                process.join()


def _served_map(
    function: Callable[[Item], Result], items: Sequence[Item], workers: int
) -> Iterator[Result]:
    """Have the fork server fork the workers, and compute here until they are there."""
    from multiprocessing.connection import wait

    from . import fork_server

    try:
        task, modules = fork_server.pickled(function)
    except (pickle.PicklingError, AttributeError, TypeError):
        yield from map(function, items)
        return

    def fork(pipe: Connection, lifeline: Connection, held_end: Connection) -> None:
        fork_server.fork({__name__, *modules}, pipe, lifeline)

    with ExitStack() as stack:
        patience = _FORK_SECONDS if fork_server.is_running() else 0
        pipes, done = _started(workers, fork, stack), 0
        while done < len(items) and not wait(pipes, 0 if done else patience):
            yield function(items[done])
            done += 1
        if done == len(items):
            return
        with _noticing_deaths():
            for pipe in pipes:
                pipe.recv()
                pipe.send(partial(_work_from_pickle, task, dict(os.environ)))
        for result, raised in _results(pipes, items[done:]):
            for message, file, line in raised:
                warnings.warn_explicit(message, type(message), file, line, registry=_warned)
            yield result


def _started(workers: int, fork: Callable[..., None], stack: ExitStack) -> list[Connection]:
    """Return a pipe to each of the workers that ``fork`` makes. They end with ``stack``."""
    from multiprocessing.connection import Pipe

    # Each worker has a pipe of its own. On the one queue that Python's pools share, a worker
    # that dies in the middle of a result leaves the reader waiting for ever.
    pipes = []
    try:
        lifeline, held_end = map(stack.enter_context, Pipe(duplex=False))
        for _ in range(workers):
            ours, theirs = Pipe()
            pipes.append(stack.enter_context(ours))
            with theirs:
                fork(theirs, lifeline, held_end)
    except OSError as error:
        raise ComputationError(
            f"cannot start {workers} processes ({error.strerror}): ask for fewer jobs"
        ) from None
    return pipes


def _results(pipes: list[Connection], items: Sequence[object]) -> Iterator[Any]:
    """Hand out the items, and yield what comes back, in order."""
    from multiprocessing.connection import wait

    idle, sent = list(pipes), 0
    busy: dict[Connection, int] = {}
    done: dict[int, tuple[object, Exception | None]] = {}
    for due in range(len(items)):
        with _noticing_deaths():
            while True:
                while idle and sent < min(len(items), due + 4 * len(pipes)):
                    idle[-1].send(items[sent])
                    busy[idle.pop()], sent = sent, sent + 1
                ready = wait(list(busy), 0 if due in done else _TICK)
                if not ready and due in done:
                    break
                tick()
                for pipe in [pipe for pipe in busy if pipe in ready]:
                    done[busy.pop(pipe)] = pipe.recv()
                    idle.append(pipe)
        result, error = done.pop(due)
        if error is not None:
            raise error
        yield result


@contextmanager
def _noticing_deaths() -> Iterator[None]:
    try:
        yield
    except (EOFError, OSError):
        raise ComputationError("a worker process died, perhaps for lack of memory") from None


def _work(function: Callable[[Any], object], pipe: Connection, lifeline: Connection) -> None:
    """Be a worker: answer each item with a result or an error, until the lifeline is closed."""

    def end_with_parent() -> None:
        lifeline.poll(None)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, _INTERRUPTS)
    threading.Thread(target=end_with_parent, daemon=True).start()
    while True:
        item = pipe.recv()
        try:
            with showing(silent):
                pipe.send((function(item), None))
        except Exception as error:
            pipe.send((None, error))


def _work_from_pickle(
    task: bytes, environment: dict[str, str], pipe: Connection, lifeline: Connection
) -> None:
    """Be a worker of the fork server. Warnings go back with the result, to the user's filters."""
    os.environ.clear()
    os.environ.update(environment)
    function = pickle.loads(task)

    def with_warnings(item: object) -> object:
        with warnings.catch_warnings(record=True, action="default") as raised:
            result = function(item)
        return result, [(w.message, w.filename, w.lineno) for w in raised]

    _work(with_warnings, pipe, lifeline)
