"""From text that is no table to rows of values: lists, columns of numbers, and a solver's log."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial

from ..errors import InputError
from .delimited import DECIMAL, RULE
from .entries import HEAD_ROWS, Part, Problem, Row, Source
from .headings import QUANTITY, ROOT_WORD
from .nesting import Nesting
from .polynomials import is_polynomial, zeros_of
from .spelling import plain, split_comment, without_block_comments
from .tokens import Term, Token, tokens_of

_CODE = re.compile(r"""(?i)^\s*[(\[{#]|__|\w[(\[]['"\d]|\b(?:nan|inf)j?\b""")
_SECTION = re.compile(
    r"(?i)[\W_]*(?:solution|sol\b|state|set\b|(?:[a-zℓν]|ell|nu|energy|length|magnons)\s*=)|.*:\s*$"
)
_PARTS = re.compile(r"(?i)\W*(?:\w+\W+)?re(?:al)?(?![a-z]).{0,16}\bim(?:ag\w*)?(?![a-z])")
_LENGTH = re.compile(
    r"(?<![\w.])(?:[NL]|(?i:length|sites))\s*[=:]\s*(\d{1,9})(?![\w.]|,\d+\b(?!\.))"
)
_FACTOR = re.compile(r"\s*1\.0+e([-+]\d{1,3}) \*\s*")
_ROOTS_FOLLOW = re.compile(
    rf"(?i)(?:(?<![a-z])(?:bethe)?(?:{ROOT_WORD})(?:_?\d+|\[\d+\])?(?: (?:found|are))?['\"]?(?:\s*[:=]|\s)"
    r"|\bsol(?:ution)? ?#?\d*\s*[:=]|\bu(?:_?\d+|\[\d+\])?\s*[:=])\s*"
    r"(?=$|[\w.{}]{0,30}[(\[{]|[-+±]?\s?(?:\d*\.\d|\d+(?:[,/ij]| ?[-+])|0\b|i\b|nan|inf))"
)
_NOT_FINAL = re.compile(r"(?i)guess|initial|\bstart|trial|seed")
_AFTERWORD = re.compile(
    rf"(?i)(?<=[\d\])}}ij])[\s,;|]+[(\['\"]?(?!nan|inf|null|none|sqrt|dtype|im|{ROOT_WORD})[a-z_]{{2,}}\b(?![(\[.]).*"
)
_NAMED = re.compile(r"\s*([^\W\d][\w ]*?)\s*[:=]")
_WRAPPED = re.compile(r"\s*(?:\\?#?\d+[*.:)]?|[^\W\d][\w ]+)\s*([&,;\t])")


def source_in(lines: list[str]) -> Source:
    """Return the rows of a text; if it names its roots, it is a log, and all else is prose."""
    head = [plain(line[:300]) for line in lines[:HEAD_ROWS]]
    is_log = any(_ROOTS_FOLLOW.search(split_comment(line)[0]) for line in head)
    titles: set[int] = set()
    source = Source(partial(_rows, lines, is_log, titles), "", titles)
    source.has_parts = any(_PARTS.match(line) and not DECIMAL.search(line) for line in head) or None
    return source


def _rows(lines: list[str], is_log: bool, titles: set[int]) -> Iterator[Row | None]:
    nesting = Nesting()
    has_begun, is_aside, power, length = False, False, 0, None
    for line, text, comment in _statements(lines):
        said = text.strip() or comment
        own = max(map(int, _LENGTH.findall(said[:200])), default=None)
        if nesting.is_open():
            tokens = tokens_of(text, line)
        elif not text.strip(' \t,;&|"') or RULE.fullmatch(text) or text.startswith("sep="):
            if _SECTION.match(comment) and not DECIMAL.search(comment):
                length = own or length
            if not comment or _SECTION.match(comment):
                yield None
            continue
        elif factor := _FACTOR.fullmatch(text):
            power = int(factor[1])
            continue
        elif is_polynomial(text) and not (is_log and not _is_about_roots(text)):
            has_begun = True
            yield from _polynomial_rows(text, line, own or length)
            continue
        else:
            tokens, is_prose = _tokens(text, line, is_log, has_begun)
            has_numbers = any(isinstance(token, Term | Problem) for token in tokens)
            if is_prose or not (has_numbers or re.search(r"[(\[{]", text)):
                titles.update([line] * is_prose)
                length, power = (own or length) if is_log or _SECTION.match(text) else length, 0
                if is_log and not DECIMAL.search(text):
                    is_aside = text.rstrip().endswith(":") and not _is_about_roots(text)
                yield None
                continue
            if is_aside and not _is_about_roots(text):
                titles.add(line)
                continue
            has_begun, is_aside = has_begun or has_numbers, False
        if power:
            tokens = [_scaled(token, power) for token in tokens]
        for row in nesting.feed(tokens):
            yield replace(row, length=own or length) if row and (own or length) else row
    yield from nesting.finish()


def _is_about_roots(text: str) -> bool:
    is_other = _NOT_FINAL.search(text) or re.search(rf"(?i)\b(?:{QUANTITY})\W*$", text)
    return not is_other and bool(re.search(rf"(?i){ROOT_WORD}|\b(?:sol|state|[uq]\b)", text))


def _tokens(text: str, line: int, is_log: bool, has_begun: bool) -> tuple[list[Token], bool]:
    """Return the tokens of the part of a line that may hold roots, and whether it is all prose."""
    tokens = tokens_of(text, line)
    is_spoilt = any(isinstance(token, Problem) for token in tokens)
    if is_log and (start := _ROOTS_FOLLOW.search(text)):
        if _NOT_FINAL.search(text, 0, start.start()) or start.end() == len(text):
            return [], is_spoilt
        if is_spoilt:
            listed = _AFTERWORD.sub("", text[start.end() :])
            tokens = tokens_of(listed, line)
        return tokens, False
    if is_log and not is_spoilt and (named := _NAMED.match(text)):
        terms = [token for token in tokens if isinstance(token, Term)]
        is_other = re.fullmatch(rf"(?i){QUANTITY}|[ijek]|momenta", named[1]) or _NOT_FINAL.search(
            named[1]
        )
        is_like_roots = sum(term.part.places > 2 or term.is_imaginary for term in terms) > 1
        return tokens, bool(terms) and bool(is_other or not is_like_roots)
    words = len(re.findall(r"[^\W\d_]{2,}", text)) if is_spoilt else 0
    if (
        is_log
        and words
        and not re.match(r"(?i)[\s(\[{]*[-+±]?(?:\d*\.\d+(?![\d.]*\])|nan|inf)", text)
    ):
        return tokens, True
    is_prose = words > 2 * len(DECIMAL.findall(text)) if words else False
    return tokens, is_prose and not _CODE.search(text) and bool(
        not has_begun or _SECTION.match(text)
    )


def _polynomial_rows(text: str, line: int, length: int | None) -> Iterator[Row]:
    for written in re.split(r",\s", re.sub(r"(?<!\^)[{\[]|(?<!\^\{\d)[}\]]", "", text)):
        try:
            yield Row(line, [*zeros_of(written, line)], "list", length=length)
        except InputError as error:
            yield Row(line, [Problem(line, str(error))])


def _scaled(token: Token, power: int) -> Token:
    """Apply the common factor that MATLAB prints above a column."""
    if not isinstance(token, Term):
        return token
    value, places = token.part.value * Fraction(10) ** power, token.part.places
    return token._replace(part=Part(value, max(places - power, 0) if places else 0))


def _statements(lines: list[str]) -> Iterator[tuple[int, str, str]]:
    """Yield the plain text and the comment of each line, with wrapped lines made whole."""
    lines = without_block_comments("\n".join(lines)).split("\n")
    start, carried = 0, ""
    for line, raw in enumerate(lines, 1):
        following = lines[line] if line < len(lines) else ""
        written, comment = split_comment(raw)
        start = start if carried else line
        label = _WRAPPED.match(carried or written)
        if re.search(r"[\d.`]\\$", raw[-2:]) and following.strip():
            carried += raw[:-1]
        elif written[-9:].rstrip().endswith((" +", " -")) and re.match(r" +[\w(]", following):
            carried += written.rstrip()
        elif label and re.match(rf" *{label[1]}.*\d\.\d", following):
            carried += re.sub(r"\\\\\S*\s*$", "", written)
        else:
            whole, carried = carried + written, ""
            # A long list of lists is taken piece by piece, so that its first rows come at once.
            for piece in (
                re.split(r"(?<=[\]}],)", whole)
                if whole.count("],") + whole.count("},") > 99
                else [whole]
            ):
                rows = [row for row in plain(piece).split("\v") if row.strip()]
                if rows or not piece.strip():
                    yield from ((start, row, plain(comment[:300])) for row in rows or [""])
