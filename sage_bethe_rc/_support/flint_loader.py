r"""
Load python-flint so that it calls its own copy of FLINT, whoever imports it

Sage makes its FLINT visible to every library that is loaded later. A python-flint wheel would
then mix that version with its own, and crash in large products. SymPy imports python-flint
before any code of this package runs, so ``setup.py`` installs a copy of this module that Python
runs as it starts. It must therefore stay quick, and import nothing of the package.
"""

import os
import sys
from collections.abc import Sequence
from importlib.machinery import ExtensionFileLoader, ModuleSpec, PathFinder
from types import ModuleType


class _OwnSymbolsFirst(ExtensionFileLoader):
    def create_module(self, spec: ModuleSpec) -> ModuleType:
        import ctypes

        flags = sys.getdlopenflags()
        # Only where it is needed, since the flag also bypasses a preloaded allocator.
        if hasattr(ctypes.CDLL(None), "fmpz_add"):
            sys.setdlopenflags(flags | os.RTLD_DEEPBIND)
        try:
            return super().create_module(spec)
        finally:
            sys.setdlopenflags(flags)


class _FlintFinder:
    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: object = None
    ) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path) if name.startswith("flint.") else None
        if spec is None or not isinstance(spec.loader, ExtensionFileLoader):
            return None
        spec.loader = _OwnSymbolsFirst(name, spec.loader.path)
        return spec


if hasattr(os, "RTLD_DEEPBIND"):
    sys.meta_path.insert(0, _FlintFinder())
