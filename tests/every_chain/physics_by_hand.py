"""The referee for numbers: diagonalisation, and the manual's formulas in doubles.

Roots come as one list for each level. Only :func:`roots` asks the package, and it judges the answer.
"""

from dataclasses import dataclass, replace
from functools import cache
from itertools import accumulate
from math import atan, copysign, pi, prod

import labels_by_sage as labels
import numpy as np
from other_diagonalisation import WeightSpace, transfer_matrix
from pytest import approx
from transfer_matrix import highest_weight_vectors

#: A point at which no two eigenvalues of these chains meet.
POINT = 0.37 + 0.21j
TINY = 1e-11


def near(expected):
    return approx(expected, abs=1e-9)


@dataclass
class State:
    """An eigenvector of the transfer matrix, on the states of its weight."""

    eigenvalue: complex
    vector: np.ndarray
    #: What the eigenvalue becomes as the twist shrinks to none.
    untwisted: complex
    #: These two are None where the sites differ.
    energy: float | None = None
    momentum: int | None = None


def diagonalised(kind, shape, u=POINT, shrunk=1):
    """Return the eigenvalues and, as rows, the eigenvectors that are highest at the walls."""
    places, phases = floats(kind.places), floats(kind.phases)
    basis = _highest_weight_vectors(kind, shape)
    matrix = transfer_matrix(kind.sizes, shape, u, places, [shrunk * phase for phase in phases])
    values, vectors = np.linalg.eig(basis.T @ matrix @ basis)
    return values, vectors.T @ basis.T


@cache
def _highest_weight_vectors(kind, shape):
    return highest_weight_vectors(kind.sizes, shape, floats(kind.phases))


@cache
def states(kind, shape):
    values, vectors = limits, followed = diagonalised(kind, shape)
    for shrunk in np.linspace(1, 1e-7, 20) if kind.twist else ():
        limits, new = diagonalised(kind, shape, shrunk=shrunk)
        nearest = abs(followed.conj() @ new.T).argmax(axis=1)
        limits, followed = limits[nearest], new[nearest]
    found = list(map(State, values, vectors, limits))
    if kind.is_uniform:
        space = WeightSpace(kind.length, kind.sizes[0], shape, floats(kind.phases))
        hamiltonian, moved = space.hamiltonian(), space.index(np.roll(space.states, 1, axis=1))
        # The transfer matrix has the twist on one bond, and H has it spread over all.
        angles = space.occupations[space.states] @ space.twist @ np.arange(kind.length)
        for state in found:
            # The referee multiplies L_1 ... L_N, and the manual L_N ... L_1.
            state.vector = state.vector[space.index(space.states[:, ::-1])]
            spread = state.vector * np.exp(1j * angles / kind.length)
            state.energy = np.vdot(spread, hamiltonian @ spread).real
            assert hamiltonian @ spread == near(state.energy * spread)
            angle = np.angle(np.vdot(spread[moved], spread))
            state.momentum = round(angle * kind.length / (2 * pi)) % kind.length
    return found


def eigenvalue(kind, levels, u=POINT):
    """Return the eigenvalue of the transfer matrix that the nested Bethe ansatz gives."""
    padded, total = [[], *levels, []], 0
    for a, phase in enumerate(floats(kind.phases)):
        term = np.exp(1j * phase)
        for (r, s), place in zip(kind.rectangles, kind.places):
            term *= u - place + 0.5j * (r - 1 + (s if a < r else -s))
        term *= prod(1 + 1j / (u + 0.5j * (a - 1) - root) for root in padded[a])
        total += term * prod(1 - 1j / (u + 0.5j * a - root) for root in padded[a + 1])
    return total


def gap(kind, a):
    return float(kind.phases[a] - kind.phases[a + 1])


def sources(kind, levels, a, k):
    """Yield (sign, m, place, index) for each factor e_m in the equation of root k of level a."""
    for (rows, columns), place in zip(kind.rectangles, floats(kind.places)):
        if rows == a + 1:
            yield 1, columns, place, None
    for b, level in enumerate(levels):
        for j, root in enumerate(level):
            if abs(a - b) <= 1 and (b, j) != (a, k):
                yield (-1, 2, root, (b, j)) if a == b else (1, 1, root, (b, j))


def _arguments(kind, levels, a, k):
    return [(sign, 2 * (levels[a][k] - at) / m) for sign, m, at, _ in sources(kind, levels, a, k)]


def _sign(x):
    return 0 if abs(x) < TINY else copysign(1, x)


def is_singular_root(kind, levels, a, k):
    return any(abs(z * z + 1) < TINY for _, z in _arguments(kind, levels, a, k))


def _j(kind, levels, a, k, mean=False):
    """Return J; with ``mean``, Arctan has the mean of both sides on its cuts."""
    total = -gap(kind, a) / (2 * pi)
    for sign, z in _arguments(kind, levels, a, k):
        if _sign(z.real):
            total += sign * np.arctan(z).real / pi
        elif abs(z.imag) > 1 and not mean:
            total += sign * np.sign(z.imag) / 2
    return total


def quantum_numbers(kind, levels):
    return [
        [
            None if is_singular_root(kind, levels, a, k) else _j(kind, levels, a, k)
            for k in range(len(level))
        ]
        for a, level in enumerate(levels)
    ]


def strings(kind, word):
    """Return, by level, the indices of the roots of each row of the label."""
    return [
        [list(range(end - n, end)) for n, end in zip(rows, accumulate(rows))]
        for rows in labels.configuration(kind, word)
    ]


def string_number(kind, levels, a, string):
    """Return J(S)."""
    mean = any(is_singular_root(kind, levels, a, k) for k in string)
    return sum(_j(kind, levels, a, k, mean) for k in string)


def takahashi_numbers(kind, word, levels):
    """Return I(S) of each string, by level."""
    grouped, heights = strings(kind, word), {None: 0}
    for a, level in enumerate(grouped):
        heights |= {(a, k): (len(s) - 1) / 2 - j for s in level for j, k in enumerate(s)}

    def share(a, k):
        total = _j(kind, levels, a, k, mean=True)
        for sign, m, at, index in sources(kind, levels, a, k):
            weight = (_sign(abs(2 * (heights[a, k] - heights[index])) - m) + 1) / 4
            total -= sign * weight * _sign((levels[a][k] - at).real)
        return total

    return [[sum(share(a, k) for k in s) for s in level] for a, level in enumerate(grouped)]


def ideal_takahashi_numbers(kind, word):
    """Return what Takahashi's equations of spin 1/2 give for ideal strings."""
    (level,), (grouped,) = roots(kind, word), strings(kind, word)
    ideal = [(len(s), np.mean([level[k].real for k in s])) for s in grouped]

    def phase(n, m, x):
        widths = [*range(abs(n - m), n + m, 2), *range(abs(n - m) + 2, n + m + 1, 2)]
        return sum(atan(2 * x / width) for width in widths if width)

    return [
        (kind.length * atan(2 * x / n) - sum(phase(n, m, x - y) for m, y in ideal)) / pi
        for n, x in ideal
    ]


def state_with(kind, word, levels):
    """Return the eigenstate that has these roots, and assert that they are those of the word."""
    shape = labels.shape(kind, word)
    assert tuple(map(len, levels)) == labels.counts(kind, shape)
    for a, level in enumerate(levels):
        for k in (k for k in range(len(level)) if not is_singular_root(kind, levels, a, k)):
            factors = [((z + 1j) / (z - 1j)) ** sign for sign, z in _arguments(kind, levels, a, k)]
            assert abs(prod(factors) * np.exp(1j * gap(kind, a)) - 1) < 1e-7, (
                "a Bethe equation fails"
            )
    value = eigenvalue(kind, levels)
    found = [each for each in states(kind, shape) if abs(each.eigenvalue - value) < 1e-9]
    assert len(found) == 1, "the transfer matrix does not have this eigenvalue"
    if kind.twist:
        # As the twist shrinks, a solution joins the multiplet of its path's highest weight.
        highest = labels.word_of_path(labels.path(kind, word).to_highest_weight(kind.levels)[0])
        expected = state(replace(kind, twist=""), highest).eigenvalue
        assert found[0].untwisted == approx(expected, abs=1e-4), "the roots of another multiplet"
        return found[0]
    # The local rule ties the roots to the word, which no equation does.
    for numbers, level in zip(takahashi_numbers(kind, word, levels), labels.rigged(kind, word)):
        rows, expected = level[:], []
        for k, n in enumerate(rows):
            lower = rows[k + 1 :].count(n)
            middle = (level.vacancy_numbers[k] + rows.count(n) - 1) / 2
            expected.append(float(level.rigging[k] + lower - middle))
        assert numbers == near(expected), "these are the roots of another word"
    return found[0]


@cache
def roots(kind, word):
    """Return the package's roots of a word, once they have passed :func:`state_with`."""
    solution = kind.solutions()(word)
    levels = [list(map(complex, solution.roots(level=a))) for a in kind.levels]
    state_with(kind, word, levels)
    return levels


@cache
def state(kind, word):
    return state_with(kind, word, roots(kind, word))


@cache
def is_singular(kind, word):
    return any(None in level for level in quantum_numbers(kind, roots(kind, word)))


def singular_words(kind):
    found = [word for word in labels.words(kind) if is_singular(kind, word)]
    assert bool(found) == kind.has_singular
    return found


def hard_words(kind):
    """Return the singular words, and on a kind that has none the one with the most roots."""
    return singular_words(kind) or labels.words(kind)[-1:]


def sites_level(kind):
    """Return the level, from 0, of the roots that scatter off the first site."""
    return kind.rectangles[0][0] - 1


def regular_words(kind):
    return [word for word in labels.words(kind) if not is_singular(kind, word)]


def provable_words(kind):
    """Return the words that the manual promises a certificate for."""
    return labels.words(kind) if kind.is_spin_half else regular_words(kind)


def maxima(kind):
    """Return the paper's M of each row of each configuration of spin 1/2, or None."""
    found = {}
    for word in labels.words(kind):
        levels, (grouped,) = roots(kind, word), strings(kind, word)
        places = [(len(s), levels[0][s[0]].real) for s in grouped]
        best = found.setdefault(tuple(map(len, grouped)), [None] * len(grouped))
        for k, (n, x) in enumerate(places):
            if x > TINY:
                number = string_number(kind, levels, 0, grouped[k])
                number -= sum(n + m - 3 for m, y in places if m < n and y > x)
                number += sum(n + m - 3 for m, y in places if m > n and y < x)
                best[k] = number if best[k] is None else max(best[k], number)
    return found


def lowest_energies(kind):
    return sorted(found.energy for shape in labels.shapes(kind) for found in states(kind, shape))


def real_words(kind):
    """Return the words whose roots of level 1 are 1-strings, but for the vacuum."""
    return [word for word in labels.words(kind) if set(labels.configuration(kind, word)[0]) == {1}]


def floats(numbers):
    return [None if number is None else float(number) for number in numbers]
