"""What a small change to a request costs, beside a plain solve of as many solutions near N = 16.

Every run is a whole process on one core, so that the ratios are those of the work. The plain
solve's time is scaled to each request's number of solutions, apart from starting Python.
"""

import argparse
from math import comb

from timing import Job, in_turns, machine, solve

PLAIN_LENGTH = 16
MAX_MEBIBYTES = 1024


def sector(length: int, magnons: int, target: int) -> tuple[list[str], int, int]:
    count = comb(length, magnons) - comb(length, magnons - 1)
    return solve(length, "--magnons", str(magnons)), count, target


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--quick", action="store_true", help="leave out the largest sector")
    arguments = parser.parse_args()
    whole = comb(PLAIN_LENGTH, PLAIN_LENGTH // 2)
    # Each request, its number of solutions, and the most that it may cost.
    requests = [
        (solve(PLAIN_LENGTH, "--digits", "32"), whole, 10),
        (solve(PLAIN_LENGTH, "--certify"), whole, 12),
        sector(160, 2, target=10),
        *([] if arguments.quick else [sector(1000, 2, target=10)]),
        sector(44, 3, target=15),
        sector(50, 3, target=15),
    ]
    print(machine())
    for request, count, target in requests:
        jobs = [Job([*each, "--jobs", "1"]) for each in (solve(2), solve(PLAIN_LENGTH), request)]
        start, plain, timing = in_turns(jobs, arguments.repeats if count < 10**5 else 1)
        as_many = start.cpu_seconds + (plain.cpu_seconds - start.cpu_seconds) * count / whole
        ratio = timing.cpu_seconds / as_many
        verdict = "met" if ratio <= target and timing.mebibytes < MAX_MEBIBYTES else "MISSED"
        print(f"{' '.join(request[2:])}: {count:,} solutions in {timing}")
        print(f"  {ratio:.1f} times a plain solve's {as_many:.2f} s (target: {target}, {verdict})")


if __name__ == "__main__":
    main()
