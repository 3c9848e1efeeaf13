"""The reader on each kind of file, by examples."""

import gzip
import io
import json
from fractions import Fraction

import mpmath
import numpy as np
import pytest

from sage_bethe_rc.errors import InputError, TooLargeError
from sage_bethe_rc.io.reader import containers, read_file, read_text
from sage_bethe_rc.io.reader.entries import Entry, Problem
from sage_bethe_rc.io.reader.values import numbers_of

STRING = [0.31702 + 0.5025j, 0.31702 - 0.5025j]
REAL = [0.43689, -0.04503]
BOTH = [STRING, REAL]


def roots_in(found):
    return [
        [complex(root) for root in entry.roots] if isinstance(entry, Entry) else entry
        for entry in found.entries()
    ]


def saved(array, **options):
    text = io.StringIO()
    np.savetxt(text, array, fmt="%.5f", **options)
    return text.getvalue()


FORMS = {
    "python": f"{STRING}\n{REAL}",
    "python, nested": f"roots = {BOTH}",
    "numpy repr": repr(np.array(BOTH)),
    "numpy str": str(np.array(BOTH)),
    "numpy scalars": repr([list(np.array(roots)) for roots in BOTH]),
    "numpy savetxt": saved(np.array(BOTH)),
    "numpy savetxt of parts": saved(np.array(BOTH).view(float), delimiter=","),
    "real parts, then imaginary": "0.31702 0.31702 0.5025 -0.5025\n0.43689 -0.04503 0 0",
    "mpmath": repr([[mpmath.mpmathify(root) for root in roots] for roots in BOTH]),
    "sage": "[0.31702? + 0.5025?*I, 0.31702? - 0.5025?*I]\n(0.43689, -0.04503)",
    "sage multiplicities": "[(0.31702 + 0.5025*I, 1), (0.31702 - 0.5025*I, 1)]\n"
    "[(0.43689, 1), (-0.04503, 1)]",
    "sage balls": "[[0.31702 +/- 2e-6] + [0.5025 +/- 2e-6]*I, [0.31702 +/- 2e-6] + "
    "[-0.5025 +/- 2e-6]*I]\n[[0.43689 +/- 5e-6], [-0.04503 +/- 2e-6] + [+/- 1e-30]*I]",
    "mathematica": "(* two\nstates *)\n{{0.31702`5. + 0.5025`5.*I, Complex[0.31702, -0.5025]},\n"
    " {0.436\\\n89`5., -4.503`4.*^-2 + 0``9.5 I}}",
    "mathematica rules": "Out[2]= {{u[1] -> 0.31702 + 0.5025 I, u[2] -> 0.31702 - \n  0.5025 I},"
    " {Subscript[\\[Lambda], 1] -> 0.43689, \\[Lambda]2 -> -0.04503}}",
    "julia": "Vector{ComplexF64}[[0.31702 + 0.5025im, 0.31702 - 0.5025im], [0.43689f0, -0.04503]]",
    "julia columns": "2-element Vector{ComplexF64}:\n 0.31702 + 0.5025im\n 0.31702 - 0.5025im\n"
    "2-element Vector{Float64}:\n  0.43689\n -0.04503",
    "matrix": "[0.31702+0.5025i 0.31702-0.5025i; 0.43689 -0.04503]",
    "fortran": " ( 0.31702D+00, 0.5025D+00) (0.31702d0,-0.5025_dp) ! bound\n(/ 0.43689, -4.503E-002 /)",
    "c++": "// roots\n(0.31702,0.5025)\n(0.31702,-0.5025)\n\n(0.43689,0)\n(-0.04503,0)",
    "latex": "\\begin{tabular}{|c|c|c|}\\hline\nNo. & $\\lambda_1$ & $\\lambda_2$ \\\\ \\hline\n"
    "1 & $0.31702+0.5025\\,i$ & $0.31702-0.5025\\,\\mathrm{i}$ \\\\ % first\n"
    "2 & $0{,}43689$ & $-4.503\\times 10^{-2}$ \\\\\n\\end{tabular}",
    "latex with pm": "\\#1 & $0.31702\\pm0.5025i$ \\\\ \\#2 & $0.43689$ & $-0.04503$",
    "typed": "1) 0.31702 +/- i 0.5025\n2) λ1 = 0.43689, λ2 = −4.503×10⁻²",
    "with other facts": "N = 5, E = -0.9, roots = 0.31702 ± 0.5025i\nl = 0.43689; l = -0.04503",
    "blocks": "0.31702 0.5025\n# checked\n0.31702 -0.5025\n\n\n0.43689 0\n-0.04503 0\n",
    "numbered blocks": "1 0.31702 0.5025\n2 0.31702 -0.5025\n# solution 2\n1 0.43689 0\n2 -0.04503 0",
    "named blocks": "Solution 1:\n0.31702 ± 0.5025i\nSolution 2:\n0.43689\n-0.04503",
    "im before re": "Im Re\n0.5025 0.31702\n-0.5025 0.31702\n\n0 0.43689\n0 -0.04503",
    "long table": "state,Re,Im\na,0.31702,0.5025\na,0.31702,-0.5025\nb,0.43689,\nb,-0.04503,0",
    "lists in cells": "Length,kind,Real_Parts,Imaginary_Parts\n5.0,x,0.31702 0.31702,+0.5025 -0.5025\n"
    "5,y,0.43689 -0.04503,+0 +0",
    "energy column": "E\tu1\tu2\n-0.9\t0.31702+0.5025i\t0.31702-0.5025i\n-3.1\t0.43689\t-0.04503",
    "decimal commas": "Wurzeln;;;\nRe 1;Im 1;Re 2;Im 2\n0,31702;0,5025;0,31702;-0,5025\n"
    "0,43689;0;-4,503E-02;0\n;;;",
    "quoted decimal commas": '"0,31702+0,5025i","0,31702-0,5025i"\n0,43689, -0,04503',
    "title over numbers": "Bethe roots\n0.31702+0.5025i 0.31702-0.5025i\n0.43689 -0.04503",
    "title in a spreadsheet": "roots,,\n0.31702+0.5025i,0.31702-0.5025i,\n0.43689,-0.04503,",
    "pandas": ",0,1\n0,(0.31702+0.5025j),(0.31702-0.5025j)\n1,(0.43689+0j),(-0.04503+0j)",
    "markdown": "```\n| u1 | u2 |\n|---|---|\n| 0.31702 ± 0.5025i | |\n| 0.43689 | -0.04503 |\n```",
    "json pairs": json.dumps([[[z.real, z.imag] for z in roots] for roots in BOTH], indent=1),
    "json records": json.dumps(
        {"solutions": [{"roots": [{"re": z.real, "im": z.imag} for z in roots]} for roots in BOTH]},
        indent=2,
    ),
}


@pytest.mark.parametrize("name", FORMS)
def test_each_form_gives_the_same_roots(name):
    assert roots_in(read_text(FORMS[name])) == BOTH


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(tmp_path, encoding, line_end):
    text = line_end.join(["Lösungen für N = 5", "0.31702\xa0± 0.5025i", "0.43689, –0.04503", ""])
    (path := tmp_path / "roots").write_bytes(text.encode(encoding))
    found = read_file(path)
    assert roots_in(found) == BOTH
    assert (sorted(found.readings[0].source.titles), [entry.line for entry in found.entries()]) == (
        [1],
        [2, 3],
    )


@pytest.mark.parametrize(
    "text, roots",
    [
        ("0.866 -0.5i 0.5i", [0.866, -0.5j, 0.5j]),
        ("0.866 i/2 -i/2", [0.866, 0.5j, -0.5j]),
        ("0 i -i", [0, 1j, -1j]),
        ("0.3 +0.5i 0.3 -0.5i", [0.3 + 0.5j, 0.3 - 0.5j]),
        ("± 0.9i ± 1/2*I", [0.9j, -0.9j, 0.5j, -0.5j]),
        ("±0.3±0.5i", [0.3 + 0.5j, 0.3 - 0.5j, -0.3 + 0.5j, -0.3 - 0.5j]),
        ("±0.3∓0.5i", [0.3 - 0.5j, -0.3 + 0.5j]),
        ("0,0.5,0,-0.5", [0.5j, -0.5j]),
        ("(0,1) (0,-1)", [1j, -1j]),
        ("0.2500000-100, 0.5, 1", [2.5e-101, 0.5, 1]),
        ("[]", []),
    ],
)
def test_spaces_signs_and_commas(text, roots):
    assert roots_in(read_text(text)) == [roots]


@pytest.mark.parametrize(
    "text, cause, is_ambiguous",
    [
        ("0.5, 0.2.5", "'0.2.5' is not a number", False),
        ("0.5 nan", "'nan' is not a number", False),
        ("0.5, Inf", "roots at infinity", False),
        ("0.5, ..., 0.1", "left out", False),
        ("sqrt(3)/2", "not evaluated", False),
        ("2**0.5", "not evaluated", False),
        ("exit(3)", "'exit' is not a number", False),
        ("0.5, 1/0", "divides by zero", False),
        ("0.5, 1e99", "too large", False),
        ("0.5, 1e-99999999", "exponent", False),
        ("0.5, 0." + "1" * 20_001, "more than 20000 digits", False),
        ("0.5;#VALUE!;0.1", "'#VALUE!' is not a number", False),
        ("#N/A;0.5;0.1", "'#N/A' is not a number", False),
        ("[0.5, 0.1", "never closed", False),
        ("0.5, 0.1)", "closes nothing", False),
        ("[" * 5000 + "0.5" + "]" * 5000, "nested more than 20", False),
        ("0.5 - 0.25", "joined by a sign", True),
        ("0.5 ± 0.001", "joined by a sign", True),
        ("0.7 0.1 ±0.5i", "may join", True),
        ("0,25,0,50", "decimal marks or separators", True),
        ("0.5 0,125", "decimal marks or separators", True),
        ("0.5 [0.1, 0.2, 0.3]", "beside a list", True),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_line_names_its_cause_and_spoils_no_other(text, cause, is_ambiguous):
    before, problem, after = roots_in(read_text(f"{STRING}\n{text}\n{REAL}"))
    assert [before, after] == BOTH
    assert (problem.line, problem.is_ambiguous) == (2, is_ambiguous)
    assert cause in problem.reason


def test_a_bad_root_spoils_its_whole_block():
    problem, good = roots_in(read_text("0.1\n0.2x\n0.3\n\n0.43689\n-0.04503"))
    assert (problem.line, good) == (2, REAL)


def test_a_list_that_is_cut_off_keeps_its_whole_solutions():
    found = read_text("{{0.43689, -0.04503},\n {0.31702 + 0.5025 I, 0.3").entries()
    assert [(type(entry), entry.line) for entry in found] == [
        (Problem, 1),
        (Entry, 1),
        (Problem, 2),
    ]


def test_rows_of_a_table_that_do_not_fit_its_heading():
    text = "N,magnons,real parts,imag parts\n4,1,,\n4,2,0.1 0.2,0\nx,1,0.5,0\n4,1,0.5,0,7\n4,0,,"
    *problems, vacuum = read_text(text).entries()
    causes = [
        "nothing in the columns",
        "2 real and 1 imaginary",
        "'x' is not a whole",
        "more cells",
    ]
    assert [cause in p.reason for cause, p in zip(causes, problems, strict=True)] == [True] * 4
    assert vacuum == Entry(6, (), 4)


def test_a_broken_json_line_spoils_no_other():
    lines = ['{"roots": [0.5', '{"word": "12"}', '{"roots":' + "[" * 10**5, '{"roots": [0.50]}']
    *problems, good = read_text("\n".join(lines)).entries()
    assert [(type(problem), problem.line) for problem in problems] == [
        (Problem, line) for line in (1, 2, 3)
    ]
    assert (good.line, good.roots[0].real.places) == (4, 2)


def test_every_digit_is_kept():
    (number,) = numbers_of("0." + "3" * 6000 + "i")
    assert (number.imag.value, number.imag.places) == (Fraction(10**6000 // 3, 10**6000), 6000)


def test_the_precision_mark_of_mathematica_counts():
    assert [n.real.places for n in numbers_of("{0.0123456789`4., 0.5`9., 0.123456``3}")] == [
        5,
        9,
        3,
    ]


def test_numbers_as_objects():
    values = [Fraction(1, 4), np.float32(0.3), mpmath.mpc(1, -2), np.array([3.0, 4.0]), "±i", 7]
    assert [complex(z) for z in numbers_of(values)] == [0.25, 0.3, 1 - 2j, 3 + 4j, 1j, -1j, 7]


@pytest.mark.parametrize(
    "values",
    [0.5, None, [True], [float("nan")], [[1, 2, 3]], [(1j, 2)], [""], {1: 2}, range(10**9)],
)
def test_objects_that_are_not_roots(values):
    with pytest.raises(InputError):
        numbers_of(values)


@pytest.mark.parametrize(
    "data, cause",
    [
        (b"", "no roots"),
        (b"# only this", "no roots"),
        (b"PK\3\4", "workbook"),
        (b"\1\0\0" * 9, "not text"),
    ],
)
def test_files_that_cannot_be_read(tmp_path, data, cause):
    (path := tmp_path / "roots").write_bytes(data)
    with pytest.raises(InputError, match=cause):
        read_file(path)


def test_the_limit_on_size_holds_after_unpacking(monkeypatch):
    monkeypatch.setattr(containers, "MAX_BYTES", 100)
    for data in b"0.5 " * 30, gzip.compress(b"0.5 " * 30):
        with pytest.raises(TooLargeError):
            containers.unpacked(data)
