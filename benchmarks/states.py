"""
Time single states, from the word to the roots. Exit 1 if a state fails or is late.

    python benchmarks/states.py                          every set, in full
    python benchmarks/states.py 32 dilute --sample 10    the first ten states of two sets

Each state is solved from nothing, by one process. SAGE_BETHE_RC_KERNEL=0 turns the kernel off.
"""

import argparse
import json
import random
import statistics
import sys
import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from sage_bethe_rc.errors import ComputationError
from sage_bethe_rc.model.chain import Chain
from sage_bethe_rc.model.configurations import partitions
from sage_bethe_rc.model.sectors import Sector
from sage_bethe_rc.solver import kernel, states
from sage_bethe_rc.spectrum.workers import ordered_map

HARD_CASES = Path(__file__).parents[1] / "tests" / "data" / "hard_cases.jsonl"
BITS = 64


@dataclass(frozen=True)
class StateSet:
    title: str
    words: Callable[[random.Random], list[str]]
    #: The seconds that a state may take; None means those of its length.
    limit: float | None


@dataclass(frozen=True)
class Outcome:
    word: str
    seconds: float
    #: None if the state was not solved.
    route: str | None


def hard_cases(_):
    return [json.loads(line)["word"] for line in HARD_CASES.read_text().splitlines()]


def uniform(sector, count, generator):
    return [sector.unrank(generator.randrange(sector.count())) for _ in range(count)]


def with_rows(length, rows, generator):
    return uniform(Sector(length, configuration=rows), 1, generator)[0]


def real_states(generator):
    grounds = [Chain(length).ground_word() for length in (1000, 999, 200, 101)]
    sizes = [(length, generator.randint(1, length // 2)) for length in (1000, 999, 300, 100) * 5]
    return grounds + [with_rows(length, (1,) * magnons, generator) for length, magnons in sizes]


def dilute_states(generator):
    """Uniform states nearly all have real roots, so draw as many from each configuration."""
    shapes = [rows for magnons in range(1, 7) for rows in partitions(magnons)]
    return [with_rows(200, rows, generator) for rows in shapes * 7]


def dilute_edges(_):
    """The least, middle and greatest riggings: wide, collapsed, singular and stacked strings."""
    words = []
    for rows in (rows for magnons in range(2, 7) for rows in partitions(magnons)):
        vacancies = [200 - 2 * sum(min(row, other) for other in rows) for row in rows]
        for halves in range(3):
            riggings = [vacancy * halves // 2 for vacancy in vacancies]
            words.append(Chain(200).word_of(tuple(zip(rows, riggings))))
    return words


SETS = {
    "hard": StateSet("hard cases", hard_cases, None),
    "24": StateSet("random, N = 24", partial(uniform, Sector(24), 200), 1),
    "32": StateSet("random, N = 32", partial(uniform, Sector(32), 200), 1),
    "40": StateSet("random, N = 40", partial(uniform, Sector(40), 200), 10),
    "64": StateSet("random, N = 64", partial(uniform, Sector(64), 50), 120),
    "real": StateSet("real roots, N <= 1000", real_states, 10),
    "dilute": StateSet("<= 6 magnons, N = 200", dilute_states, 10),
    "edges": StateSet("the same, extreme riggings", dilute_edges, 10),
}


def solved(word, clock):
    states.forget()
    chain, start = Chain(len(word)), clock()
    try:
        states.roots_of(chain, word, BITS)
    except ComputationError:
        return Outcome(word, clock() - start, None)
    return Outcome(word, clock() - start, states.route_of(chain, word))


def print_line(title, outcomes, limit):
    """Print one line of the table, and return the states that failed or were late."""
    seconds = [outcome.seconds for outcome in outcomes]
    failed = [outcome for outcome in outcomes if outcome.route is None]
    late = [o for o in outcomes if o.seconds > (limit or (1 if len(o.word) <= 32 else 10))]
    print(
        f"{title:<38}{len(outcomes):>6}{len(failed):>9}{len(late):>6}"
        f"{statistics.median(seconds):>9.3f}{max(seconds):>9.3f}",
        flush=True,
    )
    return failed + late


def report(state_set, outcomes):
    """Print a set, with the share of each route; return whether it met its target."""
    missed = print_line(state_set.title, outcomes, state_set.limit)
    by_route = defaultdict(list)
    for outcome in outcomes:
        by_route[outcome.route or "not solved"].append(outcome)
    if len(by_route) > 1:
        for route, some in by_route.items():
            print_line(f"  {len(some) / len(outcomes):>4.0%} {route}", some, state_set.limit)
    for outcome in dict.fromkeys(missed):
        print(f"  missed in {outcome.seconds:.1f} s: {outcome.word}")
    return not missed


def parsed_arguments():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("sets", nargs="*", metavar="SET", help=f"any of {', '.join(SETS)}")
    parser.add_argument("--sample", type=int, help="take only so many states of each set")
    parser.add_argument("--jobs", type=int, help="states solved at once (default: every core)")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--cpu", action="store_true", help="count CPU time, for a busy machine")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.sets if name not in SETS]:
        parser.error(f"there is no set {unknown[0]!r}; choose from {', '.join(SETS)}")
    if any(number is not None and number < 1 for number in (arguments.sample, arguments.jobs)):
        parser.error("--sample and --jobs must be at least 1")
    return arguments


def main():
    arguments = parsed_arguments()
    solve = partial(solved, clock=time.process_time if arguments.cpu else time.perf_counter)
    print(f"kernel: {kernel.name() or 'off'}; {'CPU' if arguments.cpu else 'wall'} seconds a state")
    print(f"{'':<38}{'count':>6}{'failures':>9}{'late':>6}{'median':>9}{'worst':>9}")
    met = []
    for name in arguments.sets or SETS:
        words = SETS[name].words(random.Random(arguments.seed))[: arguments.sample]
        met.append(report(SETS[name], list(ordered_map(solve, words, arguments.jobs))))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
