"""The optional packages that catalogues need."""

from __future__ import annotations

from functools import cache
from importlib import import_module
from typing import Any

from ...errors import MissingDependencyError


@cache
def arrow() -> Any:
    """Return ``pyarrow``, with ``pyarrow.parquet`` loaded."""
    _imported("pyarrow.parquet", "a catalogue", "catalogue")
    return import_module("pyarrow")


def distributed() -> Any:
    """Return Dask's ``distributed``."""
    return _imported("distributed", "a scheduler", "cluster")


def _imported(module: str, purpose: str, extra: str) -> Any:
    try:
        return import_module(module)
    except ImportError as error:
        need = f"{purpose} needs {module.partition('.')[0]} ({error})"
        raise MissingDependencyError.of(need, extra) from None
