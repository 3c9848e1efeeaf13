"""One spelling for what programs and people write in many."""

from __future__ import annotations

import re

from ...errors import InputError
from .entries import quoted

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
_ROUGH_ROOT = re.compile(
    r"\([^()]*+\)|\d[\d.]*+(?:e[-+]?\d+)?(?: ?[-+] ?[\d.]++(?:e[-+]?\d+)?[ *]?[ijI])?"
)
#: No solution has so many numbers, and the mark that stands for them with their count.
_CROWD, CROWD_MARK = 4000, "\ue000"
_COMMA_NUMBER = re.compile(r"(?<![\d.])(?<![eEdD][-+])(?<![eEdD])\d++(?:,\d++(?!\.))++")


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


def plain(line: str) -> str:
    """Return a line without typography and LaTeX; a vertical tab stands for LaTeX's end of a row."""
    if len(line) > _CROWD and not ("[" in line and ";" in line):
        line = _LONG_RUN.sub(_counted, line)
    if not line.isascii():
        line = re.sub("[⁰¹²³⁴-⁹⁻⁺]+", lambda up: "^" + up[0].translate(_SUPERSCRIPTS), line)
        line = re.sub(r"(?<![\d.])½", "1/2", line.translate(_CHARACTERS))
    for pattern, replacement in _LATEX_RULES * ("\\" in line) + _RULES:
        line = pattern.sub(replacement, line)
    return line


def _counted(run: re.Match[str]) -> str:
    count = _ROUGH_ROOT.subn("", run[0])[1]
    return f" {CROWD_MARK}{count} " if count > _CROWD else run[0]


def with_decimal_points(text: str) -> str:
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
