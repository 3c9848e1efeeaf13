"""The referee for labels: Sage's tableaux and its KKR bijection. Nothing here asks the package."""

from functools import cache
from itertools import accumulate

import sage_bethe_rc.sage_library  # noqa: F401

from sage.combinat.partition import Partitions
from sage.combinat.rigged_configurations.rigged_configurations import RiggedConfigurations
from sage.combinat.tableau import SemistandardTableaux


@cache
def tableaux(kind):
    """Return the tableau of each word, in the order of the manual: by magnons, then by word."""
    found = {}
    for partition in Partitions(sum(kind.boxes), max_length=kind.su):
        some = {word_of(t): t for t in SemistandardTableaux(partition, list(kind.boxes))}
        found |= dict(sorted(some.items()))
    return found


def word_of(tableau):
    cells = sorted((site, k) for k, sites in enumerate(tableau, 1) for site in sites)
    return "".join(str(k) for _, k in cells)


def words(kind, of_shape=None):
    return [word for word in tableaux(kind) if of_shape in (None, shape(kind, word))]


def shape(kind, word):
    return tuple(word.count(str(k)) for k in range(1, kind.su + 1))


def shapes(kind):
    return list(dict.fromkeys(shape(kind, word) for word in words(kind)))


def counts(of_shape):
    """Return the number of roots at each level."""
    return tuple(sum(of_shape[level:]) for level in range(1, len(of_shape)))


def magnons(kind, of_shape):
    return kind.as_given(counts(of_shape))


def sites(kind, word):
    """Return the letters of each site."""
    ends = list(accumulate(kind.boxes))
    return [list(map(int, word[end - size : end])) for end, size in zip(ends, kind.boxes)]


def crystal(kind):
    return RiggedConfigurations(["A", kind.su - 1, 1], [[1, size] for size in kind.boxes[::-1]])


@cache
def path(kind, word):
    paths = crystal(kind).tensor_product_of_kirillov_reshetikhin_tableaux()
    return paths(pathlist=sites(kind, word)[::-1])


@cache
def rigged(kind, word):
    return path(kind, word).to_rigged_configuration()


@cache
def label(kind, word):
    """Return the pairs (row, rigging) of each level."""
    return tuple(
        tuple((int(n), int(r)) for n, r in zip(level[:], level.rigging))
        for level in rigged(kind, word)
    )


def label_text(kind, word):
    return "/".join(",".join(f"{n}:{r}" for n, r in pairs) for pairs in label(kind, word))


@cache
def configuration(kind, word):
    return tuple(tuple(n for n, _ in pairs) for pairs in label(kind, word))


@cache
def by_configuration(kind):
    """Return the words of each configuration, as their riggings rise."""
    found = {}
    for word in words(kind):
        found.setdefault(configuration(kind, word), []).append(word)
    return {nu: sorted(some, key=lambda word: label(kind, word)) for nu, some in found.items()}


@cache
def flipped(kind, word):
    """Return the word whose riggings are the complements."""
    complement = rigged(kind, word).complement_rigging()
    (other,) = (other for other in words(kind) if rigged(kind, other) == complement)
    return other
