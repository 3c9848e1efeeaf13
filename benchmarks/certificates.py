"""Time the certificates: ``python benchmarks/certificates.py``. Exit 1 if a target is missed."""

import random
import resource
import sys
import time

from sage_bethe_rc.model.chain import Chain
from sage_bethe_rc.model.sectors import Sector
from sage_bethe_rc.proof.certificates import certify_word
from sage_bethe_rc.spectrum.solved import SolvedSector

TARGET_LENGTH, TARGET_SECONDS = 14, 60


def processor_seconds():
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in usages)


def certify_sector(sector):
    return SolvedSector(sector).certify()


def timed(label, function, *arguments):
    wall, processor = time.perf_counter(), processor_seconds()
    function(*arguments)
    wall, processor = time.perf_counter() - wall, processor_seconds() - processor
    print(f"{label:<44}{wall:>8.2f}{processor:>8.2f}", flush=True)
    return wall


def certify_random(sector, count):
    generator = random.Random(0)
    for _ in range(count):
        certify_word(sector.chain, sector.unrank(generator.randrange(sector.count())))


def main():
    print(f"{'seconds to solve and certify':<44}{'wall':>8}{'CPU':>8}")
    timed("all of N = 12", certify_sector, Sector(12))
    seconds = timed(f"all of N = {TARGET_LENGTH}", certify_sector, Sector(TARGET_LENGTH))
    timed("one state of N = 12, 1000 digits", certify_word, Chain(12), "121122111222", 3330)
    timed("10 random states of N = 32", certify_random, Sector(32), 10)
    timed("10 random states of N = 200 with 6 magnons", certify_random, Sector(200, 6), 10)
    timed("the ground state of N = 1000", certify_word, Chain(1000), Chain(1000).ground_word())
    is_met = seconds <= TARGET_SECONDS
    print(f"N = {TARGET_LENGTH} within {TARGET_SECONDS} s: {'met' if is_met else 'missed'}")
    return 0 if is_met else 1


if __name__ == "__main__":
    sys.exit(main())
