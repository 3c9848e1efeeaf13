"""Time ``bethe-rc solve`` for SU(3) and for spin 1, beside exact diagonalisation.

The baseline is other_diagonalisation.py: the largest weight space, in real blocks of momentum
and of one exchange of colours, for the momenta up to pi. It finds energies only, which are
checked against ours. Run this on an idle machine. It takes about two minutes on two cores.
"""

import argparse
import json
import tempfile
from pathlib import Path

import numpy as np
from timing import CHECKOUT, Job, in_turns, machine, solve


def largest_difference(records: Path, baseline: Path) -> float:
    """Return how far an energy of either list can be from the other's, at the same momentum."""
    ours: dict[int, list[float]] = {}
    with records.open() as lines:
        for record in map(json.loads, lines):
            ours.setdefault(record["momentum"], []).append(float(record["energy"]))

    def distance(some: np.ndarray, others: np.ndarray) -> float:
        padded = np.concatenate([[-np.inf], np.sort(others), [np.inf]])
        above = np.searchsorted(padded, some)
        return np.minimum(padded[above] - some, some - padded[above - 1]).max()

    with np.load(baseline) as stored:
        pairs = [(np.array(ours[k]), theirs) for k, theirs in enumerate(stored.values())]
    return max(max(distance(a, b), distance(b, a)) for a, b in pairs)


def compare(length: int, boxes: int, su: int, folder: Path) -> None:
    records, energies = folder / "ours.jsonl", folder / "energies.npz"
    options = ["--spin", f"{boxes}/2", "--su", str(su)]
    script = CHECKOUT / "benchmarks" / "other_diagonalisation.py"
    (ours,) = in_turns([Job(solve(length, *options), output=records)], repeats=3)
    baseline = Job([str(script), *map(str, (length, boxes, su, energies))]).run()
    difference = largest_difference(records, energies)
    if not difference < 1e-9:
        raise SystemExit(f"the energies differ by {difference:.1e}")
    print(f"solve {length} {' '.join(options)}: {ours} (target: under 1 GiB)")
    print(f"  real blocks: {baseline}; the energies agree to {difference:.0e}")
    print(f"  we are {baseline.seconds / ours.seconds:.2f} times as fast (target: 1, goal: 5)")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shorter", type=int, default=0, help="sites to take off both chains")
    shorter = parser.parse_args().shorter
    print(machine())
    with tempfile.TemporaryDirectory() as name:
        compare(13 - shorter, 1, 3, Path(name))
        compare(12 - shorter, 2, 2, Path(name))


if __name__ == "__main__":
    main()
