r"""
The compiled kernel

It follows many paths at once in double-double arithmetic, and finds their roots and
quantum numbers. Whatever it cannot finish or decide is left to python-flint. Each call into C
does a bounded amount of work, so that Ctrl-C is answered between calls.

The environment variable ``SAGE_BETHE_RC_KERNEL`` turns it off (``0``), or picks one
of its builds (``avx512``, ``avx2``, ``portable``) in place of the fastest.
"""

from __future__ import annotations

import os
import warnings
from functools import cache
from importlib import import_module
from typing import Any

import numpy as np

from ...equations.numbers import Numbers
from ...errors import InputError, SlowPathWarning

SWITCH = "SAGE_BETHE_RC_KERNEL"


@cache
def extension() -> Any:
    """Return the compiled module, or warn once and return ``None``."""
    try:
        return import_module("._native", __package__)
    except ImportError as error:
        cause = f"does not load ({error}), so solving is far slower"
        if isinstance(error, ModuleNotFoundError):
            cause = (
                "is missing, so solving is far slower; install a C compiler and Python's "
                "headers, then install the package again"
            )
        warnings.warn(
            f"the compiled kernel of sage_bethe_rc {cause}",
            SlowPathWarning,
            stacklevel=2,
        )
        return None


def name() -> str | None:
    r"""
    Return the build of the kernel that is in use, or ``None``.

    EXAMPLES::

        sage: from sage_bethe_rc.solver import kernel
        sage: kernel.name() in ("avx512", "avx2", "portable", None)
        True
    """
    wanted = os.environ.get(SWITCH, "").strip().lower()
    if wanted in ("0", "off", "no", "false") or extension() is None:
        return None
    builds: list[str] = extension().VARIANTS
    if wanted in ("", "1", "on", "yes", "true"):
        return builds[0]
    if wanted not in builds:
        raise InputError(f"{SWITCH} must be 0, 1 or one of {', '.join(builds)}, not {wanted!r}")
    return wanted


def limit(constant: str) -> int:
    r"""
    Return one of the kernel's limits, or 0 if it is off.

    EXAMPLES::

        sage: from sage_bethe_rc.solver import kernel
        sage: kernel.limit("MAX_LENGTH") in (0, 54)
        True
    """
    return 0 if name() is None else int(getattr(extension(), constant))


def variant() -> int:
    """Return the number by which the extension knows the build in use."""
    return int(extension().VARIANTS.index(name()))


def outputs_of(numbers: Numbers) -> tuple[list[np.ndarray], list[np.ndarray]]:
    """Return the arrays of the roots and those of their phases, as the kernel takes them."""
    phases = numbers.phases
    roots = [np.ascontiguousarray(z).view(np.float64) for z in (phases.roots, numbers.roots_low)]
    facts = phases.singular.view(np.uint8), phases.twice_j, phases.mean_quarters, phases.order
    return roots, list(map(np.ascontiguousarray, facts))
