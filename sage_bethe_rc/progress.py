r"""
Progress of long work

Work of any layer opens a :func:`stage` and counts in it. Whoever started the work decides,
with :func:`showing`, what becomes of the counts.

EXAMPLES::

    sage: from contextlib import nullcontext
    sage: from sage_bethe_rc.progress import showing, stage
    sage: with showing(lambda total, doing: nullcontext(print)), stage(5, "solving") as advance:
    ....:     advance(2)
    2
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar

#: Told how many more steps are done.
Advance = Callable[[int], object]
#: Told the number of steps and what is being done, it opens a counter.
Display = Callable[[int, str], AbstractContextManager[Advance | None]]


def silent(total: int, doing: str) -> AbstractContextManager[None]:
    """Show nothing."""
    return nullcontext()


_display: ContextVar[Display] = ContextVar("display", default=silent)


@contextmanager
def showing(display: Display | None) -> Iterator[None]:
    """Give the stages of this thread inside the block to ``display``, if there is one."""
    token = _display.set(display or _display.get())
    try:
        yield
    finally:
        _display.reset(token)


@contextmanager
def stage(total: int, doing: str) -> Iterator[Advance]:
    """Give a function that counts towards ``total`` steps; work without a name is not shown."""
    with (_display.get() if doing else silent)(total, doing) as advance:
        yield advance or (lambda count: None)
