"""The reader on generated files."""

from decimal import Decimal
from fractions import Fraction

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from sage_bethe_rc.errors import InputError
from sage_bethe_rc.io.reader import read_text
from sage_bethe_rc.io.reader.containers import decoded
from sage_bethe_rc.io.reader.entries import Entry, Problem

seeded = settings(
    max_examples=150,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)

STYLES = {
    "python": ("({x}{y:+f}j)", ", ", "[{}]"),
    "numpy": ("{x}  {y:+f}j", " ", "array([{}])"),
    "mpmath": ("mpc(real='{x}', imag='{y}')", ", ", "[{}]"),
    "sage": ("{x} {sign} {size}*I", ", ", "[{}]"),
    "mathematica": ("{x} {sign} {size} I", ",\n ", "{{{}}}"),
    "julia": ("{x} {sign} {size}im", ", ", "ComplexF64[{}]"),
    "fortran": ("({x:E},{y:E})", "  ", " {}"),
    "latex": ("${x}{y:+f}\\,i$", " & ", "{} \\\\"),
    "block": ("{x:e}\t{y:e}", "\n", "{}\n"),
    "spreadsheet": ("{x};{y}", ";", "{};;"),
}


@st.composite
def solutions(draw):
    """Decimals that are closed under conjugation, as those of a solution are."""
    places = draw(st.integers(4, 40))
    whole = st.integers(10**places // 100, 9 * 10**places)
    roots = []
    for _ in range(draw(st.integers(1, 4))):
        x = Decimal(f"{draw(st.sampled_from('+-'))}{draw(whole)}e-{places}")
        y = Decimal(f"{draw(whole)}e-{places}")
        roots += [(x, y), (x, y.copy_negate())] if draw(st.booleans()) else [(x, Decimal("0.0"))]
    return draw(st.permutations(roots))


def written(roots, style):
    root, separator, whole = STYLES[style]
    cells = (root.format(x=x, y=y, sign="+-"[y < 0], size=y.copy_abs()) for x, y in roots)
    text = whole.format(separator.join(cells))
    return text.replace(".", ",") if style == "spreadsheet" else text


def values(entry):
    assert isinstance(entry, Entry), entry
    return [tuple(part.value for part in root.parts()) for root in entry.roots]


def exactly(roots):
    return [(Fraction(x), Fraction(y)) for x, y in roots]


@seeded
@given(
    st.lists(solutions().filter(lambda roots: len(roots) > 1), min_size=1, max_size=3),
    st.sampled_from(list(STYLES)),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1250"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["", "Our Bethe roots, N = 12\n\n", "# 0.5 0.25\n"]),
    st.sampled_from("-–"),
)
def test_what_is_written_is_read_to_the_last_digit(many, style, encoding, line_end, title, minus):
    text = title + "\n".join(written(roots, style) for roots in many)
    data = text.replace("\n", line_end).replace("-", minus).encode(encoding)
    assert list(map(values, read_text(decoded(data)).entries())) == list(map(exactly, many))


@seeded
@given(solutions().filter(lambda roots: len(roots) > 1), st.data())
def test_a_stray_character_never_gives_other_numbers(roots, data):
    line = written(roots, data.draw(st.sampled_from(["python", "sage", "numpy", "fortran"])))
    position = data.draw(st.sampled_from([k for k, c in enumerate(line) if c.isdigit()]))
    spoilt = line[:position] + data.draw(st.sampled_from("O@~§\ufffd")) + line[position + 1 :]
    first, *middle, last = read_text("\n".join([line, spoilt, line])).entries()
    assert values(first) == values(last) == exactly(roots)
    assert middle and all(isinstance(entry, Problem) and entry.line == 2 for entry in middle)


PIECES = [*"0123456789.,;+-±ijIeD()[]{}/*^`&\\$#%\"':=| \t\n", "0.5", "Re", "Im", "roots", "mpc"]
PIECES += ['{"roots":', "\\pm", "\\frac", "(*", "*)", "N", "\n\n", "٣", "²", "Re,Im\n", "N,roots\n"]


@settings(seeded, max_examples=1000)
@given(st.lists(st.sampled_from(PIECES), max_size=25).map("".join))
def test_any_text_gives_entries_on_its_own_lines(text):
    try:
        lines = [entry.line for entry in read_text(text).entries()]
    except InputError as error:
        assert "--columns" in str(error)
        return
    assert all(1 <= line <= text.count("\n") + 1 for line in lines)


@seeded
@given(st.binary(max_size=60))
def test_any_bytes_are_read_or_refused(data):
    try:
        entries = read_text(decoded(data)).entries()
    except InputError as error:
        assert "the file is" in str(error)
    else:
        assert all(entry.reason.isprintable() for entry in entries if isinstance(entry, Problem))
