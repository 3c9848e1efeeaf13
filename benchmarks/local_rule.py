"""Count where the local rule differs from KKR on chains with rectangles or inhomogeneities.

This gives the two tables of doc/rules.rst on those chains. Each count is over whole chains. It
takes a few minutes of one core.
"""

import argparse
import random
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from sage_bethe_rc import Chain, Sector
from sage_bethe_rc.conjecture.comparison import compare
from sage_bethe_rc.spectrum.solved import SolvedSector

BOX, COLUMN = [(1, 1)], [(2, 1)]
RECTANGLES = [
    (4, [(1, 1), (1, 2), (3, 2)]),
    (3, COLUMN * 9),
    (3, (BOX + COLUMN) * 5),
    (3, [(1, 2), (2, 2)] * 3),
    (3, [(2, 2), (1, 3), (2, 1), (1, 1), (2, 3), (1, 2)]),
    (4, COLUMN * 6),
    (4, COLUMN * 7),
    (4, [(1, 1), (3, 1)] * 4),
    (4, [(2, 2)] * 4),
    (4, [(3, 2), (2, 2), (1, 2), (2, 1), (1, 1)]),
    (5, COLUMN * 5),
    (5, [(3, 2), (2, 2), (1, 2), (4, 1)]),
]
PLACED = [
    (2, BOX * 8),
    (2, BOX * 12),
    (2, [(1, 2)] * 7),
    (3, BOX * 8),
    (3, [(1, 2), (2, 2), (1, 1), (2, 1), (2, 1), (1, 1)]),
    (4, COLUMN * 5),
]
SPREADS = "0.1", "0.5", "1", "2", "10"
SEEDS = range(5)


def placed(su: int, sites: list[tuple[int, int]], spread: str) -> Iterator[Chain]:
    """Yield for each seed a chain whose places are drawn evenly from -spread to spread."""
    for seed in SEEDS:
        draw = random.Random(seed).random
        places = [Fraction(spread) * round(2000 * draw() - 1000) / 1000 for _ in sites]
        yield Chain(su=su, sites=sites, inhomogeneities=places)


def counts(chain: Chain) -> np.ndarray:
    """Return the numbers of solutions: all, differing, undecided, and differing but sure."""
    found = np.zeros(4, int)
    for batch in SolvedSector(Sector(chain), jobs=1, by_flip=False).batches():
        differs, undecided = ~compare(batch, "local").agrees, batch.read().undecided
        found += len(batch), differs.sum(), undecided.sum(), (differs & ~undecided).sum()
    return found


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    print("solutions, differs, undecided, wrong and sure")
    for su, sites in RECTANGLES:
        print(chain := Chain(su=su, sites=sites), counts(chain), flush=True)
    for su, sites in PLACED:
        for spread in SPREADS:
            total = sum(map(counts, placed(su, sites, spread)))
            print(f"{Chain(su=su, sites=sites)}, within {spread}", total, flush=True)


if __name__ == "__main__":
    main()
