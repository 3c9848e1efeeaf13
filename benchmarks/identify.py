"""
Time the naming of rounded roots. Exit 1 if a verdict is wrong or the table is late.

    python benchmarks/identify.py
    python benchmarks/identify.py --sample 5

It runs ``bethe-rc identify`` on all of 12 sites, as a whole process, and then names random
solutions of long chains one at a time. If BETHE_RC_PUBLIC_TABLE names the public table, the
command gets its rows with 12 sites, the unphysical ones too, in place of our own roots.
"""

import argparse
import csv
import json
import os
import random
import statistics
import subprocess
import sys
import time

from sage_bethe_rc.identify import verdict_on
from sage_bethe_rc.identify.naming import doubles_of
from sage_bethe_rc.model.sectors import Sector
from sage_bethe_rc.solver import states

TABLE_SECONDS = 20
PLACES = 4
SECTORS = [Sector(20, 9), Sector(30, 8), Sector(30, 15), Sector(200, 4)]
VERDICTS = {"unphysical": "unphysical", "spurious": "not a solution"}


def rounded(word):
    return [f"{z.real:.{PLACES}f}{z.imag:+.{PLACES}f}i" for z in doubles_of(word)]


def table():
    """Return a name, the text of a file, and the right verdicts."""
    path = os.environ.get("BETHE_RC_PUBLIC_TABLE")
    if path is None:
        lines = [f"[{', '.join(rounded(word))}]\n" for word in Sector(12).words()]
        return "our own roots", "".join(lines), ["physical"] * len(lines)
    with open(path, encoding="utf-8") as file:
        lines = [line for line in file if line.startswith(("length,", "12,"))]
    kinds = [VERDICTS.get(row["kind"], "physical") for row in csv.DictReader(lines)]
    return "the public table", "".join(lines), kinds


def time_table():
    name, text, expected = table()
    command = ["-m", "sage_bethe_rc", "identify", "-", "--length", "12", "--format", "jsonl"]
    start, before = time.perf_counter(), os.times()
    done = subprocess.run([sys.executable, *command], input=text, capture_output=True, text=True)
    seconds, cpu = time.perf_counter() - start, sum(os.times()[2:4]) - sum(before[2:4])
    is_right = [json.loads(line)["verdict"] for line in done.stdout.splitlines()] == expected
    print(
        f"{name}, {len(expected)} rows with 12 sites: {seconds:.1f} s ({cpu:.1f} s of CPU, "
        f"limit {TABLE_SECONDS} s), verdicts {'right' if is_right else 'WRONG'}"
    )
    return is_right and seconds <= TABLE_SECONDS


def time_sector(sector, sample, generator):
    seconds, right = [], 0
    for _ in range(sample):
        word = sector.unrank(generator.randrange(sector.count()))
        values = generator.sample(rounded(word), sector.magnons)
        states.forget()
        start = time.process_time()
        verdict = verdict_on(values, sector.length)
        seconds.append(time.process_time() - start)
        right += verdict.word == word
        if verdict.word != word:
            print(f"  {word}: {verdict}")
    print(
        f"{sector}, {PLACES} places: {right} of {sample} named, median "
        f"{statistics.median(seconds):.2f} s of CPU, slowest {max(seconds):.2f} s"
    )
    return right == sample


def main():
    parser = argparse.ArgumentParser(description=__doc__.strip().splitlines()[0])
    parser.add_argument("--sample", type=int, default=50, help="solutions of each long chain")
    sample, generator = max(parser.parse_args().sample, 1), random.Random(0)
    passed = [time_table(), *(time_sector(sector, sample, generator) for sector in SECTORS)]
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
