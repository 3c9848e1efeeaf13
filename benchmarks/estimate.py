"""Estimate the core-hours of a catalogue that is too large to run, from random subtrees."""

import argparse
import random
import time
from statistics import mean, stdev

from sage_bethe_rc.model.sectors import Part, Sector
from sage_bethe_rc.solver.costs import part_size
from sage_bethe_rc.spectrum.parts import solve_part
from sage_bethe_rc.spectrum.workers import ordered_map


def seconds_each(part: Part) -> float:
    start = time.process_time()
    solve_part(part)
    return (time.process_time() - start) / part.count


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("length", nargs="?", type=int, default=28)
    parser.add_argument("--sample", type=int, default=40, help="subtrees (default: 40)")
    arguments = parser.parse_args()
    sector = Sector.checked(arguments.length)
    parts = list(sector.parts(part_size(sector)))
    sample = random.Random(0).choices(parts, [part.count for part in parts], k=arguments.sample)
    costs = list(ordered_map(seconds_each, sample))
    hours, error = (
        sector.count() * x / 3600 for x in (mean(costs), stdev(costs) / len(costs) ** 0.5)
    )
    print(f"{sector}: {sector.count():,} solutions in {len(parts):,} subtrees")
    print(f"{1e6 * mean(costs):.0f} us each, so {hours:.2f} +- {error:.2f} core-hours of solving")


if __name__ == "__main__":
    main()
