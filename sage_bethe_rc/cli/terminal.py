"""Where results and progress go."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from ..errors import printable
from ..formats.output import replacing
from ..progress import Advance

Writer = Callable[[bytes | str], None]


def say(message: object) -> None:
    """Write one line to standard error; a file's name in it cannot steer the terminal."""
    print(f"bethe-rc: {printable(str(message))}", file=sys.stderr)


@contextmanager
def writer(path: str | None) -> Iterator[Writer]:
    """Give a function that writes to standard output, or to a file that appears only when whole."""
    if path is None or path == "-":
        yield _to_standard_output
        return
    with replacing(path) as file:

        def to_file(text: bytes | str) -> None:
            file.write(text.encode() if isinstance(text, str) else text)

        yield to_file


@contextmanager
def progress_bar(total: int, doing: str) -> Iterator[Advance]:
    """Give a function that counts solutions; a terminal shows the time left on long work."""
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
    size = {"ncols": (columns or 80) - 1, "nrows": lines or 24}
    with tqdm(total=total, desc=doing, unit=" solutions", delay=0.5, leave=False, **size) as bar:
        yield bar.update


def _to_standard_output(text: bytes | str) -> None:
    if isinstance(text, bytes) and hasattr(sys.stdout, "buffer"):
        sys.stdout.flush()
        sys.stdout.buffer.write(text)
    else:
        sys.stdout.write(text if isinstance(text, str) else text.decode())
