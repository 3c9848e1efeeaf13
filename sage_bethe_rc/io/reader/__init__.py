r"""
Files of roots, as people have them

There are three stages. A container gives cells or lines (``containers``, ``delimited``). These
give rows of numbers (``sheets``, ``lines``), by way of ``tokens``, ``nesting`` and ``values``.
One layout for the whole file makes solutions of the rows (``layouts``).

Every digit is kept, nothing is evaluated, and a bad line spoils only its own solution.
"""

from __future__ import annotations

import os
import re
import sys

from ...errors import InputError
from .containers import JSON_START, MAX_BYTES, Records, records_in, unpacked
from .delimited import table_in
from .layouts import LAYOUTS, RootFile
from .lines import DECIMAL, source_in
from .sheets import sources_in, table_of

_REFUSED = {
    r"^ +\d+-string +\S+.* J = |^  KKR +\d+:|^string & root & \$J\$": "bethe-rc's table for the "
    "eye: write it again with --format csv or --format jsonl",
    r":\n *- [-\d\[]": "YAML, whose dashes look like signs: save it as JSON",
    r"^ *Columns \d+ (?:through|to|and) \d+": "a matrix that was cut into groups of columns: "
    "save it with writematrix or dlmwrite",
}
_LATEX_TABLE = re.compile(
    r"(?s)(\\begin\{(?:array|tabular|longtable).*?(?:\\end\{(?:array|tabular|longtable)\*?\}|\Z))"
)
_PANDAS_NUMBERS = re.compile(r"\A(?:[,;\t]0|0(?=[,;\t]1(?:[,;\t]2|\n.*\.)))(?:[,;\t]\d+)*+(?=\n)")


def read_file(
    path: str | os.PathLike[str], columns: str | None = None, layout: str | None = None
) -> RootFile:
    r"""
    Return the solutions in a file, or for ``"-"`` on standard input; see :func:`read_text`.

    EXAMPLES::

        sage: from sage_bethe_rc.io.reader import read_file
        sage: read_file("no such file")
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.InputError: cannot read no such file: No such file or directory
    """
    name = "standard input" if path == "-" else os.fspath(path)
    try:
        if path == "-":
            data = sys.stdin.buffer.read(MAX_BYTES + 1)
        else:
            with open(os.path.expanduser(path), "rb") as file:
                data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror}") from None
    container, content = unpacked(data)
    found = _read(content, columns, layout, container)
    if not found.readings[0].first:
        raise InputError(f"{name} holds no roots")
    return found


def read_text(text: str, columns: str | None = None, layout: str | None = None) -> RootFile:
    r"""
    Return the solutions in a text; ``columns`` and ``layout`` are as on the command line.

    EXAMPLES::

        sage: from sage_bethe_rc.io.reader import read_text
        sage: good, bad = read_text("±i/2, 0.8660\n0.25, 0.5.1, 1").entries()
        sage: [complex(root) for root in good.roots], bad.line, bad.reason
        ([0.5j, -0.5j, (0.866+0j)], 2, "'0.5.1' is not a number")
    """
    return _read(text, columns, layout, "")


def _read(
    content: str | Records, columns: str | None, layout: str | None, container: str
) -> RootFile:
    if layout is not None and layout not in LAYOUTS:
        raise InputError(f"the layout must be one of {', '.join(LAYOUTS)}, not {layout!r}")
    wanted = [] if columns is None else [word.strip() for word in columns.split(",")]
    if not isinstance(content, str):
        sources = sources_in(table_of(content), wanted)
    elif JSON_START.search(content[:100_000]):
        container, sources = "JSON", sources_in(table_of(lambda: records_in(content)), wanted)
    else:
        lines = _lines(content)
        table = table_in(lines, wanted)
        sources = sources_in(table, wanted) if table else [source_in(lines)]
    for source in sources:
        source.lines = content.count("\n") if isinstance(content, str) else 0
        source.description = ", ".join(filter(None, (container, source.description))) or "text"
    return RootFile(sources, layout)


def _lines(text: str) -> list[str]:
    """Return the lines, emptied of pandas' numbers for the columns, and of a paper's prose."""
    for pattern, advice in _REFUSED.items():
        if re.search(pattern, text[:100_000], re.MULTILINE):
            raise InputError(f"the file is {advice}")
    if "\\begin{document}" in text and len(pieces := _LATEX_TABLE.split(text)) > 1:
        text = "".join(
            piece if k % 2 and DECIMAL.search(piece) else "\n" * piece.count("\n")
            for k, piece in enumerate(pieces)
        )
    return _PANDAS_NUMBERS.sub("", text, count=1).split("\n")
