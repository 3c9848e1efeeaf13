"""What each release offered keeps working, and what the first stored opens."""

import hashlib
import inspect
import json
import subprocess
import sys
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

import pytest

import sage_bethe_rc
from sage_bethe_rc import BetheSolutions, Sector, check_conjecture, run_command
from sage_bethe_rc._support import aliases

from sage.misc.persist import loads

pytestmark = pytest.mark.filterwarnings("ignore:.*has moved:DeprecationWarning")

DATA = Path(__file__).parent / "data"
#: Each function and member that a release offered, with the names of the arguments.
INTERFACES = [json.loads((DATA / f"interface_v{n}.json").read_text()) for n in (1, 2)]


def offered(kind):
    return [
        pytest.param(key, value, id=f"v{number}-{key}")
        for number, interface in enumerate(INTERFACES, 1)
        for key, value in interface[kind].items()
    ]


@pytest.mark.parametrize("module, members", offered("names"))
def test_every_name_is_there_with_its_arguments(module, members):
    for name, arguments in members.items():
        thing = import_module(module)
        for part in name.split("."):
            thing = getattr(thing, "__dataclass_fields__", {}).get(part) or getattr(thing, part)
        if arguments is not None:
            found = inspect.signature(thing).parameters.values()
            # A new keyword moves no argument, though it stands before **options.
            names = [p.name for p in found if p.kind != p.KEYWORD_ONLY or p.name in arguments]
            assert names[: len(arguments)] == arguments, name


@pytest.mark.parametrize("command, flags", offered("flags"))
def test_every_flag_is_there(command, flags, capsys):
    with pytest.raises(SystemExit):
        run_command([command, "--help"])
    shown = capsys.readouterr().out.replace("[", " ").replace("]", " ").split()
    assert set(flags) <= set(shown)


def test_the_examples_that_named_inner_modules_still_run(tmp_path):
    roots_of = import_module("sage_bethe_rc.spectrum.state").roots_of
    word_of = import_module("sage_bethe_rc.solver.backward").word_of
    assert word_of(roots_of("121122111222", 64)) == "121122111222"
    old_sector = import_module("sage_bethe_rc.labels.sectors").Sector
    write = import_module("sage_bethe_rc.files.catalogue").write_catalogue
    assert write(old_sector.checked(6), tmp_path).solved == 20
    names = {}
    exec("from sage_bethe_rc.chain import *\nfrom sage_bethe_rc.conjecture import claims", names)
    assert names["hamiltonian"](4, 2).trace() == -8 and names["claims"].Verdict


@pytest.mark.parametrize("old", aliases.MODULES)
def test_an_alias_stands_only_for_a_module_that_is_gone(old):
    place = Path(sage_bethe_rc.__file__).parent.joinpath(*old.split("."))
    assert not place.with_suffix(".py").exists() and not (place / "__init__.py").exists()
    assert bool(dir(import_module(f"sage_bethe_rc.{old}"))) == bool(aliases.MODULES[old])


def test_an_old_import_warns_and_an_old_pickle_does_not():
    def warnings_of(code):
        done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stderr

    assert "has moved" in warnings_of("from sage_bethe_rc.labels.kkr import word_of_rigged")
    stored = b"csage_bethe_rc.roots.level_roots\nLevelRoots\n."
    code = f"import pickle, warnings; warnings.simplefilter('default'); pickle.loads({stored})"
    assert "has moved" not in warnings_of(code)


@pytest.mark.skipif(not find_spec("numpy._core"), reason="this numpy reads no arrays of numpy 2")
def test_pickled_results_open_whole():
    stored = loads((DATA / "results_v1.sobj").read_bytes())
    report, fresh = stored["report"], check_conjecture(9, certify=True)
    assert report.as_dict() == fresh.as_dict() and repr(report) == repr(fresh)
    assert report.counterexamples()[0].solution().word() == "111122112"
    assert sage_bethe_rc.quantum_numbers_are_odd(stored["evidence"]).tested == 70
    assert stored["string"] == BetheSolutions(9).from_word("111122112").strings()[1]
    assert stored["certificate"] == BetheSolutions(6, 3).certify()
    assert stored["sector"] == Sector.checked(12, configuration=[3, 2, 1])
    assert stored["verdict"].kind == "not a solution" and "1-string" in repr(stored["working"])


@pytest.mark.parametrize("form", ["jsonl", "csv"])
def test_stored_records_are_written_alike_and_read_back(form, capsys):
    stored = DATA / f"records_v1.{form}"
    assert run_command(["solve", "6", "--format", form]) == 0
    assert capsys.readouterr().out == stored.read_text()
    assert run_command(["identify", str(stored), "--format", "jsonl"]) == 0
    found = [json.loads(line)["word"] for line in capsys.readouterr().out.splitlines()]
    assert found == list(Sector(6).words())


@pytest.mark.parametrize("line", (DATA / "solve_16_v1.sha256").read_text().splitlines())
def test_sixteen_sites_keep_their_bytes(line, tmp_path):
    checksum, form = line.split()
    assert run_command(["solve", "16", "--format", form, "--output", str(tmp_path / "out")]) == 0
    assert hashlib.sha256((tmp_path / "out").read_bytes()).hexdigest() == checksum
