"""Files that invite a wrong verdict, and small files that claim to be large."""

import io
import json
import re
import zipfile

import numpy as np
import pytest
from flint import arb, arb_poly

from sage_bethe_rc.io.reader import containers, read_text
from sage_bethe_rc.numerics.precision import working_at

#: The first level of the SU(3) solution 112132. Its second, 0, solves SU(2) on six sites too.
FIRST = ["0.43270040 - 0.50306569*I", "0.43270040 + 0.50306569*I", "-0.21990357"]
LEVEL = ", ".join(FIRST)
SU4 = "1,1,-0.5000\n1,1,0.0000\n1,1,0.5000\n1,2,-0.40824829\n1,2,0.40824829\n1,3,0.0000\n"
MODES = '"{{-1/2, 1/2}, {}}","{-0.16245985, 0.16245985}"\n"{{0}, {}}","{0.00000000}"\n'


@pytest.mark.parametrize(
    "text, length",
    [
        ("state,level,rapidity\n" + SU4, "4"),
        ("level,root\n" + "1,0.866025\n" * 1300 + "2,0.0000", "6"),
        (f'name,roots\na,"{{{{{LEVEL}}}, {{0}}}}"', "6"),
        ('roots,name\n"[[0.5, 0.0], [0.0]]",a', "4"),
        (f"u1,u2,u3,v1\n{LEVEL},0.0000", "6"),
        (f'level_1_roots,level_2_roots\n"{LEVEL}",0.0000', "6"),
    ],
    ids=range(6),
)
def test_a_table_of_several_levels_is_refused(identify, text, length):
    status, found, errors = identify(text, length=length)
    assert (status, found) == (2, []) and "several levels" in errors


@pytest.mark.parametrize("heading", ["", "state,a,rapidity\n", "s,n,rapidity\n"])
def test_levels_under_another_heading_are_not_physical(identify, heading):
    status, found, _ = identify(heading + SU4, length="4")
    assert status and not any(map(str.isdigit, found))


@pytest.mark.parametrize(
    "text",
    [
        f"{{{{{LEVEL}}}, {{0}}}}",
        f"{LEVEL}\n0.0000",
        f"u = [{LEVEL}]\nv = [0.0000]",
        "\n".join(FIRST) + "\n\n0.0000",
        json.dumps({"roots": [FIRST, [0.0]]}),
    ],
    ids=range(5),
)
def test_a_deeper_level_is_physical_only_if_asked(records_on, text):
    _, (first, second), _ = records_on(text, "--length", "6")
    assert (first["verdict"], second["verdict"]) == ("not a solution", "ambiguous")
    assert "several levels" in second["reason"]
    assert (
        records_on(text, "--length", "6", *second["reason"].split()[-2:])[1][1]["word"] == "111211"
    )


def test_wrong_roots_cast_no_doubt_on_the_next_line(identify):
    assert identify("0.1234, 0.4321\n0.0000", length="6")[1] == ["not a solution", "111211"]
    assert identify("level,root\n1,0.866025", length="6")[1] == ["111112"]


def test_mode_numbers_beside_the_roots(identify):
    status, found, errors = identify(MODES, length="6")
    assert (status, found) == (2, []) and "--columns" in errors
    assert identify(MODES, "--columns", "2", length="6")[:2] == (0, ["112121", "111211"])


@pytest.mark.parametrize(
    "text, found",
    [
        ("J = {0}\n{0.0000}", ["111211"]),
        ("modes = [0]\nroots = [0.0000]", ["111211"]),
        ("mode numbers\n0\nrapidity\n0.0000", ["111211"]),
        ("0\n0.0000\n1\n0.288675", ["ambiguous", "111211", "not a solution", "111121"]),
        ("0.8660\n0\n-0.8660", ["111112", "111211", "121111"]),
    ],
)
def test_mode_numbers_on_lines_of_their_own(identify, text, found):
    assert identify(text, length="6")[1] == found


@pytest.mark.parametrize("text", ["[]", "roots = {}", '{"roots": []}', "id,roots\n1,[]"])
def test_an_empty_list_is_the_vacuum_only_if_asked(identify, text):
    assert identify(text, length="3")[:2] == (1, ["ambiguous"])
    assert identify(text, "--layout", "rows", length="3")[:2] == (0, ["111"])


def test_a_record_that_states_no_magnons_is_the_vacuum(identify):
    assert identify('{"magnons": 0, "roots": []}', length="3")[:2] == (0, ["111"])


@pytest.mark.parametrize(
    "text, options, found",
    [
        ("1//2", [], ["1112"]),
        ("1//2", ["--convention", "double"], ["not a solution"]),
        ("1 // 2 // a half", [], ["1112"]),
        ("0.5000//2 is its mode", [], ["1112"]),
        ("id,roots\na,-1//2", [], ["1211"]),
        ("[0//1 + 1//2*im, -im//2]", [], ["1122"]),
        ("u^2 + 1//4\nu^2 - 1//12", [], ["1122", "1212"]),
    ],
)
def test_the_fractions_of_julia(identify, text, options, found):
    assert identify(text, *options, length="4")[1] == found


def test_the_common_factor_of_matlab(identify):
    text = "   1.0e+03 *\n\n    5.0000\n    0.0000\n"
    first, after = read_text(text + "\n    0.8660\n").entries()
    assert [list(map(complex, e.roots)) for e in (first, after)] == [[5000, 0], [0.866]]
    assert identify(text, length="6")[:2] == (1, ["not a solution"])
    # The second number is only known to be below 0.1.
    assert identify(text, "--layout", "rows", length="6")[1][1] == "ambiguous"
    assert "too large" in read_text("1.0e+999 *\n0.5000").entries()[0].reason


@pytest.mark.parametrize(
    "text, convention, miss",
    [
        ("0.5740, -0.5740", "double", 1 / np.sqrt(3) - 0.574),
        ("0.2920i, -0.2920i", "imaginary", 0.292 - 1 / np.sqrt(12)),
        ("2.1000, 4.1832", "momentum", 2.1 - 2 * np.pi / 3),
    ],
)
def test_a_reason_is_in_the_units_of_the_file(records_on, text, convention, miss):
    flags = "--length", "4", "--convention", convention, "--tolerance", "0.002"
    reason = records_on(text, *flags)[1][0]["reason"]
    assert re.search(rf"1212, is {miss:.2g} from root \d, where 0.002 is allowed", reason)


@pytest.mark.parametrize(
    "text, ending",
    [
        ("0, 1.0472", "the solution 111112, lowered once"),
        ("6.2832, 1.0472", "the solution 111112, lowered once"),
        ("0.0000, 0.0000, 1.0472", "the solution 111112, lowered 2 times"),
        ("0, 1.1472", "only lowers the spin"),
    ],
)
def test_a_zero_momentum_names_the_parent(records_on, text, ending):
    status, (record,), _ = records_on(text, "--length", "6", "--convention", "momentum")
    assert status == 1 and record["reason"].endswith(ending)


@pytest.mark.parametrize(
    "text",
    [
        "step 1 residual 0.5\n" * 1300 + "roots = 0.866025",
        "\n" * 1300 + "0.866025",
        "# a remark\n" * 1300 + "E,Im,Re\n-0.5,0,0.866025",
        "E,root\n" + "\n" * 1300 + "-0.5,0.866025",
    ],
    ids=range(4),
)
def test_roots_far_down_are_found(identify, text):
    assert identify(text, length="6")[:2] == (0, ["111112"])


def saved(save, *arguments, **options):
    save(data := io.BytesIO(), *arguments, **options)
    return data.getvalue()


def workbook(old, new):
    """Three solutions of six sites, with a change to the XML of their sheet."""
    book = pytest.importorskip("openpyxl").Workbook()
    for row in ["u1", "u2", "E"], [0.866025, None, -0.5], [0.16246, -0.16246], [0.288675]:
        book.active.append(row)
    source, data = zipfile.ZipFile(io.BytesIO(saved(book.save))), io.BytesIO()
    assert old in source.read("xl/worksheets/sheet1.xml")
    with zipfile.ZipFile(data, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return data.getvalue()


@pytest.mark.parametrize(
    "old, new",
    [
        (b'"A1:C4"', b'"A1:A2"'),
        (b'"A1:C4"', b'"A1:XFD1048576"'),
        (b"</sheetData>", b'<row r="1048576"><c r="XFD1048576" s="0"/></row></sheetData>'),
    ],
)
def test_only_the_filled_cells_of_a_workbook_count(identify, old, new):
    assert len(containers.unpacked(data := workbook(old, new))[1]) < 100
    assert identify(data, length="6")[:2] == (0, ["111112", "112121", "111121"])


def test_a_row_past_the_end_of_any_sheet(identify):
    status, _, errors = identify(workbook(b'<row r="4"', b'<row r="999999999999"'))
    assert status == 2 and "damaged" in errors


def test_a_record_without_dimensions(identify):
    data = saved(np.save, np.array((0.866025,), [("u", float)]))
    assert identify(data, length="6")[:2] == (0, ["111112"])


@pytest.mark.parametrize(
    "content, cause",
    [
        ('{"roots":' + "[" * 500 + "]" * 500 + "}", "nested more than 20"),
        (saved(np.save, np.empty((10**9, 0))), "no roots"),
        (saved(np.savez, roots=np.empty((10**9, 0))), "empty list"),
        (saved(np.savez, columns=["u"], data=[[0.5, 0.25]]), "damaged"),
        ("\\begin{document}\n" + "\\begin{array}{c}\n" * 20_000, "no roots"),
        ("u^2 + 1" + " " * 3000 + "?!", "not a term"),
    ],
    ids=range(6),
)
def test_what_is_refused(records_on, content, cause):
    status, records, errors = records_on(content, "--length", "6")
    assert status and cause in errors + str(records)


def test_parquet_is_measured_before_it_is_read(identify, monkeypatch):
    parquet = pytest.importorskip("pyarrow.parquet")
    table = pytest.importorskip("pyarrow").table({"u": np.zeros(10**5)})
    data = saved(lambda file: parquet.write_table(table, file))
    monkeypatch.setattr(containers, "MAX_BYTES", 2 * len(data))
    assert "larger than" in identify(data)[2]


@pytest.mark.parametrize("degree", [500, 999])
def test_the_zeros_of_a_hopeless_polynomial_are_only_counted(records_on, degree):
    assert read_text(f"u^{degree}").entries()[0].root_count == degree
    assert f"{degree} roots" in records_on(f"u^{degree}", "--length", "12")[1][0]["reason"]


def test_a_long_polynomial_with_real_zeros_is_read():
    zeros = [k / 128 for k in range(-35, 36)]
    with working_at(1000):
        coefficients = arb_poly.from_roots(list(map(arb, zeros))).coeffs()
        text = " + ".join(f"{c.str(60, radius=False)}*u^{k}" for k, c in enumerate(coefficients))
    (entry,) = read_text(text).entries()
    assert sorted(complex(z).real for z in entry.roots) == pytest.approx(zeros)


def test_parentheses_in_a_cell_may_be_a_minus_sign(identify):
    text = "id,root\na,(0.866025)\nb,(-0.866025)\nc,(+0.866025)"
    assert identify(text, length="6")[1] == ["unreadable", "121111", "111112"]
