"""What the name of a column says that it holds, in any case or joining."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

ROOT_WORD = r"roots?|rapidit(?:y|ies)|lambdas?|λ|wurzeln|racines"
#: What solvers print beside the roots.
QUANTITY = (
    r"energy|energies|eigenvalues?|momentum|err(?:or)?|residuals?|norm|overlap|time|seconds"
    r"|steps|iter(?:ations?)?|tol(?:erance)?|spin|riggings?|configuration"
    r"|(?:quantum|mode).?numbers?|modes?"
)
_REAL, _IMAGINARY = r"re(?:al)?", r"im(?:ag(?:inary|inär)?)?"
_FILLER = r"bethe|parts?|teil|of|the|values?|list|baxter"
_KNOWN_WORD = rf"{ROOT_WORD}|{_FILLER}|{_REAL}|{_IMAGINARY}|u"
_ROLES = {
    "length": r"(?:chain|system)?(?:length|size)|(?:n|num|number)?sites",
    "magnons": r"(?:n|num|number)?(?:magnons|roots)|ell|ℓ|m",
    "solution": r"(?:solution|sol|state|set|word)(?:id|no|number|index)?|id",
    "level": r"(?:nest(?:ed|ing)?)?(?:level|lvl)(?:id|no|number|index)?|nesting|flavou?r|species",
    "other": rf"{QUANTITY}|[eijp]|index|no",
}
_MAX_NAME = 60


class Column(NamedTuple):
    """
    The ``role`` is "root", "re", "im", a key of ``_ROLES``, or empty if the name says nothing.

    Columns of roots with one ``stem`` belong together, and those of lowest ``rank`` are read.
    """

    role: str = ""
    stem: str = ""
    rank: int = 0

    def holds_roots(self) -> bool:
        """Return whether the column holds roots, or their real or imaginary parts."""
        return self.role in ("root", "re", "im")


@lru_cache(maxsize=4096)
def column_named(name: str) -> Column:
    """Return what a column of this name holds."""
    if name in ("N", "L"):
        return Column("length")
    if len(name) > _MAX_NAME or re.search(r"\d\.\d|[=+*]| - ", name):
        return Column()
    words = [word for word in _words(name) if not re.fullmatch(_FILLER, word)]
    for role, pattern in ("re", _REAL), ("im", _IMAGINARY):
        rest = [word for word in words if not re.fullmatch(pattern, word)]
        if len(rest) < len(words):
            stem = "".join(rest)
            if re.fullmatch(rf"{QUANTITY}|e", stem):
                return Column("other")
            is_usual = re.fullmatch(rf"(?:{ROOT_WORD}|[ukxzvw])*[jkin]?", stem)
            return Column(role, stem, 0 if is_usual else 2)
    stem = "".join(words)
    is_numbered = re.search(r"\d", name) and re.fullmatch(r"[kxzvw]|lam", stem)
    if is_numbered or re.fullmatch(rf"(?:{ROOT_WORD}|u)+[jkin]?", stem):
        return Column("root", stem, 1)
    for role, pattern in _ROLES.items():
        if re.fullmatch(pattern, stem):
            return Column(role)
    is_about_roots = len(words) < 4 and any(re.fullmatch(ROOT_WORD, word) for word in words)
    if is_about_roots or re.fullmatch(r"q?poly(?:nomial)?|qu|qλ", stem):
        return Column("root", name, 3)
    return Column()


def _words(name: str) -> list[str]:
    words = re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())
    return [
        piece
        for word in words
        for piece in (
            re.findall(_KNOWN_WORD, word) if re.fullmatch(rf"(?:{_KNOWN_WORD})+", word) else [word]
        )
    ]
