r"""
Make ``?`` show the arguments that a public name really takes

Sage's inspection reads keyword-only arguments as positional, which shifts the defaults, and
gives a class the signature with which its instances are called.

EXAMPLES::

    sage: from sage.misc.sageinspect import sage_getargspec
    sage: from sage_bethe_rc import BetheSolutions, check_conjecture
    sage: sage_getargspec(BetheSolutions).args[:2]
    ['length', 'magnons']
    sage: "stage" in sage_getargspec(check_conjecture).kwonlyargs
    True
"""

from __future__ import annotations

import inspect
from functools import partial
from typing import Any


class _OnClassOnly:
    """An attribute of a class, in whose place instances find what they inherit."""

    def __init__(self, owner: type, name: str, value: Any) -> None:
        self._owner, self._name, self._value = owner, name, value

    def __get__(self, instance: Any, kind: type | None = None) -> Any:
        if instance is None:
            return self._value
        return getattr(super(self._owner, instance), self._name)


def show_true_signatures(thing: Any) -> None:
    """Tell Sage the signature of a function, or of a class, its methods and its elements'."""
    if inspect.isfunction(thing):
        _tell_sage(thing)
    elif inspect.isclass(thing):
        own = [base for base in thing.__mro__ if base.__module__.startswith("sage_bethe_rc.")]
        for base in own:
            for name, member in vars(base).items():
                if name == "Element" or (inspect.isfunction(member) and name[0] != "_"):
                    show_true_signatures(member)
        if "__classcall_private__" in vars(thing):
            _show_constructor(thing)


def _tell_sage(function: Any) -> None:
    function._sage_argspec_ = lambda: inspect.getfullargspec(function)._replace(annotations={})


def _show_constructor(parent: Any) -> None:
    construct: Any = partial(parent.__classcall_private__, parent)
    _tell_sage(construct)
    arguments = inspect.signature(construct).parameters.values()
    signature = inspect.Signature([each.replace(annotation=each.empty) for each in arguments])
    # Sage looks at the first of these, and Python's own inspection at the second.
    for name, value in ("__call__", construct), ("__signature__", signature):
        setattr(parent, name, _OnClassOnly(parent, name, value))
