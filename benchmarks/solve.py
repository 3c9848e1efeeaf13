"""Time ``bethe-rc solve N --format jsonl``, as a whole process, beside exact diagonalisation.

The baseline is real_blocks.py; its energies are checked against ours. Run this on an idle
machine. It takes about five minutes on two cores.
"""

import argparse
import json
import tempfile
from dataclasses import replace
from math import comb
from pathlib import Path

import numpy as np
from timing import CHECKOUT, Job, Timing, in_turns, machine, solve

from sage_bethe_rc.solver import kernel


def largest_difference(length: int, records: Path, baseline: Path) -> float:
    """Return by how much the baseline's energies differ from ours, momentum by momentum."""
    ours: list[list[float]] = [[] for _ in range(length)]
    with records.open() as lines:
        for record in map(json.loads, lines):
            ours[record["momentum"]].append(float(record["energy"]))
    with np.load(baseline) as stored:
        theirs = list(stored.values())
    return max(
        abs(np.sort(found) - theirs[min(momentum, length - momentum)]).max()
        for momentum, found in enumerate(ours)
    )


def against_baseline(length: int, folder: Path) -> Timing:
    """Print how we compare with the baseline, and return our timing."""
    records, energies = folder / "ours.jsonl", folder / "energies.npz"
    script = CHECKOUT / "benchmarks" / "real_blocks.py"
    ours = Job(solve(length), output=records)
    before = [ours.run(), ours.run()]
    baseline = Job([str(script), str(length), str(energies)]).run()
    timing = sorted([*before, ours.run()], key=lambda run: run.seconds)[1]
    difference = largest_difference(length, records, energies)
    if not difference < 1e-9:
        raise SystemExit(f"the energies of {length} sites differ by {difference:.1e}")
    print(f"solve {length}: {timing}")
    print(f"  real blocks: {baseline}; the energies agree to {difference:.0e}")
    print(f"  we are {baseline.seconds / timing.seconds:.2f} times as fast (target at 20: 20)")
    return timing


def against_checkout(length: int, other: Path, folder: Path) -> None:
    """Print how each vector build compares with the same build of another checkout."""
    for build in kernel.extension().VARIANTS[:-1] or ["portable"]:
        ours = Job(solve(length), settings={kernel.SWITCH: build}, output=folder / "ours.jsonl")
        theirs = replace(ours, checkout=other.resolve(), output=folder / "theirs.jsonl")
        new, old = in_turns([ours, theirs], repeats=3)
        with (folder / "ours.jsonl").open() as one, (folder / "theirs.jsonl").open() as another:
            differing = sum(a != b for a, b in zip(one, another, strict=True))
        print(f"solve {length} with {build}: {new}")
        print(f"  {other}: {old}; {differing:,} of its lines differ from ours")
        print(f"  we are {old.seconds / new.seconds:.2f} times as fast (target at 20: 2)")


def each(timing: Timing, length: int) -> float:
    """Return the microseconds for one solution."""
    return 1e6 * timing.seconds / comb(length, length // 2)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--length", type=int, default=20, help="even (default: 20)")
    parser.add_argument(
        "--released", type=Path, help="a checkout of cd5b5cc, with its kernel built in place"
    )
    arguments = parser.parse_args()
    length, longer = arguments.length, arguments.length + 2
    if length % 2 or length < 8:
        parser.error("the length must be even, and at least 8")

    print(machine())
    print(f"solve 12: {in_turns([Job(solve(12))], 5)[0]} (target: at most 0.5 s)")
    with tempfile.TemporaryDirectory() as name:
        for shorter in (length - 4, length - 2):
            against_baseline(shorter, Path(name))
        ours = against_baseline(length, Path(name))
        if arguments.released:
            against_checkout(length, arguments.released, Path(name))
    one, two = in_turns([Job(solve(length, "--jobs", jobs)) for jobs in "12"], repeats=3)
    print(f"solve {length} on one core: {one}, {each(one, length):.0f} us a solution")
    print(f"  on two: {two}, {one.seconds / two.seconds:.2f} times as fast (target: 1.7)")
    timing = Job(solve(longer)).run()
    print(f"solve {longer}: {timing}")
    print(f"  a solution costs {each(timing, longer) / each(ours, length):.2f} of one at {length}")
    check = Job(["-m", "sage_bethe_rc", "check", "16"])
    print(f"check 16: {in_turns([check], 3)[0]} (target: at most 60 s)")


if __name__ == "__main__":
    main()
