"""
The time and the peak memory of a command of bethe-rc, summed over its processes. Linux only.

    python benchmarks/memory.py check 24

Pages that processes share are counted once (the proportional set size).
"""

import re
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path


def kibibytes(pid):
    """Return the memory of a process and of all below it."""
    with suppress(OSError, TypeError):
        own = re.search(r"^Pss: +(\d+)", Path(f"/proc/{pid}/smaps_rollup").read_text(), re.M)[1]
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
        return int(own) + sum(map(kibibytes, children))
    return 0


def main():
    command = [sys.executable, "-m", "sage_bethe_rc", *sys.argv[1:]]
    start, peak = time.perf_counter(), 0
    with subprocess.Popen(command) as process:
        while process.poll() is None:
            peak = max(peak, kibibytes(process.pid))
            time.sleep(0.05)
    print(f"{time.perf_counter() - start:.1f} s, {peak / 1024:.0f} MiB", file=sys.stderr)
    return process.returncode


if __name__ == "__main__":
    sys.exit(main())
