"""The commands, the records and the catalogues of rectangles, inhomogeneities and twists."""

import csv
import io
import json
import shlex
from fractions import Fraction

import mpmath
import numpy as np
import pytest

from sage_bethe_rc import Catalogue, Chain, InputError, Sector, run_command, write_catalogue
from sage_bethe_rc.io.records import jsonl_of, records_of

CHAINS = [
    "4 --twist pi/3",
    "4 --inhomogeneities 0,1/2,-1,2",
    "--su 3 --sites 2x1,2x1,2x1",
    "--su 3 --sites 1x2,2x1 --inhomogeneities -1/3,0 --twist 1,1,-pi/2",
]


@pytest.fixture
def output(capsys):
    def output_of(command):
        assert run_command(shlex.split(command)) == 0
        return capsys.readouterr().out

    return output_of


@pytest.fixture
def records(output):
    return lambda command: list(map(json.loads, output(f"{command} --format jsonl").splitlines()))


@pytest.fixture
def refusal(capsys):
    def refusal_of(command):
        assert run_command(shlex.split(command)) == 2
        out, err = capsys.readouterr()
        assert not out and err.count("\n") == 1
        return err

    return refusal_of


def levels_of(record):
    return [record, *record["nested"]]


def roots_of(level):
    return [complex(float(x), float(y)) for x, y in level["roots"]]


def test_a_record_names_its_whole_chain_and_has_null_for_what_it_lacks(records):
    (record,) = records("state --su 3 --sites 1x1,2x1 --twist 5/4,1/2,0 --word 123")
    (other,) = records("state 3 --su 3 --word 123")
    added = {
        **{"sites": [[1, 1], [2, 1]], "inhomogeneities": ["0", "0"]},
        **{"twist": ["1.25", "0.5", "0"], "path": [[[1]], [[2], [3]]]},
    }
    assert list(record) == [*other, *added] and record | added == record
    assert record["spins"] is record["tableau"] is record["energy"] is None
    for level in levels_of(record):
        assert level["strings"] is level["riggings"]["local"] is None
        assert level["configuration"] == [1]
    (record,) = records("state 3 --inhomogeneities 0,1/3,-1 --word 112")
    assert (record["spins"], record["tableau"]) == ([0.5] * 3, [[1, 2], [3]])
    assert (record["inhomogeneities"], record["strings"]) == (["0", "1/3", "-1"], [[0]])


def test_the_defaults_spelt_out_are_the_chain_of_spins(output):
    spelt = "solve --sites 1x2,1x1,1x1 --inhomogeneities 0,0,0 --twist 0 --weight 3,1"
    plain = "solve 3 --spin 1,1/2,1/2 --shape 3,1"
    assert output(f"{spelt} --format csv") == output(f"{plain} --format csv")


def test_twisted_roots_are_those_of_an_independent_solver(records):
    found = {r["word"]: r for r in records("solve 4 --twist 1 --weight 2,2")}
    assert len(found) == 6
    for word, rows, roots in [
        ("1221", [2], [-0.703686532058, -1.126801189655]),
        ("2112", [1, 1], [0.544408887677, -2.37489660939]),
        ("2211", [2], [-2.957921355531 + 1.756376959088j, -2.957921355531 - 1.756376959088j]),
    ]:
        assert roots_of(found[word]) == pytest.approx(roots, abs=1e-11)
        assert found[word]["configuration"] == rows


@pytest.mark.parametrize("options", CHAINS)
def test_the_labels_and_paths_of_records_are_sages(options, records):
    pytest.importorskip("sage")
    from sage_bethe_rc import sage_library  # noqa: F401

    from sage.combinat.rigged_configurations.rigged_configurations import RiggedConfigurations

    for record in records(f"solve {options}"):
        parent = RiggedConfigurations(["A", record["su"] - 1, 1], record["sites"][::-1])
        pairs = [level["riggings"]["kkr"] for level in levels_of(record)]
        rows, riggings = ([[pair[k] for pair in level] for level in pairs] for k in (0, 1))
        element = parent(partition_list=rows, rigging_list=riggings)
        factors = element.to_tensor_product_of_kirillov_reshetikhin_tableaux()
        assert [[[x.value for x in row] for row in f.to_array()] for f in factors] == (
            record["path"][::-1]
        )


@pytest.mark.parametrize("options", CHAINS)
def test_each_name_of_a_state_gives_its_record(options, records, output):
    every = records(f"solve {options}")
    rows = list(csv.DictReader(io.StringIO(output(f"solve {options} --format csv"))))
    for record, row in zip(every[1::3], rows[1::3]):
        rigged = "/".join(row[key].strip("[]") for key in row if key.startswith("kkr"))
        names = [f"--word {row['word']}", f"--rigged {rigged}", f"--path '{row['path']}'"]
        for name in [*names, f"--path '{record['path']}'"]:
            assert records(f"state {options} {name}") == [record]


@pytest.mark.parametrize("options", CHAINS)
def test_every_format_shows_every_root(options, records, output):
    every = records(f"solve {options}")
    roots = [root for record in every for level in levels_of(record) for root in level["roots"]]
    table, latex = (output(f"solve {options} --format {form}") for form in ("table", "latex"))
    assert table.count(" J = ") == latex.count("$ & $") == len(roots)
    assert table.count("the vacuum") == 1
    assert not any(word in table + latex for word in ("None", "not computed"))
    rows = csv.DictReader(io.StringIO(output(f"solve {options} --format csv")))
    for record, row in zip(every, rows, strict=True):
        cells = [row[key][1:-1].replace("i", "j").split() for key in row if key.startswith("roots")]
        assert [list(map(complex, cell)) for cell in cells] == list(
            map(roots_of, levels_of(record))
        )
        assert row["twist"][1:-1].split() == record["twist"]


def test_momentum_and_lowest_choose_from_the_twisted_spectrum(records):
    every = records("solve 5 --twist -pi/3 --magnons 3")
    assert every == records("solve 5 --twist=-pi/3 --magnons 3")
    chosen = records("solve 5 --twist -pi/3 --magnons 3 --momentum 2")
    assert len(chosen) == 2 and chosen == [r for r in every if r["momentum"] == 2]
    lowest = records("solve 5 --twist -pi/3 --magnons 3 --lowest 3")
    assert lowest == sorted(every, key=lambda record: Fraction(record["energy"]))[:3]


@pytest.mark.parametrize("digits", [4, 15, 18, 30])
def test_every_digit_of_a_far_root_is_right(digits, records):
    (record,) = records(f"state 8 --twist 1e-8 --word 21111111 --digits {digits}")
    with mpmath.workdps(80):
        root = -mpmath.cot(mpmath.mpf("1e-8") / 16) / 2
        assert Fraction(record["roots"][0][0]) * 10**digits == int(mpmath.nint(root * 10**digits))


@pytest.mark.parametrize("place", ["-0.0001", "-0.00010000000000000000000002"])
def test_a_root_at_a_tie_keeps_all_its_digits(place, records):
    (record,) = records(f"state 2 --inhomogeneities 0,{place} --word 12 --digits 4")
    assert abs(Fraction(record["roots"][0][0]) - Fraction(place) / 2) <= Fraction(1, 20000)


def test_a_state_is_certified(records):
    command = "state --su 3 --sites 1x1,2x1 --twist 2,1/2,-1 --word 312 --digits 25"
    assert records(f"{command} --certify") == [records(command)[0] | {"certified": True}]


def test_old_abbreviations_still_work(output):
    whole = output("state 4 --word 1122 --digits 3")
    assert whole == output("state 4 --w 1122 --d 3 --o -") == output("state --t 1,2/3,4 --d 3 4")
    assert output("check 4 --b") == output("check 4 --by-configuration")


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("solve 4 --open", "--open is not supported: the chain is always closed and isotropic"),
        ("solve --delta 0.5 4", "--delta is not supported"),
        ("state 4 --ground --boundary=open", "--boundary is not supported"),
        ("check 4 --anisotropy -1", "--anisotropy is not supported"),
        ("catalogue 4 --xxz", "--xxz is not supported"),
        ("solve 4 --twist 1+2i", "only a real twist"),
        ("solve 2 --inhomogeneities -i,i", "must be real"),
        ("solve 2 --twist '1 -1'", "by commas"),
        ("solve 3 --su 3 --twist 1,2,3", "in the order 3, 2, 1"),
        ("solve --twist 1", "N of sites is required"),
        ("solve --sites 1x1,3x2", "needs --su 4"),
        ("solve --sites 1,2", "ROWSxCOLUMNS"),
        ("solve 3 --sites 1x1,1x2", "2 sites are given"),
        ("solve 3 --inhomogeneities 0,1,2 --lowest 1", "at one place"),
        ("solve 3 --inhomogeneities 0,1,2 --momentum 1", "at one place"),
        ("solve 4 --twist 1 --certify", "only for the SU(2) chain of spins 1/2"),
        ("solve 4 --twist 1 --lowest 1 --certify", "--certify with"),
        ("state 4 --twist 1 --tableau 1,2/3,4", "a word or a path"),
        ("state 4 --twist 1 --rigged 2:-3", "between -2 and 0"),
        ("state 2 --twist 1 --path 1/2", "rows of each site's tableau"),
        ("state --su 3 --sites 1x1,2x1 --path [[[1]],[[2,3]]]", "site 2 is 2x1"),
        ("check 30 --twist 1", "the KKR label is the answer"),
        ("identify roots.txt --twist -1", "takes no --twist"),
        ("catalogue 2 --sites 1x1,1x1", "DIRECTORY is required"),
    ],
)
def test_what_cannot_be_done_is_refused_with_its_cause(command, cause, refusal):
    assert cause in refusal(command)


@pytest.mark.parametrize("form", ["jsonl", "csv", "table", "latex"])
def test_identify_refuses_a_twist_too_small_to_show(form, output, refusal, tmp_path):
    output(f"state 4 --twist 2e-8 --word 1212 --format {form} --output {tmp_path}/roots")
    message = refusal(f"identify {tmp_path}/roots --length 4")
    assert "only for the SU(2) chain" in message or "table for the eye" in message


@pytest.mark.parametrize("options", CHAINS)
def test_a_catalogue_reads_back_whole(options, output, records, refusal, tmp_path):
    parquet = pytest.importorskip("pyarrow.parquet")
    output(f"catalogue {options} {tmp_path} --jobs 1")
    every = records(f"solve {options}")
    catalogue = Catalogue(tmp_path)
    assert [record for batch in catalogue.batches() for record in records_of(batch)] == every
    assert records_of(catalogue.line(every[-1]["word"])) == every[-1:]
    manifest = json.loads((tmp_path / "_manifest.json").read_text())
    # Releases that know only version 2 refuse any later one.
    assert manifest["format_version"] == 3
    names = ["su", "spins", "sites", "inhomogeneities", "twist"]
    assert all(manifest[name] == every[0][name] for name in names)
    for row, record in zip(parquet.read_table(tmp_path).to_pylist(), every, strict=True):
        assert all(row[name] == record[name] for name in [*names, "word", "path", "momentum"])
        levels = levels_of(record)
        assert row["configuration"] == [n for level in levels for n in level["configuration"]]
        assert row["kkr_riggings"] == [r for level in levels for _, r in level["riggings"]["kkr"]]
        assert np.allclose(row["roots_real"], [z.real for own in levels for z in roots_of(own)])
    assert "only for the SU(2) chain" in refusal(f"identify {tmp_path}/part-000000.parquet")


def test_a_twisted_catalogue_is_mended_and_refuses_another_chain(refusal, tmp_path):
    pytest.importorskip("pyarrow")
    sector = Sector.checked(5, twist="pi/3", weight=[2, 3])
    write_catalogue(sector, tmp_path, jobs=1, part_size=4)
    before = b"".join(map(jsonl_of, Catalogue(tmp_path).batches()))
    (tmp_path / "part-000001.parquet").write_bytes(b"")
    assert write_catalogue(sector, tmp_path, jobs=1).damaged == ["part-000001.parquet"]
    assert b"".join(map(jsonl_of, Catalogue(tmp_path).batches())) == before
    assert "twist pi/3 with 3 magnons, not of length 5" in refusal(
        f"check 5 --catalogue {tmp_path}"
    )
    # Without its manifest the files still say whose they are.
    for _ in range(2):
        message = refusal(f"catalogue 5 {tmp_path} --magnons 3 --twist 1.0471975511965976")
        assert "twist pi/3 with 3 magnons, not of length 5, twist 1.047" in message
        with pytest.raises(InputError, match=r"twist pi/3.*not of length 5, inhomogeneities"):
            write_catalogue(Chain(5, inhomogeneities=[1] * 5), tmp_path)
        (tmp_path / "_manifest.json").unlink(missing_ok=True)


def test_check_reads_rectangles_from_their_catalogue(output, tmp_path):
    pytest.importorskip("pyarrow")
    options = "--su 3 --sites 2x1,2x1,2x1,2x1"
    summary = output(f"catalogue {tmp_path} {options}")
    assert "tr H for each shape" in summary and "H^2" not in summary
    report = output(f"check {options} --weight 3,3,2")
    assert "3 of 3" in report
    assert report == output(f"check {options} --weight 3,3,2 --catalogue {tmp_path}")


def test_a_catalogue_of_many_boxes_presumes_no_label(output, tmp_path):
    pytest.importorskip("pyarrow")
    output(f"catalogue 11 --spin 3/2 {tmp_path} --magnons 1")
    (batch,) = Catalogue(tmp_path).batches()
    assert len(batch) == 10 and not batch.are_presumed().any()
