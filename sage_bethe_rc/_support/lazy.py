r"""
Names that a package imports on first use

The command line and its workers start without Sage, so no ``__init__`` may import it.
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from importlib import import_module
from typing import Any


def lazy_exports(
    package: str, modules: dict[str, str]
) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    r"""
    Return ``__getattr__`` and ``__dir__`` for a package, given the module of each name.

    A thing that has another name in its module is given as ``module:name``.

    EXAMPLES::

        sage: from sage_bethe_rc._support.lazy import lazy_exports
        sage: find, names = lazy_exports("sage_bethe_rc", {"Chain": "model.chain"})
        sage: find("Chain")(4).flip("1211"), "Chain" in names()
        ('1112', True)
    """

    def find(name: str) -> Any:
        if name not in modules:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        module, _, own_name = modules[name].partition(":")
        return getattr(import_module(f".{module}", package), own_name or name)

    def names() -> list[str]:
        return sorted({*vars(sys.modules[package]), *modules})

    return find, names
