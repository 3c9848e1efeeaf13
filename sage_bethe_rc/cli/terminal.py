"""Where results and progress go."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import IO, TYPE_CHECKING

from .._support.progress import Advance
from ..errors import InputError, printable
from ..io.output import replacing

if TYPE_CHECKING:
    from tqdm import tqdm

Writer = Callable[[bytes | str], object]

#: Seconds before a bar appears.
_DELAY = 0.5
_bars: list[tqdm] = []
_stand_ins: list[IO[str]] = []


class ReaderLeftError(Exception):
    """Whoever read standard output has seen enough, as ``head`` does."""


def say(message: object) -> None:
    """Write one line to standard error; a file's name in it cannot steer the terminal."""
    remark(f"bethe-rc: {printable(str(message))}\n")


def remark(text: str) -> None:
    """Write to standard error. If nobody reads that, the work goes on all the same."""
    try:
        sys.stderr.write(text)
        sys.stderr.flush()
    except OSError:
        discard(sys.stderr)


def discard(stream: IO[str]) -> None:
    """Send a stream nowhere, or Python would flush it once more on its way out, and complain."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def stand_in_for_closed_streams() -> None:
    """Python gives ``None`` for a stream that was closed before it started."""
    for name, mode in ("stdin", "r"), ("stdout", "w"), ("stderr", "w"):
        if getattr(sys, name) is None:
            _stand_ins.append(open(os.devnull, mode))  # noqa: SIM115
            setattr(sys, name, _stand_ins[-1])


@contextmanager
def writer(path: str | None) -> Iterator[Writer]:
    """Give a function that writes to standard output, or to a file that appears only when whole."""
    if path is None or path == "-":
        if sys.stdout in _stand_ins:
            raise InputError("standard output is closed: name a file with --output")
        yield to_standard_output
        return
    with replacing(path) as file:
        yield lambda text: file.write(text.encode() if isinstance(text, str) else text)


@contextmanager
def progress_bar(total: int, doing: str) -> Iterator[Advance]:
    """Give a function that counts steps; a terminal shows the time left on long work."""
    if not sys.stderr.isatty():
        yield lambda count: None
        return
    from tqdm import tqdm

    # Without its monitor thread, since workers are forked.
    tqdm.monitor_interval = 0
    # Some terminals report no size, and tqdm would then draw nothing.
    columns = lines = 0
    with suppress(OSError):
        columns, lines = os.get_terminal_size(sys.stderr.fileno())
    counts = " {n}/{total}" * (total > 1)
    with tqdm(
        total=total,
        desc=doing,
        bar_format="{l_bar}{bar}|" + counts + " [{elapsed}<{remaining}]",
        delay=_DELAY,
        leave=False,
        # The time left comes from the mean rate so far, and the clock runs between steps too.
        smoothing=0,
        miniters=0,
        ncols=(columns or 80) - 1,
        nrows=lines or 24,
    ) as bar:
        _bars.append(bar)
        try:
            # Fractions may add up to a little more than the whole.
            yield lambda count: bar.update(min(count, total - bar.n))
        finally:
            # Bars of one position count as equal.
            _bars[:] = [other for other in _bars if other is not bar]


def refresh() -> None:
    """Draw the open bars again, if that is due."""
    for bar in _bars:
        bar.update(0)


def to_standard_output(text: bytes | str) -> None:
    """Write at once, so that a failure is known to be that of standard output."""
    shares_screen = bool(_bars) and sys.stdout.isatty()
    for bar in _bars if shares_screen else ():
        bar.clear()
    try:
        if isinstance(text, bytes) and hasattr(sys.stdout, "buffer"):
            sys.stdout.flush()
            sys.stdout.buffer.write(text)
        else:
            sys.stdout.write(text if isinstance(text, str) else text.decode())
        sys.stdout.flush()
    except OSError as error:
        discard(sys.stdout)
        if isinstance(error, BrokenPipeError):
            raise ReaderLeftError from None
        raise OSError(error.errno, error.strerror, "standard output") from None
