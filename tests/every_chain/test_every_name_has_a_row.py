"""The guard: a public name, a command or a format without a row fails here."""

import inspect
import re
from importlib import import_module
from pathlib import Path

import pytest

import sage_bethe_rc
import sage_bethe_rc.algebra

TAKE_NO_CHAIN = {
    *("InputError", "TooLargeError", "MissingDependencyError", "MissingDependencyError.of"),
    *("ComputationError", "PrecisionError", "SolveError", "CertificationError", "RuleError"),
    *("RuleWarning", "SlowPathWarning"),
    *("paper_arctan", "crossing_table", "phase_shift", "quantum_number_jump"),
    "algebra.r_matrix",
}


def rows():
    for path in sorted(Path(__file__).parent.glob("test_*.py")):
        yield from (f for f in vars(import_module(path.stem)).values() if is_row(f))


def is_row(thing):
    return inspect.isfunction(thing) and hasattr(thing, "names")


def body_of(row):
    """Return the source without the decorator, which has every name in it."""
    return inspect.getsource(row).split("\ndef ", 1)[1]


def public_names():
    for prefix, package in ("", sage_bethe_rc), ("algebra.", sage_bethe_rc.algebra):
        for name in package.__all__:
            yield prefix + name
            for base in getattr(getattr(package, name), "__mro__", ()):
                if base.__module__.startswith("sage_bethe_rc"):
                    members = [*vars(base), *vars(base).get("__annotations__", ())]
                    yield from (f"{prefix}{name}.{m}" for m in members if not m.startswith("_"))


def commands_and_formats(capsys):
    def help_of(*command):
        with pytest.raises(SystemExit):
            sage_bethe_rc.run_command([*command, "--help"])
        return capsys.readouterr().out

    for command in re.findall(r"^    ([a-z]+)\b", help_of(), re.MULTILINE):
        text = help_of(command)
        yield f"bethe-rc {command}"
        # The atlas takes its format from the name of the file.
        listed = re.search(r"--format \{(.*?)\}|a name that ends in (.*)", text)
        for form in (
            re.findall(r"\w+", (listed[1] or listed[2]).replace(" or ", " ")) if listed else ()
        ):
            yield f"bethe-rc {command} as {form}"


def test_each_has_a_row_or_takes_no_chain(capsys):
    offered = {*public_names(), *commands_and_formats(capsys)}
    crossed = {name for row in rows() for name in row.names}
    assert sorted(offered - crossed - TAKE_NO_CHAIN) == [], "these have no row"
    assert sorted((crossed | TAKE_NO_CHAIN) - offered) == [], "these are not offered"
    assert sorted(crossed & TAKE_NO_CHAIN) == []


def test_a_row_uses_the_members_that_it_stands_for():
    unused = [
        name
        for row in rows()
        for name in row.names
        if "." in name and not re.search(rf"\.{name.split('.')[-1]}\b", body_of(row))
    ]
    assert unused == []
