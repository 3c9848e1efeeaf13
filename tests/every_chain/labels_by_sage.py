"""The referee for labels: Sage's tableaux and its KKR bijection. Nothing here asks the package."""

from functools import cache
from itertools import accumulate, product
from math import comb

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


def tableau(kind, word):
    """Return, for each letter, the sites that have it. For rows with no twist it is a tableau."""
    letters = [(letter, k) for k, own in enumerate(sites(kind, word), 1) for letter in own]
    return [[k for letter, k in letters if letter == a] for a in sorted(set(map(int, word)))]


def word_of(tableau):
    cells = sorted((site, k) for k, sites in enumerate(tableau, 1) for site in sites)
    return "".join(str(k) for _, k in cells)


@cache
def _highest_paths(kind):
    """Return the words of the paths that are highest at each wall, in the same order."""
    if kind.has_tableaux:
        return list(tableaux(kind))
    fillings = (SemistandardTableaux([s] * r, max_entry=kind.su) for r, s in kind.rectangles)
    every = map(word_of_sites, product(*fillings))
    found = sorted(w for w in every if all(path(kind, w).e(i) is None for i in kind.walls))
    return sorted(found, key=lambda word: shape(kind, word), reverse=True)


def word_of_sites(some_tableaux):
    return "".join(str(letter) for tableau in some_tableaux for line in tableau for letter in line)


def word_of_path(element):
    return word_of_sites(factor.to_array() for factor in reversed(list(element)))


def words(kind, of_shape=None):
    return [word for word in _highest_paths(kind) if of_shape in (None, shape(kind, word))]


def shape(kind, word):
    return tuple(word.count(str(k)) for k in range(1, kind.su + 1))


def shapes(kind):
    return list(dict.fromkeys(shape(kind, word) for word in words(kind)))


def counts(kind, of_shape):
    """Return the number of roots at each level: the letters past it, less the rows past it."""
    return tuple(
        sum(of_shape[a:]) - sum(s * max(r - a, 0) for r, s in kind.rectangles) for a in kind.levels
    )


def magnons(kind, of_shape):
    return kind.as_given(counts(kind, of_shape))


def sites(kind, word):
    """Return the letters of each site."""
    ends = list(accumulate(kind.boxes))
    return [list(map(int, word[end - size : end])) for end, size in zip(ends, kind.boxes)]


def site_tableaux(kind, word):
    """Return the rows of each site."""
    pairs = zip(sites(kind, word), kind.rectangles)
    return [[letters[k * s : (k + 1) * s] for k in range(r)] for letters, (r, s) in pairs]


@cache
def crystal(kind):
    return RiggedConfigurations(["A", kind.su - 1, 1], kind.rectangles[::-1])


@cache
def path(kind, word):
    """Sage reads the sites from the right, and each by its columns from the bottom."""
    paths = crystal(kind).tensor_product_of_kirillov_reshetikhin_tableaux()
    columns = (zip(*rows[::-1]) for rows in site_tableaux(kind, word)[::-1])
    return paths(pathlist=[list(sum(each, ())) for each in columns])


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


def greatest_cocharge(kind):
    """Each box counts the pairs of sites that have it."""
    corners = product(range(kind.su), range(max(kind.boxes)))
    return sum(comb(sum(r > i and s > j for r, s in kind.rectangles), 2) for i, j in corners)


def promoted(kind, word):
    """Return the word in which Sage's Kirillov-Reshetikhin crystals have promoted each site."""
    found = []
    for factor in reversed(list(path(kind, word))):
        element = factor.to_kirillov_reshetikhin_crystal()
        found.append(element.parent().promotion()(element.lift()).to_tableau())
    return word_of_sites(found)
