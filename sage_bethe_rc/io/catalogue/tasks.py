"""
Who solves the subtrees: this machine's cores, or the workers of a Dask scheduler

A worker is sent a prefix and answers with the bytes of a file, so it needs
no access to the catalogue's directory.
"""

from __future__ import annotations

import pickle
import re
import time
import warnings
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

from ... import __version__
from ...errors import ComputationError, InputError, MissingDependencyError
from ...model.sectors import Part
from ...spectrum.parts import solve_part
from .rows import draft_of

if TYPE_CHECKING:
    from distributed import Client, Future

CONNECT_SECONDS = 10
_ADDRESS = re.compile(r"((tcp|tls|ucxx?|wss?)://)?[^\s/]+:\d{1,5}")
# Enough to keep the workers busy; more would only gather results in their memory.
_TASKS_PER_THREAD, _SPARE_TASKS = 3, 16
_POLL_SECONDS = 0.1


def connected(address: str) -> Client:
    """Return a client of the scheduler at ``address``, or raise an ``InputError``."""
    try:
        dask = import_module("distributed")
    except ImportError as error:
        need = f"a scheduler needs distributed ({error})"
        raise MissingDependencyError.of(need, "cluster") from None
    # Given less, Dask would guess an address, or start a cluster of its own.
    if not isinstance(address, str) or not _ADDRESS.fullmatch(address.strip()):
        raise InputError(f"a scheduler has an address like tcp://HOST:8786, not {address!r}")
    try:
        return dask.Client(address.strip(), timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None


def solved_by(client: Client, parts: Sequence[Part]) -> Generator[tuple[Part, bytes], None, None]:
    """Yield each part with its draft, in the order that the workers finish them."""
    dask = import_module("distributed")
    try:
        for task in _finished_tasks(client, parts):
            yield task.result()
            task.release()
    except dask.KilledWorker:
        raise ComputationError(
            "several workers died on one subtree, perhaps for lack of memory or time"
        ) from None
    except (OSError, CancelledError) as error:
        raise ComputationError(f"the scheduler was lost, or dropped the work: {error}") from None
    except ImportError as error:
        raise ComputationError(
            f"every worker needs sage_bethe_rc[cluster] {__version__}: {error}"
        ) from None


def _finished_tasks(client: Client, parts: Sequence[Part]) -> Iterator[Future]:
    """Yield the future of each part once it is done, with few parts under way at a time."""
    waiting, has_warned = deque(parts), False
    running: list[Future] = []
    while waiting or running:
        # Asked each time, since a batch system's workers come and go.
        threads = sum(client.nthreads().values())
        if not threads and not has_warned:
            warnings.warn("the scheduler has no workers; waiting for some", stacklevel=2)
        has_warned = not threads
        while waiting and len(running) < _TASKS_PER_THREAD * threads + _SPARE_TASKS:
            running.append(_submitted(client, waiting.popleft()))
        finished = [task for task in running if task.done()]
        if not finished:
            time.sleep(_POLL_SECONDS)
        for task in finished:
            running.remove(task)
            yield task


def _submitted(client: Client, part: Part) -> Future:
    # A worker dies of a task that it cannot unpickle. Sealed inside one that it can,
    # a missing package comes back as an error.
    def subtree(sealed: bytes) -> object:
        return pickle.loads(sealed)()

    sealed = pickle.dumps(partial(_draft_on_worker, part, __version__))
    return client.submit(subtree, sealed, pure=False)


def drafted(part: Part) -> tuple[Part, bytes]:
    """Solve a part, and return it with its draft."""
    return part, draft_of(solve_part(part))


def _draft_on_worker(part: Part, version: str) -> tuple[Part, bytes]:
    if version != __version__:
        raise ImportError(f"a worker has version {__version__}")
    return drafted(part)
