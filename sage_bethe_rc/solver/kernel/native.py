r"""
Load the extension, and choose among its builds
"""

from __future__ import annotations

import os
import warnings
from functools import cache
from importlib import import_module
from typing import Any

from ...errors import InputError, SlowPathWarning

SWITCH = "SAGE_BETHE_RC_KERNEL"


@cache
def extension(module: str = "kernel._native") -> Any:
    """Return one of the solver's compiled modules, or warn once and return ``None``."""
    try:
        return import_module(f"..{module}", __package__)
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


def in_use(length: int) -> bool:
    r"""
    Return whether the kernel is on and reaches chains of this length.

    EXAMPLES::

        sage: from sage_bethe_rc.solver import kernel
        sage: kernel.in_use(100)
        False
    """
    return name() is not None and length <= extension().MAX_LENGTH


def variant() -> int:
    """Return the number by which the extension knows the build in use."""
    return int(extension().VARIANTS.index(name()))
