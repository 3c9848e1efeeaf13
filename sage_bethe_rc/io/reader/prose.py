"""Which lines are prose, and where the roots stand in the lines of a solver's log."""

from __future__ import annotations

import re

from .entries import Problem
from .headings import QUANTITY, ROOT_WORD, column_named
from .tokens import Term, Token, tokens_of

DECIMAL = re.compile(r"\d\.\d|(?<![\w,])\d+,\d{3}")
RULE = re.compile(r"(?=.*[-=_~]{3})[-=_*+|:~\s]*+")
#: A line or a comment that announces what follows, and so ends a block.
SECTION = re.compile(
    r"(?i)[\W_]*(?:solution|sol\b|state|set\b|(?:[a-zℓν]|ell|nu|energy|length|magnons)\s*=)|.*:\s*$"
)
#: A quick test that every line passes in which ``ROOTS_FOLLOW`` finds something.
ROOTS_NAME = re.compile(rf"(?i){ROOT_WORD}|sol|u")
ROOTS_FOLLOW = re.compile(
    rf"(?i)(?:(?<![a-z])(?:bethe)?(?:{ROOT_WORD})(?:_?\d+|\[\d+\])?"
    r"(?: found| are| ?\([^()\d]*\))?['\"]?(?:\s*[:=]|\s)"
    r"|\bsol(?:ution)? ?#?\d*\s*[:=]|\bu(?:_?\d+|\[\d+\])?\s*[:=])\s*"
    r"(?=$|[\w.{}]{0,30}[(\[{]|[-+±]?\s?(?:\d*\.\d|\d+(?:[,/ij]| ?[-+])|0\b|i\b|nan|inf))"
)
#: A line that names mode numbers, and holds nothing else.
MODES = re.compile(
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


def is_title(text: str) -> bool:
    """Return whether a line that is not numbers is prose, rather than numbers gone wrong."""
    words = re.findall(r"[^\W\d_]{2,}", text)
    is_wordy = len(words) > 2 * len(DECIMAL.findall(text)) and not _CODE.search(text)
    return is_wordy or (text.strip().isalnum() and column_named(text.strip()).holds_roots())


def is_about_roots(text: str) -> bool:
    """Return whether a line of a log speaks of the final roots."""
    mention = re.search(rf"(?i){ROOT_WORD}|\b(?:sol|state|[uq]\b)", text)
    return bool(mention) and not _OTHER_NAME.search(text)


def starts_aside(text: str) -> bool:
    """Return whether a line of a log announces numbers that are no roots."""
    is_heading = _OTHER_NAME.search(text) and not re.search(r"\d", text)
    return bool(is_heading or text.rstrip().endswith(":")) and not is_about_roots(text)


def without_afterword(text: str) -> str:
    """Return a list of roots without the remarks that follow it, unless they hold more roots."""
    afterword = _AFTERWORD.search(text)
    return (
        text[: afterword.start()] if afterword and not ROOTS_FOLLOW.search(afterword[0]) else text
    )


def tokens_in_log(text: str, line: int) -> list[Token] | None:
    """Return the tokens of the roots in a line of a log, or ``None`` if it has none."""
    tokens = tokens_of(text, line)
    is_spoilt = any(isinstance(token, Problem) for token in tokens)
    if start := ROOTS_FOLLOW.search(text):
        before = text[: start.start()]
        if re.search(_NOT_FINAL, before) or (is_spoilt and start.end() == len(text)):
            return None
        is_cut = is_spoilt or ("=" in before and not re.search(r"[(\[{]", before))
        return tokens_of(without_afterword(text[start.end() :]), line) if is_cut else tokens
    if is_spoilt:
        return (
            None if re.search(r"[^\W\d_]{2}", text) and not _NUMBERS_FIRST.match(text) else tokens
        )
    terms = [token for token in tokens if isinstance(token, Term)]
    if terms and (name := _NAME.match(text)):
        is_list = "[" in text or sum(t.part.places > 2 or t.is_imaginary for t in terms) > 1
        return tokens if is_list and not _OTHER_NAME.search(name[1]) else None
    return tokens
