r"""
Progress of long work

Work of any layer opens a :func:`stage` and counts in it. Whoever started the work decides,
with :func:`showing`, what becomes of the counts.

EXAMPLES::

    sage: from contextlib import nullcontext
    sage: from sage_bethe_rc._support.progress import showing, stage
    sage: with showing(lambda total, doing: nullcontext(print)), stage(5, "solving") as advance:
    ....:     advance(2)
    2
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from contextvars import ContextVar

#: Told how many more steps are done.
Advance = Callable[[float], object]
#: Told what share of the work is done, from 0 to 1.
Report = Callable[[float], None]
#: Told the number of steps and what is being done, it opens a counter.
Display = Callable[[int, str], AbstractContextManager[Advance | None]]

#: Work on a single solution is shown once it has lasted so many seconds.
PATIENCE = 0.5


def silent(total: int, doing: str) -> AbstractContextManager[None]:
    """Show nothing."""
    return nullcontext()


_display: ContextVar[Display] = ContextVar("display", default=silent)
_refresh: ContextVar[Callable[[], None] | None] = ContextVar("refresh", default=None)


@contextmanager
def showing(display: Display | None, refresh: Callable[[], None] | None = None) -> Iterator[None]:
    """
    Give the stages of this thread inside the block to ``display``, if there is one.

    A live display comes with ``refresh``, which each :func:`tick` calls. Only such a one is
    shown the work on single solutions.
    """
    if display is None:
        yield
        return
    tokens = _display.set(display), _refresh.set(refresh)
    try:
        yield
    finally:
        _display.reset(tokens[0])
        _refresh.reset(tokens[1])


def tick() -> None:
    """Say that the work goes on, though no step is finished."""
    if refresh := _refresh.get():
        refresh()


@contextmanager
def stage(total: int, doing: str) -> Iterator[Advance]:
    """Give a function that counts towards ``total`` steps; work without a name is not shown."""
    with (_display.get() if doing else silent)(total, doing) as advance:
        yield advance or (lambda count: None)


def unreported(share: float) -> None:
    """Stand in for a report that nobody wants."""


@contextmanager
def stage_if_slow(doing: str) -> Iterator[Report]:
    """
    Give a function that reports on work that is mostly over at once.

    If it lasts, what is left of it becomes a stage of one step, which advances by fractions.
    A :func:`tick` from inside the work is enough to show it.
    """
    if (refresh := _refresh.get()) is None:
        yield unreported
        return
    start, advance, left, done = time.monotonic(), None, 1.0, 0.0

    def report(share: float = 0) -> None:
        nonlocal advance, left, done
        refresh()
        share = min(max(share, done), 1)
        if advance is not None:
            advance((share - done) / left)
        elif time.monotonic() - start >= PATIENCE and share < 1:
            advance, left = opened.enter_context(stage(1, doing)), 1 - share
        done = share

    with ExitStack() as opened, showing(_display.get(), report):
        yield report
