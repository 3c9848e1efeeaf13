r"""
The check that no two paths arrived at the same solution

EXAMPLES::

    sage: from numpy import array
    sage: from sage_bethe_rc.spectrum.distinct import coinciding, fingerprints
    sage: roots = array([[1, 2], [1, 3], [2, 1]], complex)
    sage: coinciding(fingerprints(roots)).tolist()
    [0, 2]
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..errors import SolveError
from ..model.words import Words

# A point between the heights at which strings have their roots.
_PROBE = 0.3183098861837907 + 0.2357022603955158j
# Far above rounding, and far below the distance between millions of fingerprints.
_TOLERANCE = 1e-11


def fingerprints(roots: NDArray[np.complex128], weights: ArrayLike = 1) -> NDArray[np.complex128]:
    r"""
    Return a number for each solution that does not depend on the order of its roots.

    EXAMPLES::

        sage: from numpy import array
        sage: from sage_bethe_rc.spectrum.distinct import fingerprints
        sage: fingerprints(array([[0.5jr, -0.5jr]])).round(3r).tolist()
        [(2.355+0.399j)]
    """
    return np.asarray((np.asarray(weights) / (_PROBE - roots)).sum(axis=1))


def coinciding(prints: NDArray[np.complex128]) -> NDArray[np.intp]:
    r"""
    Return the positions of the fingerprints that have a twin.

    EXAMPLES::

        sage: from numpy import array
        sage: from sage_bethe_rc.spectrum.distinct import coinciding
        sage: coinciding(array([1, 1 + 5jr, 1 + 1e-14r, 2], complex)).tolist()
        [0, 2]
    """
    order = np.argsort(prints.real)
    prints = prints[order]
    reach = _TOLERANCE * (1 + abs(prints))
    has_twin = np.zeros(len(prints), bool)
    for step in range(1, len(prints)):
        near = np.flatnonzero(prints.real[step:] - prints.real[:-step] <= reach[step:])
        if not len(near):
            break
        twins = near[abs(prints[near + step] - prints[near]) <= reach[near]]
        has_twin[twins] = has_twin[twins + step] = True
    return np.sort(order[has_twin])


def require_distinct(words: Words, prints: NDArray[np.complex128]) -> None:
    r"""
    Raise a ``SolveError`` that names two words whose fingerprints coincide, if any do.

    EXAMPLES::

        sage: from numpy import array
        sage: from sage_bethe_rc.model.words import as_words
        sage: from sage_bethe_rc.spectrum.distinct import require_distinct
        sage: require_distinct(as_words(["1112", "1121"]), array([1, 2], complex))
    """
    twins = coinciding(prints)
    if len(twins):
        nearest = twins[np.argsort(abs(prints[twins] - prints[twins[0]]), kind="stable")[:2]]
        first, second = (word.decode() for word in words[nearest].tolist())
        raise SolveError(f"the paths of the words {first} and {second} end at the same solution")
