"""What a finished catalogue holds, and how it is read."""

import hashlib
import json
import pickle
import shutil
import subprocess
import sys
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

import sage_bethe_rc
from sage_bethe_rc import Chain
from sage_bethe_rc.cli import main
from sage_bethe_rc.equations.transfer import probed_sum
from sage_bethe_rc.errors import InputError, SolveError
from sage_bethe_rc.io.catalogue import Catalogue, write_catalogue
from sage_bethe_rc.io.records import records_of
from sage_bethe_rc.model.sectors import Sector
from sage_bethe_rc.model.traces import Moments
from sage_bethe_rc.spectrum import distinct
from sage_bethe_rc.spectrum.batch import Batch
from sage_bethe_rc.spectrum.census import Census, Summary
from sage_bethe_rc.spectrum.distinct import coinciding
from sage_bethe_rc.spectrum.solved import SolvedSector

pq = pytest.importorskip("pyarrow.parquet")

FIXTURE = Path(__file__).parents[1] / "data" / "catalogue_v1"
RULES = ("kirillov-sakamoto", "local")


@pytest.fixture(scope="module")
def thirteen(tmp_path_factory):
    """The first length at which the maxima M shift whole configurations."""
    directory = tmp_path_factory.mktemp("thirteen")
    write_catalogue(Sector.checked(13), directory, jobs=1)
    return directory


@pytest.fixture(scope="module")
def solved():
    return SolvedSector(Sector.checked(13), jobs=1, by_flip=False)


@pytest.fixture
def copy(tmp_path):
    return Path(shutil.copytree(FIXTURE, tmp_path / "copy"))


def records_in(solutions):
    return {row["word"]: row for batch in solutions.batches() for row in records_of(batch)}


def assert_rows_are_records(directory, records):
    rows = pq.read_table(directory).to_pylist()
    assert sorted(row["word"] for row in rows) == sorted(records)
    for row in rows:
        record = dict(records[row["word"]])
        roots = [complex(float(x), float(y)) for x, y in record.pop("roots")]
        found = list(map(complex, row["roots_real"], row["roots_imag"]))
        assert found == pytest.approx(roots, abs=3e-15, rel=0)
        assert row["energy"] == pytest.approx(float(record.pop("energy")), abs=3e-15, rel=0)
        for rule, pairs in record.pop("riggings").items():
            lengths = row["kkr_configuration" if rule == "kkr" else "configuration"]
            riggings = row[f"{rule.replace('-', '_')}_riggings"]
            assert list(map(list, zip(lengths, riggings, strict=True))) == pairs
        assert row["local_undecided"] == ("local" in record.pop("undecided", []))
        assert (record.pop("label", None) == "presumed") == row.get("label_presumed", False)
        assert record == {name: row[name] for name in record}


def test_rows_hold_every_field_of_the_records(thirteen, solved):
    assert_rows_are_records(thirteen, records_in(solved))


def test_batches_come_back_as_they_were_solved(thirteen, solved):
    catalogue = Catalogue(thirteen)
    assert (catalogue.sector, catalogue.maxima) == (solved.sector, solved.maxima)
    assert sum(catalogue.map(len, jobs=2)) == 1716
    for expected in solved.batches():
        found = Batch.joined([b for b in catalogue.batches() if b.magnons == expected.magnons])
        for ours, theirs in zip(found.arrays(), expected.arrays(), strict=True):
            assert (ours.dtype, ours.shape) == (theirs.dtype, theirs.shape)
            # Low parts and errors depend on the other words that shared a path.
            assert np.array_equal(ours, theirs) or abs(ours - theirs).max() < 1e-17


def test_low_parts_double_the_digits():
    from mpmath import mp

    row = next(row for row in pq.read_table(FIXTURE).to_pylist() if row["word"] == "111112")
    with mp.workprec(200):
        gap = abs(mp.mpf(row["roots_real"][0]) + row["roots_real_low"][0]) - mp.sqrt(3) / 2
        assert abs(gap) <= row["error"] < 1e-25


def test_line_finds_words_at_both_ends_of_every_file(thirteen, solved):
    catalogue = pickle.loads(pickle.dumps(Catalogue(thirteen)))
    assert len(catalogue.manifest.files) > 4
    for part in catalogue.sector.parts(catalogue.manifest.part_size):
        for word in map(bytes.decode, part.words()[[0, -1]].tolist()):
            assert records_of(catalogue.line(word)) == records_of(solved.line(word))
    with pytest.raises(InputError, match="letters"):
        catalogue.line("1122")


def test_manifest_counts_and_checksums(thirteen, solved):
    manifest = json.loads((thirteen / "_manifest.json").read_text())
    assert (manifest["format_version"], manifest["length"], manifest["solutions"]) == (1, 13, 1716)
    assert [file["name"] for file in manifest["files"]] == sorted(
        path.name for path in thirteen.glob("*.parquet")
    )
    for file in manifest["files"]:
        path = thirteen / file["name"]
        words = pq.read_table(path)["word"].to_pylist()
        assert hashlib.sha256(path.read_bytes()).hexdigest() == file["sha256"]
        assert len(words) == file["solutions"]
        assert all(word.startswith(file["prefix"]) for word in words)
    answers = [record["riggings"] for record in records_in(solved).values()]
    misses = [sum(answer[rule] != answer["kkr"] for answer in answers) for rule in RULES]
    assert [manifest["rules"][rule]["differs_from_kkr"] for rule in RULES] == misses
    assert misses[0] > 0


def test_pandas_and_duckdb_read_the_directory(thirteen):
    pandas, duckdb = pytest.importorskip("pandas"), pytest.importorskip("duckdb")
    frame = pandas.read_parquet(thirteen)
    assert sorted(frame.word) == sorted(Sector.checked(13).words())
    sums = frame.assign(square=frame.energy**2).groupby("magnons")[["energy", "square"]].sum()
    manifest = Catalogue(thirteen).manifest
    in_manifest = [[line["sum_E"], line["sum_E2"]] for line in manifest.traces]
    assert sums.to_numpy() == pytest.approx(np.array(in_manifest))
    query = f"""
        SELECT count(*), count(*) FILTER (configuration <> kkr_configuration
                                          OR kirillov_sakamoto_riggings <> kkr_riggings)
        FROM read_parquet('{thirteen}/*.parquet')"""
    assert duckdb.sql(query).fetchall() == [(1716, manifest.rules[RULES[0]]["differs_from_kkr"])]


def test_files_do_not_depend_on_the_jobs(thirteen, tmp_path):
    assert main(["catalogue", "13", str(tmp_path), "--jobs", "3"]) == 0
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {
        path.name: path.read_bytes() for path in thirteen.iterdir()
    }


@pytest.mark.parametrize("arguments", [(1,), (2,), (3,), (9,), (8, 0), (12, 6), (36, 1)])
def test_small_and_partial_sectors(arguments, tmp_path):
    sector = Sector.checked(*arguments)
    write_catalogue(sector, tmp_path / "new" / "deeper", jobs=1)
    assert_rows_are_records(tmp_path / "new" / "deeper", records_in(SolvedSector(sector, jobs=1)))


def test_a_word_of_another_sector_is_refused(tmp_path):
    write_catalogue(Sector.checked(6, 2), tmp_path, jobs=1)
    with pytest.raises(InputError, match="not in the catalogue"):
        Catalogue(tmp_path).line("111222")


def test_a_damaged_catalogue_of_the_first_release_is_mended_and_regrouped(copy):
    sector, stored = Catalogue(copy).sector, records_in(Catalogue(copy))
    (copy / "part-000001.parquet").unlink()
    assert write_catalogue(sector, copy, jobs=1).damaged == ["part-000001.parquet"]
    assert Catalogue(copy).manifest.written_by == sage_bethe_rc.__version__
    assert records_in(Catalogue(copy)) == stored


def test_format_version_1_is_still_read_and_written(tmp_path):
    records = records_in(SolvedSector(Sector.checked(6), jobs=1))
    assert records_in(Catalogue(FIXTURE)) == records
    assert_rows_are_records(FIXTURE, records)
    write_catalogue(Sector.checked(6), tmp_path, jobs=1, part_size=14)
    assert pq.read_table(tmp_path).schema.equals(pq.read_table(FIXTURE).schema)
    new, old = (json.loads((path / "_manifest.json").read_text()) for path in (tmp_path, FIXTURE))
    assert list(new) == list(old)
    for key in ("traces", "files"):
        assert list(map(list, new[key])) == list(map(list, old[key]))
    assert (new["maxima"], new["rules"]) == (old["maxima"], old["rules"])


def edit(path, old, new):
    assert old in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(old, new, 1))


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (shutil.rmtree, "cannot read the catalogue"),
        (lambda path: (path / "_manifest.json").unlink(), "not a catalogue"),
        (lambda path: (path / "_manifest.json").write_text("[1]"), "not that of a catalogue"),
        (lambda path: (path / "_manifest.json").write_bytes(b"\xff{"), "damaged"),
        (lambda path: edit(path / "_manifest.json", b'"M": [2.0]', b'"M": [3.0]'), "checksum"),
        (lambda path: edit(path / "_manifest.json", b'version": 1', b'version": 2'), "upgrade"),
        (lambda path: (path / "part-000001.parquet").unlink(), "000001.parquet cannot be read"),
        (lambda path: edit(path / "part-000001.parquet", b"PAR1", b""), "wrong size"),
    ],
)
def test_reader_refuses(copy, spoil, message):
    spoil(copy)
    with pytest.raises(InputError, match=message):
        Catalogue(copy)


def test_reader_is_lazy_and_tests_each_file(copy):
    edit(copy / "part-000001.parquet", b"PAR1", b"PAR2")
    catalogue = Catalogue(copy)
    assert catalogue.line("111111").energy.tolist() == [0]
    for read in (lambda: catalogue.line("121212"), lambda: list(catalogue.map(len, jobs=2))):
        with pytest.raises(InputError, match="part-000001.parquet has the wrong checksum"):
            read()


def test_a_manifest_that_an_editor_saved_reads_the_same(copy):
    path = copy / "_manifest.json"
    text = json.dumps(json.loads(path.read_text()), indent=4, sort_keys=True)
    path.write_text(text, encoding="utf-8-sig", newline="\r\n")
    assert Catalogue(copy).manifest == Catalogue(FIXTURE).manifest


def spectrum(length, down):
    """Diagonalise the sum over bonds of (swap - 1)/2."""
    states = [frozenset(sites) for sites in combinations(range(length), down)]
    index, matrix = {state: k for k, state in enumerate(states)}, np.zeros((len(states),) * 2)
    for k, state in enumerate(states):
        for bond in ({site, (site + 1) % length} for site in range(length)):
            if len(bond) == 2 and len(bond & state) == 1:
                matrix[k, k] -= 0.5
                matrix[k, index[state ^ bond]] += 0.5
    return np.linalg.eigvalsh(matrix)


@pytest.mark.parametrize("length", range(1, 11))
def test_traces_against_exact_diagonalisation(length):
    below = np.zeros(3)
    for magnons in range(length // 2 + 1):
        sums = np.array([(spectrum(length, magnons) ** power).sum() for power in range(3)])
        exact = Chain(length).traces(magnons)
        assert [exact.count, float(exact.first), float(exact.second)] == pytest.approx(sums - below)
        below = sums


@pytest.mark.parametrize(
    ("energies", "message"),
    [([-1, -3, 0], "were found"), ([-1, -3 + 1e-13], "tr H ="), ([-1.001, -2.999], r"tr H\^2")],
)
def test_wrong_energies_miss_the_traces(energies, message):
    def require_traces(energies):
        census, count = Census(Sector(4, 2)), len(energies)
        moments, transfer = Moments.of(np.array(energies, float)), [probed_sum(Chain(4), (2, 2)), 1]
        census.add(0, Summary((2, 2), {}, moments, np.array(transfer), np.arange(count) + 0j))
        census.require_sound(None)

    require_traces([-1, -3])
    with pytest.raises(SolveError, match=message):
        require_traces(energies)


@pytest.mark.parametrize("seed", range(3))
def test_buckets_find_the_twins_that_one_sort_finds(seed, tmp_path, monkeypatch):
    monkeypatch.setattr(distinct, "BUCKET_SIZE", 200)
    random = np.random.default_rng(seed)
    prints = random.normal(size=3640) + 1j * random.normal(size=3640)
    # Half of the twins lie on either side of the edge of a cell.
    prints[:20] = prints[:20].round(4) - 2e-12
    prints[-40:] = prints[:40] + 4e-12
    buckets = distinct.Buckets(Sector.checked(16, 6), tmp_path / "buckets")
    for part, some in enumerate(prints.reshape(-1, 70)):
        buckets.add(part, (10, 6), some)
    assert max(path.stat().st_size for path in (tmp_path / "buckets").iterdir()) < 400 * 24
    ((shape, entries),) = buckets.twins()
    assert (shape, len(entries)) == ((10, 6), 80)
    assert sorted(70 * entries["part"] + entries["index"]) == coinciding(prints).tolist()


@pytest.mark.parametrize(
    ("missing", "extra", "status", "message"),
    [
        ("pyarrow", [], 2, "sage_bethe_rc[catalogue]"),
        ("distributed", ["--scheduler", "tcp://127.0.0.1:1"], 2, "sage_bethe_rc[cluster]"),
        ("distributed", [], 0, ""),
        ("sage", [], 0, ""),
    ],
)
def test_without_a_package(missing, extra, status, message, tmp_path):
    script = f"import sys; sys.modules[{missing!r}] = None; "
    script += "from sage_bethe_rc.cli import main; sys.exit(main())"
    command = [sys.executable, "-c", script, "catalogue", "4", tmp_path / "out", *extra]
    result = subprocess.run(command, capture_output=True, text=True)
    assert (result.returncode, (tmp_path / "out").exists()) == (status, status == 0)
    assert message in result.stderr and len(result.stderr.splitlines()) == bool(status)
