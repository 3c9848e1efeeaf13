"""A method refuses other chains than that of spins 1/2, unless it is known to serve them."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from inspect import getsource, isfunction
from typing import Any, TypeVar

Class = TypeVar("Class", bound=type)


def plain_only_but(*shared: str) -> Callable[[Class], Class]:
    """Guard each public method of ours that is not ``shared``; instances must have a ``_chain``."""

    def guarded(cls: Class) -> Class:
        ours = [base for base in cls.__mro__ if base.__module__.startswith(__package__)]
        methods = {name: value for base in reversed(ours) for name, value in vars(base).items()}
        for name, method in methods.items():
            if isfunction(method) and not name.startswith("_") and name not in shared:
                setattr(cls, name, _refusing(method))
        return cls

    return guarded


def _refusing(method: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(method)
    def refusing(self: Any, *arguments: Any, **keywords: Any) -> Any:
        self._chain.require_plain(f"{method.__name__}()")
        return method(self, *arguments, **keywords)

    # Sage's ?? shows this in place of the wrapper.
    refusing._sage_src_ = lambda: getsource(method)  # type: ignore[attr-defined]
    return refusing
