"""What a twist, inhomogeneities and rectangles cost for each solution, beside a plain chain.

Every run is a whole process on one core. The time to start Python is taken off both sides.
"""

import argparse
import random

from timing import Job, in_turns, machine, solve

from sage_bethe_rc import Sector

MAX_MEBIBYTES = 300
SAGE_EXAMPLE = {"su": 4, "sites": [(1, 1), (1, 2), (3, 2)]}


def job(length: int, **chain: object) -> Job:
    flags = []
    for name, value in chain.items():
        items = value if isinstance(value, list) else [value]
        texts = ("x".join(map(str, x)) if isinstance(x, tuple) else str(x) for x in items)
        flags.append(f"--{name}={','.join(texts)}")
    return Job(solve(length, "--jobs", "1", *flags))


def compare(base: dict, others: dict[str, dict], target: int, repeats: int) -> None:
    chains = [base, *others.values()]
    start, *timings = in_turns([job(1), *(job(**chain) for chain in chains)], repeats)
    counts = [Sector.checked(**chain).count() for chain in chains]
    each = [(t.seconds - start.seconds) / count for t, count in zip(timings, counts)]
    for name, count, timing, seconds in zip(
        [Sector.checked(**base), *others], counts, timings, each
    ):
        print(f"{name}: {count:,} solutions in {timing}, {1e6 * seconds:.0f} us each")
        if name in others:
            ratio = seconds / each[0]
            print(
                f"  {ratio:.1f} times (target: {target}, {'met' if ratio <= target else 'MISSED'})"
            )
        if timing.mebibytes > MAX_MEBIBYTES:
            print(f"  MISSED: over {MAX_MEBIBYTES} MiB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--length", type=int, default=18, help="of the spin-1/2 chains")
    parser.add_argument("--repeats", type=int, default=1)
    arguments = parser.parse_args()
    print(machine())
    generator, plain = random.Random(1), {"length": arguments.length}
    places = [round(generator.uniform(-1, 1), 2) for _ in range(arguments.length)]
    spins = {
        "places between -1 and 1": plain | {"inhomogeneities": places},
        "twist 3": plain | {"twist": 3},
        "twist pi/3": plain | {"twist": "pi/3"},
    }
    compare(plain, spins, 3, arguments.repeats)
    columns = {"six columns": {"length": 6, "su": 4, "sites": [(2, 1)] * 6}}
    compare({"length": 12, "su": 4}, columns, 20, arguments.repeats)
    untwisted, twisted = in_turns(
        [job(3, **SAGE_EXAMPLE, twist=[k * a for a in (3, 2, 1, 0)]) for k in (0, 1)], 3
    )
    print(f"Sage's example: {untwisted} (target: 2 s); all 400 under a twist: {twisted}")


if __name__ == "__main__":
    main()
