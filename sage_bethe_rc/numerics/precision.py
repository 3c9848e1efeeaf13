r"""
python-flint's working precision

It is one number for the whole process, so threads take turns: whoever sets it, or touches
solutions that are kept between calls, holds :data:`one_at_a_time`.

EXAMPLES::

    sage: from sage_bethe_rc.numerics.precision import working_at
    sage: from flint import arb
    sage: with working_at(200r):
    ....:     arb(2r).sqrt().rel_accuracy_bits() > 190
    True
"""

from __future__ import annotations

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from flint import ctx

one_at_a_time = threading.RLock()
_threads_at_forks: list[int] = []


@contextmanager
def working_at(bits: int) -> Iterator[None]:
    """Compute with ``bits`` bits inside the block, and then with as many as before."""
    with one_at_a_time:
        before = ctx.prec
        try:
            ctx.prec = bits
            yield
        finally:
            ctx.prec = before


def _before_fork() -> None:
    """A child has one thread: it would wait for ever for a lock's holder, or for FLINT's pool."""
    one_at_a_time.acquire()
    _threads_at_forks.append(ctx.threads)
    if ctx.threads > 1:
        ctx.threads = 1


def _after_fork_in_parent() -> None:
    if (threads := _threads_at_forks.pop()) > 1:
        ctx.threads = threads
    one_at_a_time.release()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_before_fork,
        after_in_parent=_after_fork_in_parent,
        after_in_child=one_at_a_time.release,
    )
