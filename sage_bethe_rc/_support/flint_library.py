r"""
Check that python-flint is recent enough, and calls its own copy of FLINT

:mod:`sage_bethe_rc._support.flint_loader` sees to the latter, unless it came too late: when the package
is used without being installed, or was installed after this process had started.

EXAMPLES::

    sage: from sage_bethe_rc._support.flint_library import warn_if_mixed
    sage: warn_if_mixed()
    sage: from flint import arb, arb_mat
    sage: large = arb_mat(90r, 90r, [arb(k).sqrt() for k in range(8100r)])
    sage: (large * large).trace().overlaps(sum(large[i, j] * large[j, i]
    ....:     for i in range(90r) for j in range(90r)))
    True
"""

from __future__ import annotations

import ctypes
import os
import re
import warnings
from functools import cache
from importlib import import_module
from pathlib import Path

from ..errors import CertificationError, MissingDependencyError
from . import flint_loader  # noqa: F401
from .wording import version_numbers

#: In 0.8, ``arb.neg(exact=True)`` returns its argument, and proofs would prove what is false.
OLDEST_VERSION = (0, 9)

_MIXED = "python-flint was imported after Sage and mixes two versions of FLINT"
_ADVICE = "restart, and import sage_bethe_rc before flint and sympy"


def warn_if_mixed() -> None:
    """Warn if python-flint calls a FLINT that is not its own."""
    if is_mixed():
        message = f"{_MIXED}, so results cannot be trusted: {_ADVICE}"
        warnings.warn(message, RuntimeWarning, stacklevel=2)


def refuse_if_mixed() -> None:
    """Raise a ``CertificationError`` if python-flint calls a FLINT that is not its own."""
    if is_mixed():
        raise CertificationError(f"{_MIXED}, so nothing can be proved: {_ADVICE}")


@cache
def is_mixed() -> bool:
    """Return whether python-flint was given the address of a function of another FLINT."""
    extension = os.path.realpath(str(import_module("flint.types.fmpz").__file__))
    own, visible = (
        ctypes.cast(getattr(ctypes.CDLL(library), "fmpz_add", 0), ctypes.c_void_p)
        for library in (extension, None)
    )
    if visible.value in (None, own.value):
        return False
    # Sage's may have become visible only after python-flint had been given its own.
    return any(bytes(visible) in data for data in _data_of(extension))


def _data_of(library: str) -> list[bytes]:
    """Return a library's data in memory, on Linux; elsewhere each keeps to its own names."""
    try:
        maps = Path("/proc/self/maps").read_text(errors="surrogateescape")
    except OSError:
        return []
    regions = re.findall(rf"(?m)^(\w+)-(\w+) r[-w]-p .* {re.escape(library)}$", maps)
    return [ctypes.string_at(int(a, 16), int(b, 16) - int(a, 16)) for a, b in regions]


def _check_version() -> None:
    version = import_module("flint").__version__
    if version_numbers(version) < OLDEST_VERSION:
        oldest = ".".join(map(str, OLDEST_VERSION))
        raise MissingDependencyError(
            f"sage_bethe_rc needs python-flint {oldest} or later, and {version} gives wrong "
            f"results: pip install 'python-flint>={oldest}'"
        )


_check_version()
