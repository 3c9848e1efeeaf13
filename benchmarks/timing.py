"""Whole processes, timed for the benchmarks."""

import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median

CHECKOUT = Path(__file__).resolve().parent.parent
# These would hold a library to one thread, or OpenBLAS to an older processor's kernel.
_BRAKES = ("_NUM_THREADS", "OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE")


@dataclass(frozen=True)
class Timing:
    seconds: float
    cpu_seconds: float
    #: Of the largest process.
    mebibytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s ({self.cpu_seconds:.2f} s of CPU, {self.mebibytes:.0f} MiB)"


@dataclass(frozen=True)
class Job:
    """Arguments for Python, run in ``checkout`` so that it imports the package from there."""

    arguments: list[str]
    checkout: Path = CHECKOUT
    settings: dict[str, str] = field(default_factory=dict)
    #: Where its output is kept; by default in a file that is thrown away.
    output: Path | None = None

    def run(self) -> Timing:
        environment = {k: v for k, v in os.environ.items() if not k.endswith(_BRAKES)}
        environment |= {"PYTHONPATH": str(self.checkout), **self.settings}
        with self.output.open("wb") if self.output else tempfile.TemporaryFile() as output:
            start = time.perf_counter()
            command = [sys.executable, *self.arguments]
            process = subprocess.Popen(command, stdout=output, env=environment, cwd=self.checkout)
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
        if status:
            raise SystemExit(f"{' '.join(command)} failed in {self.checkout}")
        return Timing(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def solve(length: int, *options: str) -> list[str]:
    """Return the arguments of ``bethe-rc solve`` with JSON lines."""
    return ["-m", "sage_bethe_rc", "solve", str(length), "--format", "jsonl", *options]


def in_turns(jobs: list[Job], repeats: int) -> list[Timing]:
    """Return each job's medians. They take turns, so that a drift in speed touches all alike."""
    rounds = [[job.run() for job in jobs] for _ in range(repeats)]
    return [
        Timing(
            median(run.seconds for run in runs),
            median(run.cpu_seconds for run in runs),
            max(run.mebibytes for run in runs),
        )
        for runs in zip(*rounds)
    ]


def machine() -> str:
    """Return the processor, and the builds of the kernel that it runs."""
    from sage_bethe_rc.solver import kernel

    description = Path("/proc/cpuinfo")
    lines = description.read_text().splitlines() if description.exists() else []
    names = [line.split(":")[1].strip() for line in lines if line.startswith("model name")]
    builds = ", ".join(kernel.extension().VARIANTS)
    return f"{os.cpu_count()} cores of {names[0] if names else 'a processor'}; kernels: {builds}"
