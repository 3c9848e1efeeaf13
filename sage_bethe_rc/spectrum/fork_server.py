r"""
A fresh interpreter that forks workers for a process with threads

It is started on first use, and ends with that process. Unlike the one of ``multiprocessing`` it
never imports ``__main__``, so a script needs no guard.

EXAMPLES::

    sage: from multiprocessing import Pipe
    sage: from multiprocessing.connection import Connection
    sage: from sage_bethe_rc.spectrum import fork_server
    sage: ours, theirs = Pipe()
    sage: fork_server.fork(set(), theirs)
    sage: ours.recv(), fork_server.is_running()
    ('ready', True)
    sage: ours.send(Connection.close)
"""

from __future__ import annotations

import atexit
import io
import os
import pickle
import signal
import socket
import subprocess
import sys
import threading
from importlib import import_module
from multiprocessing import current_process
from multiprocessing.connection import Connection
from pathlib import Path
from types import MethodType
from typing import Any

_REQUEST_BYTES, _MOST_PIPES = 2048, 2
_SCRIPT = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"

_lock = threading.Lock()
_process: subprocess.Popen[bytes] | None = None
_requests: socket.socket


def pickled(function: object) -> tuple[bytes, set[str]]:
    """
    Return a function's pickle, and the modules that the server should import for it.

    One of the user's is a ``PicklingError``: the server would import it anew, without its state.
    """
    # It is imported on first use, and each worker would do that again.
    modules = {"pyarrow.parquet"} & sys.modules.keys()

    class Pickler(pickle.Pickler):
        def reducer_override(self, thing: object) -> Any:
            if isinstance(thing, MethodType):
                # Python's own way, in place of Sage's, which would have the server import Sage.
                return thing.__reduce__()
            if callable(thing) and (module := getattr(thing, "__module__", None)):
                if module.startswith("sage_bethe_rc."):
                    modules.add(module)
                elif module.partition(".")[0] not in ("numpy", *sys.stdlib_module_names):
                    raise pickle.PicklingError(f"{module} is not of this package")
            return NotImplemented

    Pickler(file := io.BytesIO()).dump(function)
    return file.getvalue(), modules


def is_running() -> bool:
    """Return whether the server has been started, and is still there."""
    return _process is not None and _process.poll() is None


def fork(modules: set[str], *pipes: Connection) -> None:
    """
    Ask for a process that has imported ``modules`` and holds ``pipes``, without waiting for it.

    On the first pipe it says that it is ready, and is sent a function to call with the pipes.
    """
    request = " ".join(modules).encode().ljust(_REQUEST_BYTES)
    with _lock:
        if not is_running():
            _start()
        socket.send_fds(_requests, [request], [pipe.fileno() for pipe in pipes])


def serve() -> None:
    """Be the server: fork a process for each request on standard input."""
    # As the workers of multiprocessing are, so that ours know not to fork again.
    current_process().daemon = True
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    requests = socket.socket(fileno=0)
    requests.setblocking(True)
    while True:
        modules, descriptors, *_ = socket.recv_fds(requests, _REQUEST_BYTES, _MOST_PIPES)
        if not modules:
            return
        for module in modules.decode().split():
            import_module(module)
        pipes: list[Connection] = list(map(Connection, descriptors))
        if os.fork() == 0:
            try:
                requests.close()
                pipes[0].send("ready")
                pipes[0].recv()(*pipes)
            finally:
                os._exit(1)
        for pipe in pipes:
            pipe.close()


def _start() -> None:
    global _process, _requests
    _stop()
    # The package may have been found in a working directory that has since changed.
    home = str(Path(__file__).parents[2])
    path = sys.path if home in sys.path else [home, *sys.path]
    _requests, theirs = socket.socketpair()
    with theirs:
        # In a session of its own, it is not sent the user's Ctrl-C.
        command = [sys.executable, "-c", _SCRIPT, *map(str, path)]
        _process = subprocess.Popen(command, stdin=theirs.fileno(), start_new_session=True)


@atexit.register
def _stop() -> None:
    if _process is not None:
        _requests.close()
        _process.kill()
        _process.wait()


def _leave_to_parent() -> None:
    global _lock, _process
    if _process is not None:
        _requests.close()
    _lock, _process = threading.Lock(), None


os.register_at_fork(after_in_child=_leave_to_parent)
