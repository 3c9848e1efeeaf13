"""The public line, and names that mean one thing. import-linter holds the layers."""

import ast
import inspect
import re
from collections import Counter
from pathlib import Path

import sage_bethe_rc
import sage_bethe_rc.algebra
from sage_bethe_rc import Chain

PACKAGE = Path(sage_bethe_rc.__file__).parent
SOURCES = list(PACKAGE.rglob("*.py"))


def repeated(names):
    return [name for name, count in Counter(names).items() if count > 1]


def public_docstrings():
    for package in sage_bethe_rc, sage_bethe_rc.algebra:
        for name in package.__all__:
            thing = getattr(package, name)
            yield name, thing.__doc__
            for base in thing.__mro__ if inspect.isclass(thing) else ():
                for method, value in vars(base).items():
                    if base.__module__.startswith("sage_bethe_rc") and not method.startswith("_"):
                        yield f"{name}.{method}", value.__doc__ if callable(value) else ""


def test_no_file_name_occurs_twice_outside_the_commands():
    names = [path.name for path in SOURCES if path.parent.name != "cli"]
    assert repeated(names) == ["__init__.py"]


def test_no_two_classes_share_a_name():
    nodes = [node for path in SOURCES for node in ast.parse(path.read_text()).body]
    names = [node.name for node in nodes if isinstance(node, ast.ClassDef)]
    assert repeated(name for name in names if not name.startswith("_")) == []


def test_the_manual_shows_only_public_names_and_sages_numbers():
    root = Path(__file__).parents[1]
    pages = [root / "README.rst", *root.glob("doc/*.rst"), *root.glob("doc/*.py")]
    texts = [(page.name, page.read_text()) for page in pages if page.name != "contributing.rst"]
    inner = re.compile(r"(from|import|::) sage_bethe_rc\.(?!algebra[ \n]|sage_library )|\b\d+j?r\b")
    assert [name for name, text in [*texts, *public_docstrings()] if inner.search(text or "")] == []


def files_with(pattern):
    code = {path: re.sub(r"(?m)^ *(sage|\.\.\.\.):.*", "", path.read_text()) for path in SOURCES}
    return {str(path.relative_to(PACKAGE)) for path in code if re.search(pattern, code[path])}


def test_only_the_two_tables_ask_for_spin_one_half():
    assert files_with(r"\.is_spin_half") == {
        "model/chain.py",
        "model/features.py",
        "solver/routes.py",
    }
    assert files_with(r"\.(is_plain|require_plain|require_uniform)\b") == set()
    assert Chain.__subclasses__() == []


def test_the_guide_names_files_that_exist():
    root = Path(__file__).parents[1]
    names = re.findall(r"``([\w/]+/(?:\w+\.\w+)?)``", (root / "doc/contributing.rst").read_text())
    assert len(names) > 40
    assert [
        name for name in names if not ((PACKAGE / name).exists() or (root / name).exists())
    ] == []
