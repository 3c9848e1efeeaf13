"""Files as people save them, through the command: the right words, or a refusal that helps."""

import gzip
import io
import json
import pickle
import random
import re
import zlib

import numpy as np
import pytest

from sage_bethe_rc import Chain
from sage_bethe_rc.cli import main
from sage_bethe_rc.identify.naming import doubles_of
from sage_bethe_rc.io.reader import read_file, read_text
from sage_bethe_rc.io.reader.entries import Entry
from sage_bethe_rc.model.sectors import Sector

WORDS = ["11221212", "11121222", "12121212"]
ROOTS = np.array([doubles_of(Chain(len(word)), word) for word in WORDS]).round(9)
RAGGED_WORDS = ["11111112", "11112112", "11111122", "11211122"]
RAGGED = [
    [complex(z) for z in doubles_of(Chain(len(word)), word).round(9)] for word in RAGGED_WORDS
]


def z(root, unit="i"):
    return f"{root.real:.9f}{root.imag:+.9f}{unit}"


def each(template, separator=", ", root=z, head="", many=ROOTS):
    """A text with a template filled in for each solution."""
    return head + "".join(
        template.format(
            k=k,
            u=separator.join(map(root, roots)),
            re=separator.join(f"{x.real:.9f}" for x in roots),
            im=separator.join(f"{x.imag:.9f}" for x in roots),
        )
        + "\n"
        for k, roots in enumerate(many, 1)
    )


def long(template, head=""):
    """A text with a line for each root."""
    return head + "".join(
        template.format(k=k, j=j, re=f"{x.real:.9f}", im=f"{x.imag:.9f}") + "\n"
        for k, roots in enumerate(ROOTS, 1)
        for j, x in enumerate(roots, 1)
    )


def saved(save, *arrays, **options):
    save(data := io.BytesIO(), *arrays, **options)
    return data.getvalue()


def polynomial(roots, term):
    return " + ".join(term.format(c, k) for k, c in enumerate(np.poly(roots).real[::-1]))


def parts(root):
    return f"{root.real:.9f} {root.imag:.9f}"


PAIRS = np.stack([ROOTS.real, ROOTS.imag], axis=2)
LISTS = [[z(root) for root in roots] for roots in ROOTS]
KINDS = {
    "joined heading": each('{k},-1.25,"[{u}]"', head="Index,Energy,BETHEROOTS\n"),
    "line break in a cell": each('{k},"[{u}]"', ",\n ", head="state,roots\n"),
    "hash in a cell": each('"see #{k}, 50%",{u}', ",", head="note,u1,u2,u3,u4\n"),
    "rows named with a hash": each("#{k},{u}", ",", head="solution,u1,u2,u3,u4\n"),
    "unknown columns": each("0.125;{u};1.5 s", ";", head="weight;λ1;λ2;λ3;λ4;wall\n"),
    "units": each("-1.5,{u}", ",", head="E,u1,u2,u3,u4\n[J],[1],[1],[1],[1]\n"),
    "unquoted list": each("{k},[{u}],-2.5", head="id,rapidities,energy\n"),
    "last column runs on": each("-2.5 {u}", " ", head="# energy roots\n"),
    "spaces and lists": each("0.25 [{u}] ok", head="weight roots status\n"),
    "printed frame": each("{k}  -1.5  {u}", "  ", head="   E  u1  u2  u3  u4\n"),
    "lists of parts": each("[{re}],[{im}],[0 1]", " ", head="RootsReal,RootsImag,real_order\n"),
    "two heading rows": each(
        "{u}",
        ",",
        lambda x: parts(x).replace(" ", ","),
        "u1,,u2,,u3,,u4,\n" + "Re,Im," * 3 + "Re,Im\n",
    ),
    "grouped by any column": long("run{k},{j},{re},{im}", "job,j,Re(u),Im(u)\n"),
    "label on the first row only": long("{k},{j},{re},{im}", "state,j,re,im\n").replace(
        "1,2,", ",2,"
    ),
    "roots counted anew": long("{j} {re} {im}"),
    "comments between blocks": each("# solution {k}\n{u}", "\n", parts, "Re Im\n"),
    "title with a comma": each("{u}", head="Bethe roots, eight sites\n"),
    "wrapped log": each("it=4 res=1e-9 roots (sorted): {u} t=0.5", ",\n  "),
    "log with iterations": each("iter residual\n1 0.5\n2 0.001\nroots {u}"),
    "latex over several lines": each("{u} & -- \\\\", " & ").replace("i & ", "i &\n", 1),
    "rough polynomials": "\n".join(polynomial(r, "{:.5f} u^{}") for r in ROOTS),
    "x and y": long("{k},{re},{im}", "state,x,y\n"),
    "numbered without a heading": long("{k} {j} {re} {im}"),
    "savetxt with an index": saved(np.savetxt, np.column_stack([[3, 5, 9], ROOTS.view(float)])),
    "savetxt with a header": saved(np.savetxt, ROOTS, header="u1 u2 u3 u4"),
    "two lines": each("{k}* {re}\n{im}", " "),
    "two named lines": each("Solution {k}\nRe: {re}\nIm: {im}", " "),
    "log": each(
        "[12:00:0{k}] INFO initial roots: 0.1, 0.2\niter 5: residual = 1.5e-12\n"
        "[12:00:0{k}] INFO converged, roots = [{u}] in 0.52 s",
        head="solver 1.2.3\n",
    ),
    "log of columns": each(
        "== state {k} ==\nenergy: -3.25\nroots:\n  {u}\nelapsed 0.31 s\n", "\n  "
    ),
    "log with other lists": each(
        "solution {k}: {u} (ok)\nquantum numbers: 0.5, 1.5\ndamping = 0.5"
    ),
    "python dictionaries": each("{{'N': 8, 'roots': [{u}], 'energy': -1.5}}"),
    "common factor": each("x =\n\n   1.0e-01 *\n\n{u}\n", "\n", lambda x: z(10 * x)),
    "wrapped latex": "".join(
        f"{k} & {a} & {b} \\\\\n & {c} & {d} \\\\\n\\hline\n"
        for k, (a, b, c, d) in enumerate(LISTS)
    ),
    "wrapped latex with a heading": "state & \\multicolumn{2}{c}{roots} \\\\\n"
    + "".join(
        f"{k} & ${a}$ & ${b}$ \\\\\n & ${c}$ & ${d}$ \\\\\n" for k, (a, b, c, d) in enumerate(LISTS)
    ),
    "a whole paper": "\\begin{document}\nWe find 0.5.\n\\begin{tabular}{ccccc}\n"
    + each("{u} & $-1.25$ \\\\", " & ", head="$u_1$ & $u_2$ & $u_3$ & $u_4$ & $E$ \\\\ \\hline\n")
    + "\\end{tabular}\nThe end.\n\\end{document}",
    "polynomials": "\n".join("Q(u) = " + polynomial(r, "{:.10f}*u^{}") for r in ROOTS),
    "mathematica's polynomials": "{"
    + ", ".join(polynomial(r, "{:.10f} x^{}") for r in ROOTS)
    + "}",
    "polynomials in a column": "id,Q\n"
    + "\n".join("a," + polynomial(r, "{:.9e}*z**{}") for r in ROOTS),
    "json with null": "\n".join(json.dumps({"length": None, "Bethe_roots": r}) for r in LISTS),
    "json columns and rows": json.dumps(
        {"columns": ["E", "roots"], "rows": [[-1.5, r] for r in LISTS]}
    ),
    "json by name": json.dumps(
        {"N": 8, "states": {f"s{k}": {"roots": r} for k, r in enumerate(LISTS)}}
    ),
    "json list of solutions": json.dumps({"N": 8, "roots": PAIRS.tolist()}, indent=1),
    "json parts": json.dumps([{"roots": {"re": list(r.real), "im": list(r.imag)}} for r in ROOTS]),
    "gzip": gzip.compress(each("{u}").encode()),
    "npy": saved(np.save, ROOTS),
    "npy of pairs": saved(np.save, PAIRS),
    "npz": saved(np.savez, energies=[-1.5, -2.5, -3.5], roots=ROOTS, N=8),
    "npz of parts": saved(np.savez, re=ROOTS.real, im=ROOTS.imag),
    "npz of solutions": saved(np.savez, *ROOTS),
}


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_gives_the_words(identify, kind):
    status, words, errors = identify(KINDS[kind])
    assert (status, words) == (0, WORDS), errors
    assert errors.startswith("bethe-rc: read as") and errors.count("\n") == 1


@pytest.mark.parametrize(
    "way", ["csv", "xlsx", "parquet", "split", "records", "index", "columns", "table", "string"]
)
def test_what_pandas_saves(identify, way):
    pandas = pytest.importorskip("pandas")
    pytest.importorskip({"xlsx": "openpyxl", "parquet": "pyarrow"}.get(way, "json"))
    frame = pandas.DataFrame(
        {"L": 8, "E": -1.5}
        | {f"u{j}_{part}": getattr(x, part) for j, x in enumerate(r) for part in ("real", "imag")}
        for r in (RAGGED[::-1] if way == "string" else RAGGED)
    )
    if way == "string":
        assert identify(frame[:1].to_string(), length=None)[:2] == (0, RAGGED_WORDS[-1:])
        return
    writers = {"csv": frame.to_csv, "xlsx": frame.to_excel, "parquet": frame.to_parquet}
    content = saved(writers[way]) if way in writers else frame.to_json(orient=way)
    assert identify(content, length=None)[:2] == (0, RAGGED_WORDS)


def test_an_array_padded_with_nan(identify):
    padded = np.array([roots + [np.nan] * (3 - len(roots)) for roots in RAGGED])
    assert identify(saved(np.save, padded))[:2] == (0, RAGGED_WORDS)


@pytest.mark.parametrize(
    "content, cause, options",
    [
        (each("-1.25 {u}", " "), "--columns 2-", ["--columns", "2-"]),
        (each("{u},-1.25", ","), "--columns 1-4", ["--columns", "1,2,3,4"]),
        (each('0.5,"{u}",0.25', head="a,b,c\n"), "--columns", ["--columns", "B"]),
        (saved(np.savetxt, ROOTS.T), "--layout columns", ["--layout", "columns"]),
    ],
    ids=range(4),
)
def test_a_refusal_names_the_flag_that_settles_it(identify, content, cause, options):
    status, words, errors = identify(content)
    assert (status, words) == (2, []) and cause in errors
    assert identify(content, *options)[:2] == (0, WORDS)


@pytest.mark.parametrize(
    "content, cause",
    [
        ("0\n±i/2", "--layout"),
        ("0.0 0.0", "--layout"),
        ("roots:\n  - 0.866025", "YAML"),
        ("[{'roots': [0.866025], 'ok': 1}, {'roots': [0.288675]}]", "no solution can be read"),
        ("solution,root\n1,0.866025\n1,0.288675", "--layout rows"),
        ("0.866025\n+0\n0.288675\n+0", "two-lines"),
        ('state,quantum_numbers,energy\n1,"[-1, 0, 1]",-5.25', "no roots"),
        ("length,roots\n4,±i/2", "says 4 sites"),
        ("N = 4\n±i/2", "says 4 sites"),
        ('{"N": 4, "roots": [0]}', "says 4 sites"),
        (pickle.dumps([0.5]), "pickle"),
        (saved(np.save, np.array([None])), "pickle"),
        (zlib.compress(pickle.dumps([0.5])), ".sobj"),
        (gzip.compress(b"0.5" * 99)[:-9], "damaged"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_refusals(identify, content, cause):
    status, words, errors = identify(content, length="6")
    assert (status, words) == (2, []) and cause in errors


@pytest.mark.parametrize("form", ["table", "latex"])
def test_our_tables_for_the_eye_are_refused_with_advice(identify, capsys, form):
    main(["solve", "4", "--format", form, "--jobs", "1"])
    status, _, errors = identify(capsys.readouterr().out)
    assert status == 2 and "--format csv" in errors


def test_a_row_that_does_not_fit_is_not_read_in_another_way(identify):
    text = each("{u}", " ", parts) + "0.5 0.25 0.125\n±i/2\n"
    assert identify(text)[:2] == (1, [*WORDS, "unreadable", "unreadable"])


def test_too_many_roots_are_only_counted(identify):
    text = ", ".join(["0.25 + 0.5i"] * 300_000)
    assert read_text(text).entries()[0].root_count == 300_000
    assert identify(text)[:2] == (1, ["not a solution"])


@pytest.mark.parametrize("form", ["{}", "u1,u2\n{}", "[{}]"])
def test_a_long_file_is_read_whole(form):
    rows = [f"0.{k:04}1,0.5" for k in range(3000)]
    text = ", ".join(f"[{row}]" for row in rows) if "[" in form else "\n".join(rows)
    entries = read_text(form.format(text)).entries()
    assert all(isinstance(entry, Entry) for entry in entries)
    assert [int(entry.roots[0].real.value * 10**4) for entry in entries] == list(range(3000))


def test_a_late_field_of_roots_is_not_left_out():
    last = read_text('{"u1": 0.5}\n' * 1300 + '{"u1": 0.5, "u2": 0.25}').entries()[-1]
    assert "'u2'" in last.reason


def random_file(generator, many):
    """Solutions in a random layout, with or without a heading, among random other columns."""
    pick = generator.choice
    shape = pick(["complex", "pairs", "halves", "list", "long", "two lines"])
    separator, has_heading = pick([",", ";", "\t", " ", " & "]), pick([True, True, False])
    others = {
        "index": lambda k: str(k),
        "Energy": lambda k: f"{-1.2345 * (k + 1):.4f}",
        "weight": lambda k: f"{0.37 / (k + 1):.6f}",
        "job": lambda k: f"run{k}",
        "N": lambda k: "8",
    }
    extra = generator.sample(list(others), pick([0, 0, 1, 2, 3]))
    cut, width = generator.randint(0, len(extra)), max(map(len, many))
    numbers = range(1, width + 1)
    names = {
        "pairs": [f"{part}{j}" for j in numbers for part in ("Re", "Im")],
        "halves": [f"u{j}_{part}" for part in ("re", "im") for j in numbers],
        "list": [pick(["roots", "BetheRoots", "rapidities"])],
        "long": ["Re", "Im"],
    }.get(shape, [f"u{j}" for j in numbers])
    lines = [extra[:cut] + names + extra[cut:]] * (has_heading and shape != "two lines")
    for k, roots in enumerate(many):
        reals, imags = ([f"{x:.9f}" for x in part] for part in (np.real(roots), np.imag(roots)))
        padding = [""] * (width - len(roots))
        rows = {
            "complex": [[*map(z, roots), *padding]],
            "pairs": [[x for pair in zip(reals, imags) for x in pair] + 2 * padding],
            "halves": [reals + padding + imags + padding],
            "list": [[f'"[{", ".join(map(z, roots))}]"']],
            "long": [list(pair) for pair in zip(reals, imags)],
            "two lines": [reals, imags],
        }[shape]
        cells = [others[name](k) for name in extra]
        lines += [cells[:cut] + row + cells[cut:] for row in rows] + [[]] * (shape == "long")
    return "\n".join(separator.join(line) for line in lines)


def test_random_layouts_give_each_solution_back_or_a_refusal(identify):
    generator, read = random.Random(0), 0
    for _ in range(150):
        sector = Sector(8, generator.choice([1, 2, 3, 4, None]))
        words = generator.sample([w for w in sector.words() if "2" in w], generator.randint(1, 5))
        text = random_file(generator, [doubles_of(Chain(len(word)), word) for word in words])
        status, found, errors = identify(text)
        read += found == words
        if re.match(r"[\w ,;&\t]+\n", text):
            assert all(f in (w, "unreadable") for f, w in zip(found, words)), text + "\n" + errors
            assert status == 2 or len(found) == len(words)
        # Without a heading, a column of other numbers cannot always be told from wrong roots.
        assert {word for word in found if word.isdigit()} <= set(words), text + "\n" + errors
        assert status != 0 or found == words, text + "\n" + errors
    assert read > 100


@pytest.mark.parametrize(
    "text",
    [
        "| # | energy | u1 | u2 |\n|---|---|---|---|\n| 1 | -3.5 | 0.25 | 0.75 |\n| 2 | -1.5 | 1.25 | 1.75 |\n| 3 | 0.5 | 2.25 | 2.75 |",
        "u1,u2\n1,1\n0.25,0.75\n1.25,1.75\n2.25,2.75",
        '{"u1": [0.25, 1.25, 2.25], "u2": [0.75, 1.75, 2.75], "energy": [0.1, 0.2, 0.3]}',
    ],
    ids=["a column headed #", "units of 1", "JSON by columns"],
)
def test_three_rows_of_two_roots(text):
    found = [list(map(complex, entry.roots)) for entry in read_text(text).entries()]
    assert found == [[0.25, 0.75], [1.25, 1.75], [2.25, 2.75]]


def test_numbered_arrays_are_solutions_and_a_tilde_is_home(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    np.savez(tmp_path / "saved.npz", roots_0=[0.25], roots_1=[0.5, 0.75, 1.5], energies=[1.5, 2.5])
    found = [list(map(complex, entry.roots)) for entry in read_file("~/saved.npz").entries()]
    assert found == [[0.25], [0.5, 0.75, 1.5]]


DAMAGE = [
    *b'0 . , ; - i [ ] { } ( ) // ^999 1e999 null # \\ " : = u level {}'.split(),
    b"\n",
    b" ",
    b"\0",
]


def test_damaged_files_get_records_or_one_line_of_refusal(identify):
    generator, statuses = random.Random(0), set()
    for content in 5 * list(KINDS.values()):
        data = content if isinstance(content, bytes) else content.encode()
        start = generator.randrange(len(data))
        piece = generator.choice(DAMAGE) * generator.choice([0, 1, 1, 1, 600])
        data = data[:start] + piece + data[start + generator.choice([0, 1, 9]) :]
        status, found, errors = identify(data)
        statuses.add(status)
        assert (status == 0) == (bool(found) and all(map(str.isdigit, found))), data
        assert status != 2 or errors.count("\n") == 1, data
    assert statuses == {0, 1, 2}
