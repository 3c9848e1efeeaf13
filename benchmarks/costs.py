"""The one cost model beside measured times. Refusals rest on it, so it may be off by 3 at most.

Each request is a command, run in this process on one core and timed in CPU seconds.
"""

import argparse
import contextlib
import io
import os
import random
import sys
import time
from collections.abc import Callable
from typing import NamedTuple

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from timing import machine  # noqa: E402

from sage_bethe_rc import run_command  # noqa: E402
from sage_bethe_rc.io.digits import bits_for  # noqa: E402
from sage_bethe_rc.model.chain import Chain  # noqa: E402
from sage_bethe_rc.model.sectors import Sector  # noqa: E402
from sage_bethe_rc.solver import costs, states  # noqa: E402

FACTOR = 3


class Request(NamedTuple):
    title: str
    commands: list[str]
    estimate: Callable[[], float]


def solve(length, magnons=None, rows=None, digits=15, certify=False) -> Request:
    sector = Sector.checked(length, magnons, rows)
    command = f"solve {length}"
    command += f" --magnons {magnons}" if magnons else ""
    command += f" --configuration {','.join(map(str, rows))}" if rows else ""
    command += f" --digits {digits}" * (digits != 15) + " --certify" * certify

    def estimate() -> float:
        bits = bits_for(digits) if digits > costs.MAX_QUICK_DIGITS else 53
        return costs.estimated_seconds(sector, digits) + certify * costs.proof_seconds(sector, bits)

    return Request(command, [command], estimate)


def other_chain(length, digits=15, **keywords) -> Request:
    command = f"solve {length} --digits {digits}"
    command += "".join(f" --{name} {value}" for name, value in keywords.items())
    sector = Sector.checked(Chain(length, **keywords))
    return Request(command, [command], lambda: costs.estimated_seconds(sector, digits))


def some_states(length, magnons, count, digits=15) -> Request:
    sector, generator = Sector.checked(length, magnons), random.Random(0)
    words = [sector.unrank(generator.randrange(sector.count())) for _ in range(count)]
    return Request(
        f"{count} states of {sector}, {digits} digits",
        [f"state {length} --word {word} --digits {digits}" for word in words],
        lambda: count * costs.state_seconds(sector, digits),
    )


def ground_state(length, digits=15) -> Request:
    command = f"state {length} --ground --digits {digits}"
    sector = Sector.checked(length, configuration=[1] * (length // 2))
    return Request(command, [command], lambda: costs.state_seconds(sector, digits))


REQUESTS = {
    "chains": [
        solve(16),
        solve(18),
        solve(22, 5),
        solve(24, rows=[4, 3, 1]),
        solve(26, rows=[4, 4, 4]),
    ],
    "dilute": [solve(28, 4), solve(50, 3), solve(160, 2), solve(1000, 1), solve(1000, rows=[3])],
    "strings": [
        solve(40, rows=[14, 1]),
        solve(64, rows=[20]),
        solve(37, rows=[9, 7]),
        solve(24, rows=[8, 1]),
    ],
    "digits": [
        solve(14, digits=32),
        solve(11, digits=100),
        solve(9, digits=1000),
        solve(7, digits=10000),
        solve(24, 2, digits=100),
        solve(40, 2, digits=30),
        solve(100, rows=[3], digits=1000),
        solve(27, 2, digits=30),
        solve(30, 2, digits=30),
        solve(32, rows=[3, 2], digits=30),
        solve(33, rows=[10], digits=2000),
    ],
    "states": [
        some_states(24, 11, 30),
        some_states(32, 15, 20),
        some_states(48, 20, 20),
        some_states(64, 30, 10),
        some_states(200, 6, 50),
        some_states(24, 11, 2, 10000),
        some_states(48, 20, 2, 3000),
        some_states(200, 6, 2, 10000),
        ground_state(1000),
        ground_state(300, 300),
        ground_state(100, 2000),
        ground_state(36, 6000),
    ],
    "others": [other_chain(9, spin=1), other_chain(10, su=3), other_chain(6, 100, spin=1)],
    "proofs": [
        solve(14, certify=True),
        solve(9, digits=300, certify=True),
        solve(23, 3, certify=True),
        solve(28, 2, certify=True),
        solve(34, 2, certify=True),
        solve(30, rows=[5], certify=True),
    ],
}


def seconds_of(commands: list[str]) -> float:
    states.forget()
    start = time.process_time()
    for command in commands:
        with (
            contextlib.redirect_stderr(io.StringIO()) as errors,
            contextlib.redirect_stdout(io.StringIO()),
        ):
            status = run_command([*command.split(), "--format", "jsonl", "--jobs", "1"])
        if status:
            raise SystemExit(f"{command} failed: {errors.getvalue()}")
    return time.process_time() - start


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="*", metavar="SET", help=f"any of {', '.join(REQUESTS)}")
    names = parser.parse_args().sets or list(REQUESTS)
    if unknown := set(names) - set(REQUESTS):
        parser.error(f"there is no set {unknown.pop()!r}")
    print(machine())
    seconds_of(["solve 4 --certify", "state 34 --ground"])  # Imports are not part of the model.
    print(f"{'':<54}{'measured':>9}{'model':>9}{'ratio':>7}")
    worst = 1.0
    for request in (request for name in names for request in REQUESTS[name]):
        measured, estimate = seconds_of(request.commands), request.estimate()
        worst = max(worst, measured / estimate, estimate / measured)
        print(
            f"{request.title:<54}{measured:>9.2f}{estimate:>9.2f}{estimate / measured:>7.2f}",
            flush=True,
        )
    print(
        f"off by {worst:.1f} at most (target: {FACTOR}, {'met' if worst <= FACTOR else 'MISSED'})"
    )
    return int(worst > FACTOR)


if __name__ == "__main__":
    sys.exit(main())
