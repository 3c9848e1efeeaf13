r"""
The labels of one configuration, in the order of their riggings

With no twist each rigging runs from 0 to its vacancy number, and all is in closed form. Under a
twist riggings may be negative, and their lower bounds depend on one another. There the labels are
read off the words.

EXAMPLES::

    sage: from sage_bethe_rc import Chain
    sage: from sage_bethe_rc.model.labels import configurations_of, count_labels, unrank_label
    sage: paths = Chain(4, twist=1).paths
    sage: [(nu, count_labels(paths, nu)) for nu in configurations_of(paths, (2r, 2r))]
    [(((2,),), 3), (((1, 1),), 3)]
    sage: unrank_label(paths, ((2r,),), 0r)
    '2211'
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

from .._support.wording import count_text
from ..errors import TooLargeError
from . import configurations, kkr
from .configurations import Configuration, configuration_of, listing_order
from .paths import Paths
from .words import Shape

#: Of one weight, if they are to be sorted by their labels.
MAX_LISTED_WORDS = 200_000


def configurations_of(paths: Paths, shape: Shape) -> Iterator[Configuration]:
    """Yield the configurations of the labels with one weight."""
    if all(paths.walls):
        return configurations.configurations(paths.factors, paths.magnons_of(shape))
    return iter(sorted(_listed(paths, shape), key=lambda nu: list(map(listing_order, nu))))


def count_labels(paths: Paths, configuration: Configuration) -> int:
    """Return the number of labels with a configuration."""
    if all(paths.walls):
        return configurations.count_riggings(paths.factors, configuration)
    return len(_words_with(paths, configuration))


def rank_label(paths: Paths, word: str) -> int:
    """Return the position of a word among those with its configuration."""
    rigged = kkr.rigged_of_word(paths, word)
    if all(paths.walls):
        return configurations.rank_riggings(paths.factors, rigged)
    return _words_with(paths, configuration_of(rigged)).index(word)


def unrank_label(paths: Paths, configuration: Configuration, rank: int) -> str:
    """Return the word at a position; the inverse of :func:`rank_label`."""
    if all(paths.walls):
        rigged = configurations.unrank_riggings(paths.factors, configuration, rank)
        return kkr.word_of_rigged(paths, rigged)
    return _words_with(paths, configuration)[rank]


def _words_with(paths: Paths, configuration: Configuration) -> list[str]:
    shape = paths.shape_of(list(map(sum, configuration)))
    return _listed(paths, shape).get(configuration, []) if shape in paths.shapes else []


@lru_cache(maxsize=16)
def _listed(paths: Paths, shape: Shape) -> dict[Configuration, list[str]]:
    if (count := paths.count([shape])) > MAX_LISTED_WORDS:
        raise TooLargeError(
            f"under a twist the configurations are read off the words, and the {count_text(count)} "
            f"of the weight {list(shape)} are too many: the most is {MAX_LISTED_WORDS:,}"
        )
    found: dict[Configuration, list[str]] = {}
    words = [word.decode() for word in paths.words([shape]).tolist()]
    for rigged, word in sorted((kkr.rigged_of_word(paths, word), word) for word in words):
        found.setdefault(configuration_of(rigged), []).append(word)
    return found
