r"""
From a line of text to its terms, brackets and separators

Nothing is evaluated: a term is a decimal or a fraction, with or without the imaginary unit.

What programs and people spell in many ways is first given one spelling, by :func:`normalized`.
"""

from __future__ import annotations

import re
from fractions import Fraction
from math import ceil, log10
from typing import NamedTuple

from ...errors import InputError
from .entries import Component, Problem, quoted
from .headings import QUANTITY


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
_CHARACTERS = {
    **dict.fromkeys(map(ord, "−‐‑‒–—﹣"), "-"),
    **dict.fromkeys(map(ord, "\xa0\u2002\u2003\u2007\u2009\u200a\u202f\u3000\f\v"), " "),
    **dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\u2062")),
    **dict.fromkeys(map(ord, "ⅈ𝑖𝐢\uf74e"), "i"),
    **dict.fromkeys(map(ord, "×·⋅∗"), "*"),
    **dict.fromkeys(map(ord, "“”„"), '"'),
    **dict.fromkeys(map(ord, "‘’"), "'"),
    **{wide: chr(wide - 0xFEE0) for wide in range(0xFF01, 0xFF5F)},
    ord("→"): "->",
}
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_ARGUMENT = r"\{([^{}]{0,200})\}"
_LATEX = [
    (
        r"\\(?:begin\{(?:tabular|array|longtable)\*?\}.*|(?:begin|end)\{\w+\*?\}(?:\[\w{0,4}!?\])?)",
        "",
    ),
    (r"^\s*\\(?:caption|label|documentclass|usepackage)\b.*", ""),
    (r"\\multi(?:column|row)\{\d+\}\{[^{}]*\}\{((?:[^{}]|\{[^{}]*\})*+)\}", r"\1"),
    (r"\\\\(?:\[[\w. ]{1,12}\])?|\\tabularnewline|\\cr\b", "\v"),
    (r"\\(?:phantom|hphantom|cline|hspace)" + _ARGUMENT, ""),
    (
        r"\\(?:hline|toprule|midrule|bottomrule|centering|left|right|displaystyle|small|nonumber)(?![A-Za-z])",
        "",
    ),
    (r"\\q?quad(?![A-Za-z])", ";"),
    (r"\\\[ImaginaryI\]|\\imath|\\sqrt\{-1\}|\{\\(?:rm|it) i\}", "i"),
    (r"\\\[([A-Z][a-zA-Z]{1,20})\]", r"\1"),
    (r"\\(?:mathrm|mathit|mathbf|text|textrm|textbf|num|operatorname)" + _ARGUMENT, r"\1"),
    (r"\\[dt]?frac" + _ARGUMENT + _ARGUMENT, r"\1/\2"),
    (r"\\[dt]?frac ?([\di])(\d)", r"\1/\2"),
    (r"\\pm(?![a-hk-z])\s*", " ± "),
    (r"\\mp(?![a-hk-z])\s*", " ∓ "),
    (r"\\(?:times|cdot)(?![a-hk-z])", "*"),
    (r"\\[,;:! ()\[\]]", " "),
    (r"\\([{}#])", r"\1"),
]
_REWRITES = [
    # What comes along from a terminal and from Markdown.
    (r"\x1b\[[\d;]{0,20}m|^```\w*$", ""),
    # A ball, as Sage and python-flint print it, stands for its midpoint.
    (r"\[(-?[\d.]+(?:e[-+]?\d+)?) \+/- [\d.]+(?:e[-+]?\d+)?\]", r"\1"),
    (r"\[\+/- [\d.]+e-\d+\]", "0"),
    (r"\+/-|\+-(?=\s)", "±"),
    (r"\+ ?-(?=[\d.])", "-"),
    (r"\{([-+])\}", r"\1"),
    (r"(?<=\d)\{,\}(?=\d)", "."),
    (r"(?<=[\d.]) {0,3}[*x] {0,3}10(?:\^|\*\*)[{(]([-+]?\d+)[})]", r"e\1"),
    (r"(?<=[\d.]) {0,3}[*x] {0,3}10(?:\^|\*\*)([-+]?\d+)", r"e\1"),
    (r"\(/", "["),
    (r"/\)", "]"),
    (r"\$", " "),
    # A dash stands for an empty cell of a table.
    (r"& *-{1,3} *(?=&|\v|$)", "&"),
]
_LATEX_RULES, _RULES = (
    [(re.compile(pattern), replacement) for pattern, replacement in rules]
    for rules in (_LATEX, _REWRITES)
)
# The label "#5", a spreadsheet's "#N/A" or ";####", "50%" and "3!" are not comments.
_COMMENT = re.compile(
    r"(?=[#%!/])(?:(?<![\\#])(?<![,;](?=#\S))#(?![1-9]\d{0,5}[:)]?(?:[\s&$;]|,-?\d+\.)|N/?[AV]\b|[A-Z][A-Z/0]{2,6}[!?])"
    r"|(?<![\\\d])%|(?<![\\\w])!|//)"
)
_JULIA_FRACTION = re.compile(r"(?<![\w.])(\d++(?:im)?|im)(?://(?=\d)| // (?=\d++(?![\w.]| \w)))")
_BLOCK_COMMENT = re.compile(r"(?s)[#%!][^\n]*|//[^\n]*|(\(\*(?!\*).*?(?:\*\)|\Z)|/\*.*?(?:\*/|\Z))")
_LONG_RUN = re.compile(r"[^\[\]{}]{20000,}")
_COUNTED_ROOT = re.compile(
    r"\([^()]*+\)|\d[\d.]*+(?:e[-+]?\d+)?(?: ?[-+] ?[\d.]++(?:e[-+]?\d+)?[ *]?[ijI])?"
)
#: No solution has so many numbers, and the mark that stands for them with their count.
_TOO_MANY, _COUNT_MARK = 4000, "\ue000"
_COMMA_NUMBER = re.compile(r"(?<![\d.])(?<![eEdD][-+])(?<![eEdD])\d++(?:,\d++(?!\.))++")


def tokens_of(text: str, line: int) -> list[Token]:
    """Return the tokens of a normalized line, without its labels."""
    if label := _LABEL.match(text):
        text = text[label.end() :]
    tokens: list[Token] = []
    try:
        text = _with_decimal_points(text)
    except InputError as error:
        tokens.append(Problem(line, str(error), is_ambiguous=True))
    for match in _TOKEN.finditer(" " + " ".join(text.split())):
        if match["term"]:
            try:
                tokens.append(_term(match, line))
            except InputError as error:
                tokens.append(Problem(line, str(error)))
        elif (word := match["other"]) and word[0] == _COUNT_MARK and word[1:].isdecimal():
            tokens.append(Problem(line, "there are too many roots", root_count=int(word[1:])))
        elif word:
            tokens.append(Problem(line, _complaint(word)))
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


def split_comment(line: str) -> tuple[str, str]:
    """Return what stands before a comment, and the comment without its mark."""
    line = _JULIA_FRACTION.sub(r"\1/", line) if "//" in line else line
    mark = _COMMENT.search(line) if any(sign in line for sign in "#%!/") else None
    return (line[: mark.start()], line[mark.end() :]) if mark else (line, "")


def without_block_comments(text: str) -> str:
    """Return ``text`` without the comments of Mathematica and C, but with their line ends."""

    def blanked(match: re.Match[str]) -> str:
        is_closed = match[1] and match[1].endswith(("*)", "*/"))
        return "#\n" * match[0].count("\n") + " " if is_closed else match[0]

    return _BLOCK_COMMENT.sub(blanked, text) if "(*" in text or "/*" in text else text


def normalized(line: str) -> str:
    """Return a line without typography and LaTeX; a vertical tab stands for LaTeX's end of a row."""
    if len(line) > _TOO_MANY and not ("[" in line and ";" in line):
        line = _LONG_RUN.sub(_counted, line)
    if not line.isascii():
        line = re.sub("[⁰¹²³⁴-⁹⁻⁺]+", lambda up: "^" + up[0].translate(_SUPERSCRIPTS), line)
        line = re.sub(r"(?<![\d.])½", "1/2", line.translate(_CHARACTERS))
    for pattern, replacement in _LATEX_RULES * ("\\" in line) + _RULES:
        line = pattern.sub(replacement, line)
    return line


def _counted(run: re.Match[str]) -> str:
    count = _COUNTED_ROOT.subn("", run[0])[1]
    return f" {_COUNT_MARK}{count} " if count > _TOO_MANY else run[0]


def _with_decimal_points(text: str) -> str:
    """Return ``text`` with points for its decimal commas, or say why its commas are ambiguous."""
    has_points = re.search(r"\d\.|\.\d", text) is not None

    def respelled(match: re.Match[str]) -> str:
        whole, *rest = match[0].split(",")
        if all(len(digits) == 1 for digits in rest):
            before = text[max(0, match.start() - 2) : match.start()].rstrip("-")
            in_brackets = before.endswith(("(", "[", "{"))
            if has_points or len(rest) > 1 or (in_brackets and ";" not in text):
                return match[0]
        elif len(rest) > 1 or has_points:
            raise InputError(
                f"the commas of {quoted(match[0])} may be decimal marks or separators: "
                + ("use one decimal mark" if has_points else "put semicolons between the numbers")
            )
        return f"{whole}.{rest[0]}"

    return _COMMA_NUMBER.sub(respelled, text) if re.search(r",\d", text) else text
