"""Runs that are cut off, damaged files, failed checks, and directories that are refused."""

import errno
import os
import re
import resource
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from itertools import count

import pytest

from sage_bethe_rc.cli import main
from sage_bethe_rc.errors import InputError, SolveError
from sage_bethe_rc.io.catalogue import Catalogue, write_catalogue, writer
from sage_bethe_rc.io.catalogue import tasks as workers
from sage_bethe_rc.io.catalogue.directory import SCRATCH, Files
from sage_bethe_rc.model.sectors import Sector
from sage_bethe_rc.model.words import as_words
from sage_bethe_rc.spectrum import census
from sage_bethe_rc.spectrum.parts import solve_part

pq = pytest.importorskip("pyarrow.parquet")

SIX, TWELVE = Sector.checked(6), Sector.checked(12)


def contents(directory):
    return {
        str(path.relative_to(directory)): path.read_bytes()
        for path in directory.rglob("*")
        if path.is_file()
    }


def times(directory):
    return {path: path.stat().st_mtime_ns for path in [directory, *directory.rglob("*")]}


def write_six(directory, **options):
    return write_catalogue(SIX, directory, jobs=1, part_size=8, **options)


@pytest.fixture(scope="module")
def clean_six(tmp_path_factory):
    directory = tmp_path_factory.mktemp("six")
    write_six(directory)
    return directory


@pytest.fixture
def six(clean_six, tmp_path):
    return shutil.copytree(clean_six, tmp_path / "six")


@pytest.fixture(scope="module")
def clean_twelve(tmp_path_factory):
    directory = tmp_path_factory.mktemp("twelve")
    write_catalogue(TWELVE, directory, jobs=1)
    return contents(directory)


# The command, but it stops for good after it has stored two files in the stage `argv[1]`.
STALLING = """
import contextlib, sys, time
from sage_bethe_rc.cli import main, terminal
stage, calls = sys.argv.pop(1), []
def stall(count):
    calls.append(count)
    if len(calls) == 2:
        print("stalled", flush=True)
        time.sleep(60)
terminal.progress_bar = lambda total, doing: contextlib.nullcontext(stall if doing == stage else int)
sys.exit(main())
"""


@contextmanager
def stalled(stage, directory):
    command = [sys.executable, "-c", STALLING, stage, "catalogue", "12", directory, "--jobs", "2"]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            assert process.stdout.readline() == "stalled\n"
            yield process
        finally:
            process.kill()


@pytest.mark.parametrize("stage", ["solving", "writing"])
@pytest.mark.parametrize("signal_number", [signal.SIGINT, signal.SIGKILL])
def test_resume_after_a_signal(stage, signal_number, tmp_path, clean_twelve):
    with stalled(stage, tmp_path) as process:
        process.send_signal(signal_number)
        # The pipes close only when the workers have gone too.
        errors = process.communicate(timeout=30)[1]
    if signal_number == signal.SIGINT:
        assert (process.returncode, errors) == (130, "bethe-rc: interrupted\n")
    with pytest.raises(InputError, match="unfinished"):
        Catalogue(tmp_path)
    kept = {path: path.stat().st_mtime_ns for path in tmp_path.glob("*.parquet")}
    assert len(kept) == (2 if stage == "writing" else 0)
    done = sum(part.count for part in list(TWELVE.parts(256))[:2])
    outcome = write_catalogue(TWELVE, tmp_path, jobs=1)
    assert outcome == (0 if stage == "writing" else 924 - done, [])
    assert contents(tmp_path) == clean_twelve
    assert kept.items() <= times(tmp_path).items()


def test_a_second_writer_is_refused(tmp_path, capsys):
    with stalled("solving", tmp_path):
        before = times(tmp_path)
        assert main(["catalogue", "12", str(tmp_path)]) == 2
        assert "another run is writing" in capsys.readouterr().err
        assert times(tmp_path) == before


def test_a_second_writer_in_the_same_process_is_refused(tmp_path):
    with pytest.raises(InputError, match="another run is writing"):
        write_six(tmp_path, stages=lambda total, doing: write_six(tmp_path))
    assert write_six(tmp_path).solved == 20


@pytest.mark.parametrize("mending", [False, True])
def test_resume_after_a_full_disk_at_every_write(mending, tmp_path, clean_six, monkeypatch):
    put, clean = Files._put, contents(clean_six)
    for allowed in count():
        directory, calls = tmp_path / str(allowed), iter(range(allowed))
        if mending:
            os.truncate(shutil.copytree(clean_six, directory) / "part-000001.parquet", 9)

        def half_put(files, name, data, *rest, calls=calls, **options):
            if next(calls, None) is not None:
                return put(files, name, data, *rest, **options)
            put(files, name, data[: len(data) // 2], *rest, **options)
            raise OSError(errno.ENOSPC, "No space left on device")

        with monkeypatch.context() as patch:
            patch.setattr(Files, "_put", half_put)
            try:
                write_six(directory)
                break
            except OSError as error:
                assert error.errno == errno.ENOSPC
        if not mending:
            assert all(clean[f.name] == f.read_bytes() for f in directory.glob("*.parquet"))
        write_six(directory)
        assert contents(directory) == clean
    assert allowed >= (6 if mending else 14)


def test_resume_after_the_system_refuses_a_write(tmp_path, clean_twelve):
    command = [sys.executable, "-B", "-m", "sage_bethe_rc", "catalogue", "12", tmp_path]
    result = subprocess.run(
        [*command, "--jobs", "1"],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (10_000, 10_000)),
    )
    assert result.returncode == 1
    assert re.fullmatch(r"bethe-rc: .*File too large; the same command .*\n", result.stderr)
    write_catalogue(TWELVE, tmp_path, jobs=1)
    assert contents(tmp_path) == clean_twelve


def test_a_finished_catalogue_is_left_alone(six):
    before = times(six)
    assert write_catalogue(SIX, six, jobs=1) == (0, [])
    assert times(six) == before


def flip_a_bit(path):
    data = bytearray(path.read_bytes())
    data[len(data) // 3] ^= 1
    path.write_bytes(data)


@pytest.mark.parametrize(
    "spoil",
    [
        flip_a_bit,
        os.unlink,
        lambda path: os.truncate(path, 0),
        lambda path: shutil.copy(path.with_name("part-000002.parquet"), path),
    ],
)
def test_only_a_damaged_file_is_recomputed(spoil, six, clean_six, capsys):
    spoil(six / "part-000001.parquet")
    before = times(six)
    assert main(["catalogue", "6", str(six), "--jobs", "1"]) == 0
    output = capsys.readouterr()
    assert "part-000001.parquet" in output.err and "(6 computed in this run)" in output.out
    assert contents(six) == contents(clean_six)
    assert times(six)[six / "part-000000.parquet"] == before[six / "part-000000.parquet"]


@pytest.mark.parametrize("spoil", [flip_a_bit, os.unlink, lambda path: os.truncate(path, 50)])
def test_a_damaged_manifest_is_recomputed(spoil, six, clean_six):
    spoil(six / "_manifest.json")
    with pytest.raises(InputError, match="holds the catalogue of length 6"):
        write_catalogue(TWELVE, six)
    assert write_catalogue(SIX, six, jobs=1).solved == 20
    assert contents(six) == contents(clean_six)


def write_drafts(directory):
    @contextmanager
    def stages(total, doing):
        if doing == "checking":
            raise KeyboardInterrupt
        yield int

    with pytest.raises(KeyboardInterrupt):
        write_six(directory, stages=stages)


def test_a_damaged_draft_is_recomputed(tmp_path, clean_six):
    write_drafts(tmp_path)
    flip_a_bit(tmp_path / SCRATCH / "part-000000.draft")
    assert write_six(tmp_path).solved == 8
    assert contents(tmp_path) == contents(clean_six)


def test_drafts_without_a_manifest_are_not_used(tmp_path):
    write_drafts(tmp_path)
    (tmp_path / "_manifest.json").unlink()
    assert write_catalogue(Sector.checked(5), tmp_path, jobs=1).solved == 10


def test_an_older_version_reads_but_does_not_add(six, monkeypatch):
    monkeypatch.setattr(writer, "__version__", "0.0.9")
    assert write_six(six) == (0, [])
    flip_a_bit(six / "part-000000.parquet")
    before = times(six)
    with pytest.raises(InputError, match="not 0.0.9"):
        write_six(six)
    assert times(six) == before


def foreign(name):
    def fill(directory):
        shutil.rmtree(directory)
        directory.mkdir()
        (directory / name).write_text('{"format": "theirs"}')

    return fill


def newer(directory):
    path = directory / "_manifest.json"
    path.write_text(path.read_text().replace('"format_version": 1', '"format_version": 2'))


@pytest.mark.parametrize(
    ("arguments", "prepare", "message"),
    [
        (["7"], str, "holds the catalogue of length 6, not of length 7"),
        (["6", "--magnons", "3"], str, "not of length 6 with 3 magnons"),
        (["6"], foreign("thesis.tex"), "holds thesis.tex and no catalogue"),
        (["6"], foreign(".hidden"), "holds .hidden and no catalogue"),
        (["6"], foreign("part-000000.parquet"), "no catalogue"),
        (["6"], foreign("_manifest.json"), "not that of a catalogue"),
        (["6"], newer, "format version 2"),
        (["6"], lambda path: (path / "copy.parquet").touch(), "copy.parquet is not of this"),
    ],
)
def test_directories_are_refused_untouched(arguments, prepare, message, six, capsys):
    prepare(six)
    before = times(six)
    assert main(["catalogue", arguments[0], str(six), *arguments[1:]]) == 2
    assert message in capsys.readouterr().err
    assert times(six) == before


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["0", "out"], "the length must be"),
        (["34", "out"], "2,333,606,220 solutions"),
        (["1000", "out"], "at most 1,000,000,000"),
        (["60", "out", "--magnons", "1"], "use bethe-rc solve"),
        (["6", "out", "--jobs", "0"], "the number of jobs"),
        (["6", ""], "the path of its directory"),
        (["6", "file"], "Not a directory"),
        (["6", "file/out"], "Not a directory"),
    ],
)
def test_bad_requests_write_nothing(arguments, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "file").touch()
    assert main(["catalogue", *arguments]) == 2
    assert message in capsys.readouterr().err
    assert os.listdir(tmp_path) == ["file"]


def jumping(part):
    """Solve, but the path of 121122 ends at the solution of 111222, which is in another file."""
    batches = solve_part(part)
    if part.prefix == "12":
        twin = solve_part(next(SIX.parts(8)))[-1]
        batches[-1].put([0], twin)
        batches[-1].words[0] = b"121122"
    return batches


def test_twins_in_different_files_are_solved_again(tmp_path, clean_six, monkeypatch):
    monkeypatch.setattr(workers, "solve_part", jumping)
    write_six(tmp_path)
    found, clean = pq.read_table(tmp_path), pq.read_table(clean_six)
    names = ["word", "energy", "roots_real", "roots_imag", "kirillov_sakamoto_riggings"]
    assert found.select(names).equals(clean.select(names))


def test_twins_that_stay_are_an_error(tmp_path, monkeypatch):
    def same_again(chain, words):
        assert sorted(words.tolist()) == [b"111222", b"121122"]
        batch = solve_part(next(SIX.parts(8)))[-1].take([0, 0])
        batch.words[:] = as_words(words)
        return batch

    monkeypatch.setattr(workers, "solve_part", jumping)
    monkeypatch.setattr(census, "solve_again", same_again)
    with pytest.raises(SolveError, match="111222.*end at the same solution"):
        write_six(tmp_path)
    assert not list(tmp_path.glob("*.parquet"))


def test_a_wrong_energy_is_an_error(tmp_path, monkeypatch, capsys):
    def slightly_wrong(part):
        batches = solve_part(part)
        batches[-1].energy[0] += 1e-12
        return batches

    monkeypatch.setattr(workers, "solve_part", slightly_wrong)
    assert main(["catalogue", "6", str(tmp_path), "--jobs", "1"]) == 1
    assert "length 6 with 3 magnons give tr H = " in capsys.readouterr().err
    assert not list(tmp_path.glob("*.parquet"))


def test_a_terminal_shows_the_time_left(tmp_path, monkeypatch, capsys):
    def slowly(part):
        time.sleep(0.3)
        return solve_part(part)

    monkeypatch.setattr(workers, "solve_part", slowly)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert main(["catalogue", "11", str(tmp_path), "--jobs", "1"]) == 0
    assert re.search(r"solving: .*/462 \[\d\d:\d\d<\d\d:\d\d", capsys.readouterr().err)
