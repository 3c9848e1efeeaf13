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
from typing import NamedTuple

from ..errors import CertificationError, MissingDependencyError
from . import flint_loader  # noqa: F401
from .wording import version_numbers

#: In 0.8, ``arb.neg(exact=True)`` returns its argument, and proofs would prove what is false.
OLDEST_VERSION = (0, 9)

_MIXED = "python-flint was imported after Sage and mixes two versions of FLINT"
_ADVICE = "restart, and import sage_bethe_rc before flint and sympy"


class _Region(NamedTuple):
    """A piece of a library in memory."""

    addresses: range
    permissions: str
    path: str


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
    """Return whether the loader gave python-flint the address of a function of another FLINT."""
    extension = str(import_module("flint.types.fmpz").__file__)
    own_function = ctypes.cast(ctypes.CDLL(extension).fmpz_add, ctypes.c_void_p).value
    regions = _regions()
    own = {region.path for region in regions if own_function in region.addresses}
    foreign = [
        region.addresses
        for region in regions
        if re.search(r"/lib(flint|arb)\b[^/]*$", region.path) and region.path not in own
    ]
    package = str(Path(extension).resolve().parents[1]) + os.sep
    return any(
        _points_into(region.addresses, foreign)
        for region in (regions if foreign else ())
        if region.permissions in ("r--p", "rw-p")
        and (region.path in own or region.path.startswith(package))
    )


def _regions() -> list[_Region]:
    """Return the mapped files, on Linux; elsewhere each library keeps to its own names."""
    try:
        lines = Path("/proc/self/maps").read_text(errors="surrogateescape").splitlines()
    except OSError:
        return []
    found = (re.fullmatch(r"(\w+)-(\w+) (\S+) \S+ \S+ \S+ +(/.*)", line) for line in lines)
    return [_Region(range(int(m[1], 16), int(m[2], 16)), m[3], m[4]) for m in found if m]


def _points_into(addresses: range, targets: list[range]) -> bool:
    import numpy as np

    pointers = np.frombuffer(ctypes.string_at(addresses.start, len(addresses)), np.uintp)
    return any(((target.start <= pointers) & (pointers < target.stop)).any() for target in targets)


def _check_version() -> None:
    version = import_module("flint").__version__
    if version_numbers(version) < OLDEST_VERSION:
        oldest = ".".join(map(str, OLDEST_VERSION))
        raise MissingDependencyError(
            f"sage_bethe_rc needs python-flint {oldest} or later, and {version} gives wrong "
            f"results: pip install 'python-flint>={oldest}'"
        )


_check_version()
