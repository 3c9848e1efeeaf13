"""
Time the naming of rounded roots. Exit 1 if a verdict is wrong or the table is late.

    python benchmarks/identify.py
    python benchmarks/identify.py --sample 5 --beside CHECKOUT

It runs ``bethe-rc identify`` as a whole process, on all of 12 sites and on 2,000 rows of 18 (with
--beside, also in a built checkout of the first release). Then it names random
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
from sage_bethe_rc.spectrum.solved import SolvedSector

TABLE_SECONDS = 20
LONG_FILE_ROWS, GAIN = 2000, 10
PLACES = 4
SECTORS = [Sector(20, 9), Sector(30, 8), Sector(30, 15), Sector(200, 4)]
VERDICTS = {"unphysical": "unphysical", "spurious": "not a solution"}


def rounded(chain, word):
    return [f"{z.real:.{PLACES}f}{z.imag:+.{PLACES}f}i" for z in doubles_of(chain, word)]


def table():
    """Return a name, the text of a file, and the right verdicts."""
    path = os.environ.get("BETHE_RC_PUBLIC_TABLE")
    if path is None:
        # The vacuum is left out, since an empty list is rightly taken for ambiguous.
        sector = Sector(12)
        words = [word for word in sector.words() if "2" in word]
        lines = [f"[{', '.join(rounded(sector.chain, word))}]\n" for word in words]
        return "our own roots", "".join(lines), ["physical"] * len(lines)
    with open(path, encoding="utf-8") as file:
        lines = [line for line in file if line.startswith(("length,", "12,"))]
    kinds = [VERDICTS.get(row["kind"], "physical") for row in csv.DictReader(lines)]
    return "the public table", "".join(lines), kinds


def identified(text, length, folder=None):
    """Return the records, and the seconds on the clock and of all processors."""
    command = ["-m", "sage_bethe_rc", "identify", "-", "--length", str(length), "--format", "jsonl"]
    start, before = time.perf_counter(), os.times()
    done = subprocess.run(
        [sys.executable, *command], input=text, capture_output=True, text=True, cwd=folder
    )
    seconds, cpu = time.perf_counter() - start, sum(os.times()[2:4]) - sum(before[2:4])
    return list(map(json.loads, done.stdout.splitlines())), seconds, cpu


def time_long_file(beside, generator):
    batches = SolvedSector(Sector(18)).batches()
    rows = [row for batch in batches for row in zip(batch.words.tolist(), batch.phases.roots)]
    rows = generator.sample(rows, LONG_FILE_ROWS)
    text = "".join(f"[{', '.join(f'{z:.8f}' for z in roots)}]\n" for _, roots in rows)
    runs = [identified(text, 18) for _ in range(3)]
    records, seconds, cpu = sorted(runs, key=lambda run: run[2])[1]
    is_right = [record.get("word") for record in records] == [word.decode() for word, _ in rows]
    verdict = "right" if is_right else "WRONG"
    print(f"{len(rows)} rows with 18 sites: {seconds:.1f} s ({cpu:.1f} s of CPU), {verdict}")
    if beside is None:
        return is_right
    old_records, old_seconds, old_cpu = identified(text, 18, beside)
    same = "the same" if old_records == records else "OTHER"
    print(f"  beside {old_seconds:.1f} s ({old_cpu:.1f} s of CPU) for {same} records:")
    print(
        f"  {old_seconds / seconds:.1f} times as fast, {old_cpu / cpu:.1f} by CPU (target {GAIN})"
    )
    return is_right and old_cpu >= GAIN * cpu


def time_table():
    name, text, expected = table()
    records, seconds, cpu = identified(text, 12)
    is_right = [record["verdict"] for record in records] == expected
    print(
        f"{name}, {len(expected)} rows with 12 sites: {seconds:.1f} s ({cpu:.1f} s of CPU, "
        f"limit {TABLE_SECONDS} s), verdicts {'right' if is_right else 'WRONG'}"
    )
    return is_right and seconds <= TABLE_SECONDS


def time_sector(sector, sample, generator):
    seconds, right = [], 0
    for _ in range(sample):
        word = sector.unrank(generator.randrange(sector.count()))
        values = generator.sample(rounded(sector.chain, word), sector.magnons)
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
    parser.add_argument("--beside", metavar="CHECKOUT", help="a checkout to compare with")
    arguments, generator = parser.parse_args(), random.Random(0)
    passed = [time_table(), time_long_file(arguments.beside, generator)]
    passed += [time_sector(sector, max(arguments.sample, 1), generator) for sector in SECTORS]
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
