"""What ``?`` shows, against the arguments that Python itself finds in the source."""

import inspect

import pytest

import sage_bethe_rc
import sage_bethe_rc.algebra
from sage_bethe_rc import BetheSolutions

from sage.misc.sageinspect import sage_getargspec


def public_functions():
    for package in sage_bethe_rc, sage_bethe_rc.algebra:
        for name in package.__all__:
            thing = getattr(package, name)
            members = inspect.getmembers_static(thing) if inspect.isclass(thing) else []
            for label, function in [(name, thing), *members]:
                is_ours = inspect.isfunction(function) and "sage_bethe_rc" in function.__module__
                if is_ours and not label.startswith("_"):
                    yield function


def test_sage_finds_the_arguments_and_defaults_of_every_public_function():
    functions = list(public_functions())
    assert sage_bethe_rc.check_conjecture in functions and BetheSolutions.from_roots in functions
    for function in functions:
        assert sage_getargspec(function)[:6] == inspect.getfullargspec(function)[:6], function


def test_the_parent_shows_its_constructor_and_an_instance_its_own_call():
    true = inspect.getfullargspec(BetheSolutions.__classcall_private__)
    shown = sage_getargspec(BetheSolutions)
    assert shown.args == true.args[1:] and shown[3:6] == true[3:6]
    assert list(inspect.signature(BetheSolutions).parameters) == shown.args + shown.kwonlyargs
    solutions = BetheSolutions(4)
    assert "length" not in sage_getargspec(solutions.__call__).args
    with pytest.raises(AttributeError):
        solutions.__signature__  # noqa: B018
    assert solutions("1212").word() == "1212"
