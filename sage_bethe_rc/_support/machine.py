r"""
What this process may use of the machine

EXAMPLES::

    sage: from sage_bethe_rc._support.machine import usable_bytes, usable_cores
    sage: 2^26 < usable_bytes() < 2^50, usable_cores() >= 1
    (True, True)
"""

from __future__ import annotations

import os
import resource
from collections.abc import Iterator
from contextlib import suppress
from math import ceil, inf
from pathlib import Path, PurePosixPath

CONTROL_GROUPS, OWN_GROUPS = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")


def usable_cores() -> int:
    """Return the number of cores that the process may run on, or its container pays for."""
    has_affinity = hasattr(os, "sched_getaffinity")
    limits = [len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1]
    for names in ("cpu.max",), ("cpu.cfs_quota_us", "cpu.cfs_period_us"):
        limits += [ceil(quota / period) for quota, period in _group_limits("cpu", *names)]
    return min(limits)


def usable_bytes() -> int:
    """Return half the memory of the machine, the container or the process, whichever is least."""
    limits = [os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")]
    for name in "memory.max", "memory.limit_in_bytes":
        limits += [limit for (limit,) in _group_limits("memory", name)]
    return int(min(*limits, _process_limit(resource.RLIMIT_AS))) // 2


def spare_files() -> float:
    """Return how many more files the process may open."""
    with suppress(OSError):
        return _process_limit(resource.RLIMIT_NOFILE) - len(os.listdir("/dev/fd"))
    return inf


def _process_limit(kind: int) -> float:
    limit = resource.getrlimit(kind)[0]
    return inf if limit == resource.RLIM_INFINITY else limit


def _group_limits(controller: str, *names: str) -> Iterator[list[int]]:
    """Yield the numbers in the files ``names`` of each control group that sets a limit."""
    for folder in _group_folders(controller):
        # No limit is written as "max" or as -1.
        with suppress(OSError, ValueError):
            numbers = [int(n) for name in names for n in (folder / name).read_text().split()]
            if min(numbers) > 0:
                yield numbers


def _group_folders(controller: str) -> list[Path]:
    """Return the folders of the process's groups and of those above, in both of Linux's layouts."""
    groups = {PurePosixPath("/")}
    with suppress(OSError):
        for line in OWN_GROUPS.read_text().splitlines():
            _, controllers, group = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                groups |= {PurePosixPath(group), *PurePosixPath(group).parents}
    tops = CONTROL_GROUPS, CONTROL_GROUPS / controller
    return [top.joinpath(*group.parts[1:]) for top in tops for group in groups]
