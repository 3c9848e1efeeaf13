"""
From a line of text to its terms, brackets and separators

Nothing is evaluated: a term is a decimal or a fraction, with or without the imaginary unit.
"""

from __future__ import annotations

import re
from fractions import Fraction
from math import ceil, log10
from typing import NamedTuple

from ...errors import InputError
from .entries import Component, Problem, quoted
from .headings import QUANTITY
from .spelling import CROWD_MARK, with_decimal_points


class Term(NamedTuple):
    """A real or an imaginary number, with its sign apart."""

    line: int
    sign: str
    part: Component
    is_imaginary: bool
    space_before: bool
    space_after_sign: bool


class Mark(NamedTuple):
    """A bracket or a separator; ``name`` is the type or function before an opening bracket."""

    line: int
    symbol: str
    name: str = ""


Token = Term | Mark | Problem

#: The names that make one complex number of two real ones.
COMPLEX_TYPE = r"(?:mpc|d?cmplx|complex\w{0,6}(?:\{\w{1,9}\}|<\w{1,9}>)?|cc|cdf|acb)"
_TYPE = (
    rf"(?i:(?:\w{{1,9}}(?:\.|::))?(?P<name>{COMPLEX_TYPE}"
    r"|(?:array|matrix|vector)(?:\{[\w{}, ]{1,40}\})?|list|tuple|mpf|arb|rr|rdf|(?:big)?float\d{0,3}|c?longdouble|any|c))"
)
_NUMBER = (
    r"(?>\d+\.?\d*|\.\d+)\??(?:``?-?[\d.]*+)?"
    r"(?:(?:[eEdDqQf]|\*\^)[-+]?\d+|(?<=\d{4})[-+]\d{3}(?![\w./*]))?(?:_(?:\d+|[dwq]p|real\d+))?"
)
_UNIT = r"(?:im|[ijIJ])(?![A-Za-z_])"
_TERM = (
    r"(?:(?P<sign>[-+±∓])(?P<gap>\s*))?"
    rf"(?:(?P<first>{_UNIT})(?:\s*\*?\s*(?P<factor>{_NUMBER}))?|(?P<number>{_NUMBER}))"
    r"(?:\s*/\s*(?P<under>\d{1,30})\.?0*(?![\d.]))?"
    rf"(?(first)|(?:(?P<last>\s*\*\s*{_UNIT}|{_UNIT}|(?(sign)|(?<![\s(\[{{,]0))\s+{_UNIT}(?!\s*/))"
    r"(?:/(?P<last_under>\d{1,30})(?![\d.]))?)?)"
    r"(?![\w.`?*/^])"
)
_NAME = r"\\?[^\W\d]\w{0,30}(?:\{\w{1,9}\}|\[\d{1,9}\]|\(\d{1,9}\))?"
#: What people note beside their roots.
_FACT = (
    r"(?:[NLMlmn]|\\?ell|ℓ|(?i:length|sites|magnons))\s*[=:]\s*\d++"
    rf"|(?:[EP]\s*[=:]|(?i:{QUANTITY})(?:\s*[=:]|\s))\s*[-+]?{_NUMBER}"
)
_IGNORED = (
    rf"dtype=[\w.']+|shape=\([\d, ]*\)|(?:{_FACT})(?![\w.])"
    rf"|(?:Subscript\[[^,]{{1,20}}, ?\d+\]|[Rr]oot #?\d+|{_NAME})\s*(?:->|:?=|:|<-)"
)
_TOKEN = re.compile(
    rf"(?P<space>\s*)(?:(?P<ignored>(?![-+\d])(?:{_IGNORED}))|(?P<term>{_TERM})"
    rf"|(?:{_TYPE})?(?P<opening>[(\[{{])|(?P<mark>[)\]}},;&|\"'])"
    r"|(?P<other>[^\s()\[\]{},;&|\"']+))"
)
_LABEL = re.compile(
    r"\s*#\d+[,;]|\s*(?:>>>|#\d+[:)]?|\[\d+\](?=\s+[-+\d])|\(\d+\)(?=\s+[-+±\d])|\d+(?:[:)]|\*+(?!\s*[ijIJ]))|\d+\.(?= [-±]?\d+\.\d)(?<!\b0\.)"
    r"|(?i:solution|sol\.?|state|set|no\.?) ?#?\d+\s*[:=)]?)(?=[\s&(\[{]|$)"
)
_SPELLED = re.compile(
    r"(?P<digits>[\d.]+)\??(?:(?P<ticks>``?)(?P<good>-?[\d.]*))?(?:[eEdDqQf]|\*\^)?(?P<power>[-+]?\d+)?"
)


def tokens_of(text: str, line: int) -> list[Token]:
    """Return the tokens of a line in plain spelling, without its labels."""
    if label := _LABEL.match(text):
        text = text[label.end() :]
    tokens: list[Token] = []
    try:
        text = with_decimal_points(text)
    except InputError as error:
        tokens.append(Problem(line, str(error), is_ambiguous=True))
    for match in _TOKEN.finditer(" " + " ".join(text.split())):
        if match["term"]:
            try:
                tokens.append(_term(match, line))
            except InputError as error:
                tokens.append(Problem(line, str(error)))
        elif (match["other"] or "").startswith(CROWD_MARK) and match["other"][1:].isdecimal():
            tokens.append(Problem(line, "there are too many roots", crowd=int(match["other"][1:])))
        elif match["other"]:
            tokens.append(Problem(line, _complaint(match["other"])))
        elif not match["ignored"]:
            tokens.append(Mark(line, match["opening"] or match["mark"], match["name"] or ""))
    return tokens


def _term(match: re.Match[str], line: int) -> Term:
    spelled = match["number"] or match["factor"]
    part = _part(spelled) if spelled else Component(Fraction(1))
    for under in filter(None, (match["under"], match["last_under"])):
        if not int(under):
            raise InputError(f"{quoted(match['term'])} divides by zero")
        part = Component(part.value / int(under), part.places, part.figures)
    is_imaginary = bool(match["first"] or match["last"])
    return Term(
        line, match["sign"] or "", part, is_imaginary, bool(match["space"]), bool(match["gap"])
    )


def _part(spelled: str) -> Component:
    if spelled.replace(".", "").isdigit():
        return Component.of_decimal(spelled)
    match = _SPELLED.match(spelled)
    assert match is not None
    power = match["power"] or "0"
    part = Component.of_decimal(f"{match['digits']}e{power}")
    good = re.match(r"\d{1,6}", match["good"] or "")
    if not good:
        return part
    # Mathematica prints more digits than its mark vouches for, and drops zeros that it does.
    places = int(good[0])
    if match["ticks"] == "`" and (size := abs(part)):
        places -= ceil(log10(size))
    places = max(places, 1)
    return Component(part.value, places, max(0, part.figures + places - part.places))


def _complaint(word: str) -> str:
    bare = word.lstrip("+-±\\").lower()
    if re.fullmatch(r"(?:complex)?inf(?:inity|ty)?(?:[-+].*|j)?|∞|oo", bare):
        return f"{quoted(word)} is infinite: leave out roots at infinity, which only lower the spin"
    if set(word) <= set(".…") and word != ".":
        return "the list was printed with some of its numbers left out"
    if re.search(r"sqrt|√|pi\b|π|^(?:exp|cot|tan)|[*/^]", bare) and set(word) != {"*"}:
        return f"{quoted(word)} is not a number, and expressions are not evaluated"
    return f"{quoted(word)} is not a number"
