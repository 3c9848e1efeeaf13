"""
From text that is no table to rows of values

Such a text holds lists or columns of numbers, or is a solver's log. Lines of prose are passed over.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from math import log10

from ...errors import InputError
from .entries import HEAD_ROWS, MAX_MAGNITUDE, Component, FileRow, Problem, Source
from .headings import QUANTITY, ROOT_WORD, column_named
from .nesting import Nesting
from .tokens import Term, Token, normalized, split_comment, tokens_of, without_block_comments
from .values import is_polynomial, zeros_of

_PARTS = re.compile(r"(?i)\W*(?:\w+\W+)?re(?:al)?(?![a-z]).{0,16}\bim(?:ag\w*)?(?![a-z])")
_LENGTH = re.compile(
    r"(?<![\w.])(?:[NL]|(?i:length|sites))\s*[=:]\s*(\d{1,9})(?![\w.]|,\d+\b(?!\.))"
)
_FACTOR = re.compile(r"\s*+1\.0+e([-+]\d{1,3}) +\*\s*")
_WRAPPED = re.compile(r"\s*(?:\\?#?\d+[*.:)]?|[^\W\d][\w ]+)\s*([&,;\t])")
DECIMAL = re.compile(r"\d\.\d|(?<![\w,])\d+,\d{3}")
RULE = re.compile(r"(?=.*[-=_~]{3})[-=_*+|:~\s]*+")
#: A line or a comment that announces what follows, and so ends a block.
SECTION = re.compile(
    r"(?i)[\W_]*(?:solution|sol\b|state|set\b|(?:[a-zℓν]|ell|nu|energy|length|magnons)\s*=)|.*:\s*$"
)
#: A quick test that every line passes in which ``_ROOTS_FOLLOW`` finds something.
_ROOTS_NAME = re.compile(rf"(?i){ROOT_WORD}|sol|u")
_ROOTS_FOLLOW = re.compile(
    rf"(?i)(?:(?<![a-z])(?:bethe)?(?:{ROOT_WORD})(?:_?\d+|\[\d+\])?"
    r"(?: found| are| ?\([^()\d]*\))?['\"]?(?:\s*[:=]|\s)"
    r"|\bsol(?:ution)? ?#?\d*\s*[:=]|\bu(?:_?\d+|\[\d+\])?\s*[:=])\s*"
    r"(?=$|[\w.{}]{0,30}[(\[{]|[-+±]?\s?(?:\d*\.\d|\d+(?:[,/ij]| ?[-+])|0\b|i\b|nan|inf))"
)
#: A line that names mode numbers, and holds nothing else.
_MODES = re.compile(
    r"(?:[IJn]|(?i:modes?|(?:mode|quantum).?numbers?))"
    r"(?::?|(?P<numbers>\s*[:=](?:[-+\d\s,/()\[\]{}]|\.[05]0*+(?!\d))++))"
)
_NOT_FINAL = r"(?i)guess|initial|\bstart|trial|seed"
_OTHER_NAME = re.compile(rf"{_NOT_FINAL}|\b(?:{QUANTITY}|[ijen]|momenta)\W*$")
_AFTERWORD = re.compile(
    rf"(?i)(?<=[\d\])}}ij])[\s,;|]+[(\['\"]?(?!nan|inf|null|none|sqrt|dtype|im|{ROOT_WORD})"
    r"(?:[a-z_]{2,}\b(?![(\[.]|,\s*[-+\d])|[a-hp-t] ?=).*"
)
_NAME = re.compile(r"\s*+([^\W\d][\w ]*+)\s*+[:=]")
_NUMBERS_FIRST = re.compile(
    r"(?i)\s*(?:\d+[).:]?\s+)?[\s(\[{]*[-+±]?(?:\d*\.\d+(?![\d.]*\] )|(?:nan|inf)\b)"
)
_CODE = re.compile(r"""(?i)^\s*[(\[{#]|__|\w[(\[]['"\d]|\b(?:nan|inf)j?\b""")


def source_in(lines: list[str]) -> Source:
    """Return the rows of a text; if it names its roots, it is a log, and all else is prose."""
    head = [normalized(line[:300]) for line in lines[:HEAD_ROWS]]
    named = (normalized(line[:300]) for line in lines if _ROOTS_NAME.search(line, 0, 300))
    is_log = any(_ROOTS_FOLLOW.search(split_comment(line)[0]) for line in named)
    titles: set[int] = set()
    source = Source(partial(_rows, lines, is_log, titles), "", titles)
    source.has_parts = any(_PARTS.match(line) and not DECIMAL.search(line) for line in head) or None
    source.has_vectors = any(map(_FACTOR.fullmatch, head))
    return source


def _rows(lines: list[str], is_log: bool, titles: set[int]) -> Iterator[FileRow | None]:
    nesting = Nesting()
    # What earlier lines say of later ones: that they are no roots, their factor, their length.
    has_begun, is_aside, power, length = False, False, 0, None
    is_factor_used = False
    for line, text, comment in _statements(lines):
        stated = max(map(int, _LENGTH.findall(text.strip()[:200] or comment)), default=length)
        tokens: list[Token] | None
        if nesting.is_open():
            tokens = tokens_of(_without_afterword(text) if is_log else text, line)
        elif not text.strip(' \t,;&|"') or RULE.fullmatch(text) or text.startswith("sep="):
            if not comment or SECTION.match(comment):
                length = length if DECIMAL.search(comment) else stated
                power = 0 if is_factor_used else power
                yield None
            continue
        elif modes := _MODES.fullmatch(text.strip()):
            titles.add(line)
            is_aside = is_aside or not modes["numbers"]
            yield None
            continue
        elif factor := _FACTOR.fullmatch(text):
            power, is_factor_used = int(factor[1]), False
            continue
        elif is_polynomial(text) and (not is_log or _is_about_roots(text)):
            has_begun = True
            yield from _polynomial_rows(text, line, stated)
            continue
        else:
            tokens = _tokens_in_log(text, line) if is_log else _tokens(text, line, has_begun)
        if is_aside and not nesting.is_open() and not _is_about_roots(text):
            tokens = None if tokens else tokens
        if not tokens and not nesting.is_open():
            titles.update([line] * (tokens is None))
            length, power = stated if is_log or SECTION.match(text) else length, 0
            if (is_log or is_aside) and re.search(r"[^\W\d]{2}", text) and not DECIMAL.search(text):
                is_aside = _starts_aside(text)
            yield None
            continue
        has_begun, is_aside, is_factor_used = True, False, True
        for row in nesting.feed([_scaled(t, power) if power else t for t in tokens or []]):
            yield replace(row, length=stated) if row and stated else row
    yield from nesting.finish()


def _tokens(text: str, line: int, has_begun: bool) -> list[Token] | None:
    """Return the tokens of a line, or ``None`` for a title, above the numbers or of a section."""
    tokens = tokens_of(text, line)
    is_spoilt = any(isinstance(token, Problem) for token in tokens)
    may_be_title = is_spoilt and (not has_begun or SECTION.match(text))
    return None if may_be_title and _is_title(text) else tokens


def _polynomial_rows(text: str, line: int, length: int | None) -> Iterator[FileRow]:
    for written in re.split(r",\s", re.sub(r"(?<!\^)[{\[]|(?<!\^\{\d)[}\]]", "", text)):
        try:
            yield FileRow(line, [*zeros_of(written, line)], "list", length=length)
        except InputError as error:
            yield FileRow(line, [Problem(line, str(error))])


def _scaled(token: Token, power: int) -> Token:
    """Apply the common factor that MATLAB prints above a column."""
    if not isinstance(token, Term):
        return token
    value, places = token.part.value * Fraction(10) ** power, token.part.places
    if abs(value) > MAX_MAGNITUDE or power > log10(MAX_MAGNITUDE):
        return Problem(token.line, f"the factor 1e{power} makes a number too large for a root")
    unit = 10.0 ** (power - places) if places else 0
    return token._replace(part=Component(value, max(places - power, 0) if places else 0, 0, unit))


def _statements(lines: list[str]) -> Iterator[tuple[int, str, str]]:
    """Yield the normalized text and the comment of each line, with wrapped lines made whole."""
    lines = without_block_comments("\n".join(lines)).split("\n")
    start, carried = 0, ""
    for line, raw in enumerate(lines, 1):
        if not (raw or carried) and line > 1 and not lines[line - 2]:
            continue
        following = lines[line] if line < len(lines) else ""
        written, comment = split_comment(raw)
        start = start if carried else line
        label = _WRAPPED.match(opening := (carried or written)[:300])
        is_open_list = written.endswith(",") and _ROOTS_FOLLOW.search(opening)
        is_wrapped_list = is_open_list and re.match(r" +[-+\d]", following)
        if re.search(r"[\d.`]\\$", raw[-2:]) and following.strip():
            carried += raw[:-1]
        elif written[-9:].rstrip().endswith((" +", " -")) and re.match(r" +[\w(]", following):
            carried += written.rstrip()
        elif is_wrapped_list or (written.rstrip().endswith("&") and "\\\\" in following):
            carried += written
        elif label and re.match(rf" *{label[1]}.*\d\.\d", following):
            carried += re.sub(r"\\\\\S*\s*$", "", written)
        else:
            whole, carried = carried + written, ""
            # A long list of lists is taken piece by piece, so that its first rows come at once.
            is_long = whole.count("],") + whole.count("},") > HEAD_ROWS
            for piece in re.split(r"(?<=[\]}],)", whole) if is_long else [whole]:
                rows = [row for row in normalized(piece).split("\v") if row.strip()]
                if rows or not piece.strip():
                    yield from ((start, row, normalized(comment[:300])) for row in rows or [""])


def _is_title(text: str) -> bool:
    """Return whether a line that is not numbers is prose, rather than numbers gone wrong."""
    words = re.findall(r"[^\W\d_]{2,}", text)
    is_wordy = len(words) > 2 * len(DECIMAL.findall(text)) and not _CODE.search(text)
    return is_wordy or (text.strip().isalnum() and column_named(text.strip()).holds_roots())


def _is_about_roots(text: str) -> bool:
    """Return whether a line of a log speaks of the final roots."""
    mention = re.search(rf"(?i){ROOT_WORD}|\b(?:sol|state|[uq]\b)", text)
    return bool(mention) and not _OTHER_NAME.search(text)


def _starts_aside(text: str) -> bool:
    """Return whether a line of a log announces numbers that are no roots."""
    is_heading = _OTHER_NAME.search(text) and not re.search(r"\d", text)
    return bool(is_heading or text.rstrip().endswith(":")) and not _is_about_roots(text)


def _without_afterword(text: str) -> str:
    """Return a list of roots without the remarks that follow it, unless they hold more roots."""
    afterword = _AFTERWORD.search(text)
    if afterword and not _ROOTS_FOLLOW.search(afterword[0]):
        return text[: afterword.start()]
    return text


def _tokens_in_log(text: str, line: int) -> list[Token] | None:
    """Return the tokens of the roots in a line of a log, or ``None`` if it has none."""
    tokens = tokens_of(text, line)
    is_spoilt = any(isinstance(token, Problem) for token in tokens)
    if start := _ROOTS_FOLLOW.search(text):
        before = text[: start.start()]
        if re.search(_NOT_FINAL, before) or (is_spoilt and start.end() == len(text)):
            return None
        is_cut = is_spoilt or ("=" in before and not re.search(r"[(\[{]", before))
        return tokens_of(_without_afterword(text[start.end() :]), line) if is_cut else tokens
    if is_spoilt:
        is_prose = re.search(r"[^\W\d_]{2}", text) and not _NUMBERS_FIRST.match(text)
        return None if is_prose else tokens
    terms = [token for token in tokens if isinstance(token, Term)]
    if terms and (name := _NAME.match(text)):
        is_list = "[" in text or sum(t.part.places > 2 or t.is_imaginary for t in terms) > 1
        return tokens if is_list and not _OTHER_NAME.search(name[1]) else None
    return tokens
