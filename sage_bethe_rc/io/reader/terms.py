"""From terms to complex numbers."""

from __future__ import annotations

from collections.abc import Sequence

from .entries import Component, Item, Number, Problem, Value, conjugate_share
from .tokens import Term

_SIGNS = {"": (1,), "+": (1,), "-": (-1,), "±": (1, -1), "∓": (-1, 1)}


def items_of(terms: Sequence[Term]) -> list[Value]:
    """
    Return the values of terms that have no separator between them.

    ``1 -2i`` is one number to numpy and two in a list with spaces. Roots come with their
    conjugates, which tells the two apart.
    """
    groups = _grouped(terms, join_loose=True)
    loose = [group for group in groups if len(group) == 2 and _is_loose(group[1])]
    all_complete = all(len(group) == 2 for group in groups)
    for real, imag in loose:
        if imag.sign in "±∓" and (not all_complete or len(_SIGNS[real.sign]) == 2):
            reason = "a ± may join the number before it or start a new root: use commas"
            return [Problem(imag.line, reason, is_ambiguous=True)]
    joined = _items(groups)
    if loose and not all_complete:
        apart = _items(_grouped(terms, join_loose=False))
        if _share(apart) == 1 > _share(joined):
            return apart
    return joined


def _share(items: list[Value]) -> float:
    return conjugate_share(
        complex(number) for item in items if isinstance(item, Item) for number in item.numbers
    )


def _is_loose(term: Term) -> bool:
    """Return whether the sign leans on its own number, away from the one before."""
    return term.space_before and not term.space_after_sign


def _grouped(terms: Sequence[Term], join_loose: bool) -> list[list[Term]]:
    groups: list[list[Term]] = []
    for term in terms:
        last = groups[-1] if groups else []
        joins = len(last) == 1 and term.sign and last[0].is_imaginary != term.is_imaginary
        if joins and (not _is_loose(term) or (join_loose and term.is_imaginary)):
            last.append(term)
        else:
            groups.append([term])
    return groups


def _items(groups: list[list[Term]]) -> list[Value]:
    items: list[Value] = []
    for group in groups:
        first = group[0]
        starts_pair = first.sign in ("±", "∓") and first.is_imaginary and first.space_before
        if items and not (_is_loose(first) or starts_pair):
            reason = "two numbers are joined by a sign, and sums are not evaluated: use commas"
            items.append(Problem(first.line, reason, is_ambiguous=True))
        items.append(Item(first.line, _numbers(group)))
    return items


def _numbers(group: list[Term]) -> tuple[Number, ...]:
    reals: list[Component] = [Component()]
    imags: list[Component | None] = [None]
    for term in group:
        parts = [term.part if sign > 0 else -term.part for sign in _SIGNS[term.sign]]
        if term.is_imaginary:
            imags = [*parts]
        else:
            reals = parts
    if {term.sign for term in group} == {"±", "∓"}:
        return tuple(map(Number, reals, imags))
    return tuple(Number(real, imag) for real in reals for imag in imags)
