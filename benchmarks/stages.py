"""Where the time of ``solve N --format jsonl`` goes on one core, and how hard the kernel works.

The machine's peak rate is taken as that of a large matrix product in numpy, on one thread.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import argparse
import time
from collections import Counter
from typing import Any

import numpy as np

from sage_bethe_rc.cli import main as bethe_rc
from sage_bethe_rc.cli import solve as command
from sage_bethe_rc.solver import kernel
from sage_bethe_rc.solver.kernel import wronskian_tree as tree
from sage_bethe_rc.spectrum import batch

STAGES = {
    "tracking, in C": (kernel.extension(), "track_wronskian"),
    "roots and J, in C": (tree, "numbers_of"),
    "strings and the local rule": (batch, "read"),
    "text": (command, "jsonl_of"),
}
spent: Counter[str] = Counter()


def watch(stage: str, owner: Any, name: str) -> None:
    function = getattr(owner, name)

    def watched(*arguments: Any) -> Any:
        start = time.process_time()
        result = function(*arguments)
        spent[stage] += time.process_time() - start
        return result

    setattr(owner, name, watched)


def peak_rate(size: int = 2000) -> float:
    matrix, rates = np.ones((size, size)), []
    for _ in range(3):
        start = time.process_time()
        np.matmul(matrix, matrix)
        rates.append(2 * size**3 / (time.process_time() - start))
    return max(rates)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("length", nargs="?", default="18")
    length = parser.parse_args().length
    for stage, place in STAGES.items():
        watch(stage, *place)
    start = time.process_time()
    bethe_rc(["solve", length, "--format", "jsonl", "--jobs", "1", "--output", os.devnull])
    total = time.process_time() - start
    spent["the tree, checks, maxima and storage"] = total - spent.total()
    for stage, seconds in spent.most_common():
        print(f"{stage:40}{seconds:6.2f} s {seconds / total:4.0%}")
    rate, peak = sum(tree.operations.values()) / spent["tracking, in C"], peak_rate()
    print(
        f"{kernel.name()} kernel: {rate / 1e9:.1f} Gflop/s, {rate / peak:.0%} of {peak / 1e9:.0f}"
    )


if __name__ == "__main__":
    main()
