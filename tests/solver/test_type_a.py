"""Rectangles, inhomogeneities and twists, against diagonalisation and against known solutions."""

from dataclasses import dataclass, replace
from functools import cache
from itertools import permutations, product
from math import cos, sqrt
from random import Random

import numpy as np
import pytest
from flint import acb, arb
from other_diagonalisation import WeightSpace, rectangle
from transfer_matrix import distance, eigenvalues

from sage_bethe_rc import Sector
from sage_bethe_rc.equations.roots import energy
from sage_bethe_rc.equations.transfer import transfer_polynomial
from sage_bethe_rc.numerics.precision import working_at
from sage_bethe_rc.solver import kernel, states
from sage_bethe_rc.solver.states import roots_of
from sage_bethe_rc.spectrum.parts import solve_word
from sage_bethe_rc.spectrum.solved import SolvedSector

needs_kernel = pytest.mark.skipif(not kernel.name(), reason="too slow without the kernel")

POINT = 0.3 + 0.2j
COLUMN, SQUARE = (2, 1), (2, 2)
SAGES_EXAMPLE = (1, 2, (3, 2))


def ball(text):
    """Return a number such as ``-1/3`` or ``2*pi/3``, without the package's reader."""
    above, _, below = text.partition("/")
    factor = above.removesuffix("pi").rstrip("*")
    value = arb({"": "1", "-": "-1"}.get(factor, factor)) / arb(below or "1")
    return value * arb.pi() if "pi" in above else value


@dataclass(frozen=True)
class Case:
    """A whole chain or one weight. A row is given by its boxes, and numbers as text."""

    su: int
    sizes: tuple
    places: str = ""
    twist: str = ""
    weight: tuple | None = None

    def __str__(self):
        sites = ",".join("{}x{}".format(*rectangle(size)) for size in self.sizes)
        return f"SU({self.su}) {sites} at ({self.places}) twist ({self.twist})"

    def sector(self):
        return Sector.checked(
            su=self.su,
            sites=list(map(rectangle, self.sizes)),
            inhomogeneities=self.places.split() or None,
            twist=self.twist.split() or None,
            weight=self.weight,
        )

    def doubles(self):
        """Return the places and the phases."""
        return [[float(ball(x)) for x in text.split()] for text in (self.places, self.twist)]

    def weights(self):
        """Return all that the boxes allow, whether or not they occur."""
        boxes = sum(rows * columns for rows, columns in map(rectangle, self.sizes))
        every = product(range(boxes + 1), repeat=self.su)
        return [self.weight] if self.weight else [each for each in every if sum(each) == boxes]

    def in_order(self, order):
        places = self.places.split() or ["0"] * len(order)
        sizes = tuple(self.sizes[k] for k in order)
        return replace(self, sizes=sizes, places=" ".join(places[k] for k in order))


def each(*cases):
    return pytest.mark.parametrize("case", cases, ids=str)


@cache
def solved(case):
    """Return a batch for each solution."""
    return [line for batch in SolvedSector(case.sector(), 1).batches() for line in batch.cut(1)]


def levels_of(line):
    return [line.phases.roots[0, level] for level in line.phases.levels()]


def assert_same_roots(first, second, within=1e-12):
    for ours, theirs in zip(first, second, strict=True):
        assert distance(ours, theirs) < within


def eigenvalue(line):
    with working_at(128):
        return complex(transfer_polynomial(line.balls(0)[0])(acb(POINT)))


def assert_eigenvalues(case):
    for weight in case.weights():
        ours = [eigenvalue(line) for line in solved(case) if line.shape == weight]
        theirs = eigenvalues(case.sizes, weight, POINT, *case.doubles())
        assert distance(ours, theirs) < 1e-10 * abs(theirs).max(initial=1), weight


@needs_kernel
@each(
    Case(2, (1,) * 5, twist="1/2 -1/2"),
    Case(2, (1,) * 4, twist="3 -2"),
    Case(2, (1,) * 6, "0 1/2 -1 2 0 0"),
    Case(2, (2, 1, 3), "1/3 0 -1", "1 -1/4"),
    Case(2, (3,), "2", "1 0"),
    Case(2, (1, 2, 1), twist="1 1"),
    Case(3, (1,) * 3, twist="2 1/2 -1"),
    Case(3, (1,) * 4, twist="1 1 0"),
    Case(3, (2, 1, 1), twist="1 -1/2 -1/2"),
    Case(3, (1, 2, 1), twist="0 5 4"),
    Case(3, (1, 2, 1, 2), "0 1 -1/2 1/3"),
    Case(3, (COLUMN,) * 5),
    Case(3, (1, COLUMN, 1, COLUMN)),
    Case(3, (SQUARE, 1, SQUARE)),
    Case(3, (SQUARE, 1), "1/2 0", "2 1/2 -1"),
    Case(4, (1, 1, 1), twist="2 2 -1 -1"),
    Case(4, SAGES_EXAMPLE),
    Case(4, SAGES_EXAMPLE, twist="3 2 1 0", weight=(2, 2, 3, 2)),
    Case(4, (SQUARE, SQUARE)),
    Case(4, (SQUARE, (3, 2), COLUMN), "0 1 -1/2"),
    Case(4, (COLUMN, (3, 1)), twist="3 1 1/2 -1"),
    Case(4, (COLUMN, 1, (3, 1)), "0 -1 1/2", "1 0 0 -2"),
)
def test_the_eigenvalues_are_those_of_the_transfer_matrix(case):
    assert_eigenvalues(case)


def random_case(seed):
    """Return one weight of a small chain, in which sites may meet and phases may be equal."""
    random = Random(seed)
    su = random.randint(2, 4)
    sizes = [(random.randint(1, su - 1), random.randint(1, 2)) for _ in range(4 if su == 2 else 3)]
    places = [f"{random.choice([0, random.randint(-6, 6)])}/4" for _ in sizes]
    phases = np.cumsum([random.choice([0, random.randint(2, 8)]) for _ in range(su)])
    case = Case(su, tuple(sizes), " ".join(places), " ".join(f"{-x}/4" for x in phases))
    some = [sector.shape for sector in case.sector().by_shape() if sector.count() <= 12]
    return replace(case, weight=random.choice(some))


@needs_kernel
@pytest.mark.parametrize("seed", range(16))
def test_random_chains_have_the_eigenvalues_of_the_transfer_matrix(seed):
    assert_eigenvalues(random_case(seed))


@needs_kernel
@each(
    *(Case(2, (1,) * length, twist="1/2 -1/2") for length in range(2, 7)),
    *(Case(2, (2,) * length, twist="1 -1") for length in range(2, 5)),
    Case(2, (2,) * 5, twist="1 -1", weight=(7, 3)),
    Case(2, (2,) * 6, twist="1 -1", weight=(10, 2)),
    *(Case(2, (size,) * length, twist="pi/2 -pi/2") for size in (1, 2) for length in (2, 3, 4)),
    Case(2, (1,) * 5, twist="pi 0", weight=(1, 4)),
    Case(2, (1,) * 4, "1/3 " * 4, "pi/2 -pi/2"),
    Case(2, (1,) * 3, "1/3 " * 3, "pi 0"),
    Case(2, (2,) * 3, "1/3 " * 3, "5 0"),
    Case(3, (1,) * 4, twist="2 1/2 -1"),
    Case(3, (1,) * 3, twist="2*pi/3 0 -2*pi/3"),
    Case(3, (2,) * 2, "-2 -2", "1 0 -2"),
    Case(3, (COLUMN,) * 3, twist="2 1/2 -1"),
    Case(3, (SQUARE,) * 2, twist="2 1/2 -1"),
    Case(4, (COLUMN,) * 2, twist="3 1 1/2 -1"),
)
def test_energies_and_momenta_are_those_of_the_twisted_hamiltonian(case):
    for weight in case.weights():
        space = WeightSpace(len(case.sizes), case.sizes[0], weight, case.doubles()[1])
        lines = [line for line in solved(case) if line.shape == weight]
        assert len(lines) == len(space.states)
        for p, block in space.momentum_blocks() if lines else ():
            ours = sorted(line.energy[0] for line in lines if line.momentum[0] == p)
            assert ours == pytest.approx(np.linalg.eigvalsh(block), abs=1e-11), (weight, p)


@pytest.mark.parametrize("size", [1, 2])
def test_one_site_has_the_energy_of_a_plane_wave(size):
    # One site has no bond, so the referee is the magnon of any length, at the wave number -2.
    (line,) = solved(Case(2, (size,), twist="1 -1", weight=(size - 1, 1)))
    assert (line.energy[0], line.momentum[0]) == pytest.approx(((cos(2) - 1) / size, 0))


@pytest.mark.parametrize("place", ["0", "1/3"])
@pytest.mark.parametrize(("word", "exact"), [("22", 0), ("1221", -1), ("2222", 0)])
def test_a_singular_pair_at_the_twist_pi_has_its_energy_to_300_bits(word, exact, place):
    # With all spins down no bond has energy; two neighbours that are down have the energy -1.
    case = Case(2, (1,) * len(word), f"{place} " * len(word), "pi 0")
    roots = roots_of(case.sector().chain, word, 300)
    assert len(roots.singular_pair()) == 2
    assert energy(roots).contains(exact) and energy(roots).rad() < 2.0**-280


@needs_kernel
@pytest.mark.parametrize("place", ["0", "1/3"])
def test_equal_sites_with_no_twist_have_their_energies_at_any_place(place):
    for su, size, length in (2, 1, 6), (2, 2, 4), (3, SQUARE, 3), (4, SQUARE, 2):
        case = Case(su, (size,) * length, f"{place} " * length)
        for weight in {line.shape for line in solved(case)}:
            blocks = dict(WeightSpace(length, size, weight).momentum_blocks())
            for line in (line for line in solved(case) if line.shape == weight):
                gaps = abs(np.linalg.eigvalsh(blocks[line.momentum[0]]) - line.energy[0])
                assert gaps.min() < 1e-11


def so6_spectrum(length):
    """Return E + ip for H = -(1 - P + K/2)/2 on vectors of SO(6), where K is the trace."""
    unit = np.eye(6)
    swap, trace = np.einsum("ad,bc->abcd", unit, unit), np.einsum("ab,cd->abcd", unit, unit)
    bond = -(np.eye(36) - swap.reshape(36, 36) + trace.reshape(36, 36) / 2) / 2
    term, hamiltonian = np.kron(bond, np.eye(6 ** (length - 2))), 0
    moved = np.moveaxis(np.arange(6**length).reshape([6] * length), 0, -1).ravel()
    shift, momenta = np.arange(len(moved)), np.arange(length)
    # This commutes with H, and lifts each momentum clear of the others.
    lift = np.zeros(term.shape, complex)
    for step in range(length):
        hamiltonian += term[np.ix_(shift, shift)]
        lift[shift, np.arange(len(shift))] += np.fft.fft(momenta)[step] / length
        shift = shift[moved]
    values = np.linalg.eigvalsh(hamiltonian + 100 * lift)
    return values - 100 * np.rint(values / 100) + 1j * np.rint(values / 100)


def dimension(weight):
    pairs = [(a, b) for b in range(len(weight)) for a in range(b)]
    return round(np.prod([(weight[a] - weight[b] + b - a) / (b - a) for a, b in pairs]))


@needs_kernel
@pytest.mark.parametrize("length", [2, 3, 4])
def test_columns_of_su4_are_the_so6_chain(length):
    lines = solved(Case(4, (COLUMN,) * length))
    ours = [line.energy[0] + 1j * line.momentum[0] for line in lines]
    ours = np.repeat(ours, [dimension(line.shape) for line in lines])
    assert distance(ours, so6_spectrum(length)) < 1e-9


def test_the_singlets_of_four_sites_of_so6():
    lines = solved(Case(4, (COLUMN,) * 4, weight=(2, 2, 2, 2)))
    found = sorted(-2 * line.energy[0] for line in lines if line.momentum[0] == 0)
    assert found == pytest.approx([(13 - sqrt(41)) / 2, (13 + sqrt(41)) / 2], abs=1e-13)


def factors(case, levels, a, k):
    """Yield (p, 2x/m) for each e_m(x)^p in the equation of root k of level a, from 0."""
    root, places = levels[a][k], case.places.split() or ["0"] * len(case.sizes)
    for (rows, columns), place in zip(map(rectangle, case.sizes), places):
        if rows == a + 1:
            yield 1, 2 * (root - ball(place)) / columns
    for b, level in enumerate(levels):
        for j, other in enumerate(level):
            if abs(a - b) <= 1 and (b, j) != (a, k):
                yield (-1, root - other) if a == b else (1, 2 * (root - other))


def arctan(z):
    """On the imaginary axis, the real part is pi/2 above i and -pi/2 below -i."""
    if not z.real.contains(0):
        return z.atan()
    y = z.imag
    return acb(arb.pi() / 2 * (int(y > 1) - int(y < -1)), abs((1 + y) / (1 - y)).log() / 2)


@needs_kernel
@each(
    Case(2, (1,) * 4, twist="pi/6 -pi/6"),
    Case(2, (1,) * 3, twist="5/2 -5/2"),
    Case(2, (2, 1, 3), "1/3 0 -1", "1 -1/4", (3, 3)),
    Case(2, (1,) * 5, "0 1/3 -1 2 0"),
    Case(3, (1, 2, 1), twist="0 5 4", weight=(1, 1, 2)),
    Case(3, (SQUARE, 1), "1/2 0", "1 1 -1"),
    Case(4, SAGES_EXAMPLE, weight=(3, 2, 2, 2)),
    Case(4, (COLUMN, 1, (3, 1)), "0 -1 1/2", "1 0 0 -2", (1, 2, 1, 2)),
)
def test_roots_and_quantum_numbers_solve_the_equations_to_300_bits(case):
    for line in solved(case):
        levels = line.in_order(roots_of(line.chain, line.word(), 300)).levels()
        indices = [(a, k) for a, level in enumerate(levels) for k in range(len(level))]
        with working_at(400):
            phases = list(map(ball, case.twist.split() or ["0"] * case.su))
            for (a, k), twice_j in zip(indices, line.phases.twice_j[0].tolist(), strict=True):
                gap = phases[a] - phases[a + 1]
                gap += 2 * arb.pi() * int(gap < 0)
                side, angle = acb(0, gap).exp(), -gap
                for power, z in factors(case, levels, a, k):
                    side *= ((z + 1j) / (z - 1j)) ** power
                    angle += 2 * power * arctan(z)
                assert abs(side - 1) < 2.0**-270, line.word()
                assert abs(angle - twice_j * arb.pi()) < 2.0**-270, line.word()


@needs_kernel
@each(
    Case(2, (1,) * 4, "0 1/2 -1 0"),
    Case(2, (2, 1, 1), "1/3 0 -1", "1 -1/4", (2, 2)),
    Case(3, (1, COLUMN, 2), twist="1 1 -1", weight=(2, 1, 2)),
    Case(3, (SQUARE, 1, COLUMN), "1/2 0 -1", "2 1/2 -1", (2, 3, 2)),
    Case(4, SAGES_EXAMPLE),
    # Two paths nearly meet when a site passes others on its way to a far place.
    Case(2, (1,) * 4, "0 0 -100 -100"),
    Case(2, (1,) * 4, "0 0 -30 -30", "3 0", (2, 2)),
    Case(2, (1,) * 6, "-20 0 -20 -20 -20 -20", "3 0", (5, 1)),
    Case(2, (1,) * 6, "-1000 0 -1000 -1000 -1000 -1000", "3 0", (5, 1)),
    # The square makes (4, 3, 2, 1) of (3, 2, 1) in two ways.
    Case(4, (3, 2, 1, SQUARE), weight=(4, 3, 2, 1)),
)
def test_a_rigged_configuration_has_its_roots_in_any_order_of_the_sites(case):
    def by_label(case):
        return {line.chain.rigged(line.word()): levels_of(line) for line in solved(case)}

    expected, orders = by_label(case), list(permutations(range(len(case.sizes))))
    rising = np.argsort(case.doubles()[0]) if case.places else orders[len(orders) // 3]
    for order in rising, orders[len(orders) // 2], orders[-1]:
        found = by_label(case.in_order(order))
        assert found.keys() == expected.keys()
        for label, levels in found.items():
            assert_same_roots(levels, expected[label])


@needs_kernel
@each(
    Case(2, (1,) * 4, twist="1/2 -1/2", weight=(1, 3)),
    Case(2, (1,) * 3, twist="pi 0", weight=(1, 2)),
    Case(2, (1,) * 4, "0 1/2 -1 2", weight=(2, 2)),
    Case(3, (1, COLUMN, 1, COLUMN), weight=(2, 2, 2)),
    Case(3, (1, COLUMN), "1/2 0", "1 1 -1", (1, 1, 1)),
)
def test_python_flint_alone_finds_the_same_solutions(case, monkeypatch):
    expected = solved(case)
    monkeypatch.setenv(kernel.SWITCH, "0")
    states.forget()
    for line, other in zip(solved.__wrapped__(case), expected, strict=True):
        assert line.word() == other.word()
        assert line.phases.roots == pytest.approx(other.phases.roots, abs=1e-15)
        assert line.phases.twice_j.tolist() == other.phases.twice_j.tolist()


def pair(x, y):
    return [complex(x, y), complex(x, -y)]


TWISTED = Case(2, (1,) * 4, twist="1/2 -1/2")
#: From another program. No equation ties roots to a word, so these do. Labels are Sage's.
KNOWN = [
    (TWISTED, "1122", "2:0", [pair(0.242662894523, 0.503067320861)]),
    (TWISTED, "1221", "2:-1", [[-1.126801189655, -0.703686532058]]),
    (TWISTED, "2112", "1:0,1:-1", [[-2.37489660939, 0.544408887677]]),
    (TWISTED, "2211", "2:-2", [pair(-2.957921355531, 1.756376959088)]),
    (Case(2, (1,) * 4, "0 1/2 -1 2"), "1122", "2:0", [pair(0.375, 0.529612121418)]),
    (
        Case(3, (1, COLUMN), twist="5/4 1/2 0"),
        "213",
        "1:-1/1:0",
        [[-3.212535792607], [-0.982860778603]],
    ),
    (Case(3, (1, COLUMN) * 2), "112323", "2:0/2:0", [pair(0, 0.5)] * 2),
    (
        Case(4, SAGES_EXAMPLE),
        "111223344",
        "2:1/2:0/2:0",
        [pair(0.3, 0.556776436283), pair(0.2, 0.640312423743), pair(0.1, 0.62449979984)],
    ),
    (
        Case(4, (3, 2, 1, SQUARE)),
        "1112231234",
        "3:0,1:0/2:0,1:0/1:0",
        [
            [*pair(-0.19668995017, 1.007112333734), -0.495015215818, -0.189475497134],
            [*pair(-0.031560868407, 0.536776772309), -0.504834146822],
            [-0.299671438943],
        ],
    ),
]


@pytest.mark.parametrize(("case", "word", "label", "levels"), KNOWN, ids=[k[1] for k in KNOWN])
def test_known_solutions_have_their_roots_and_labels(case, word, label, levels):
    chain = case.sector().chain
    assert chain.label_text(chain.label(word)) == label
    assert_same_roots(levels_of(solve_word(chain, word)), levels, 1e-11)
