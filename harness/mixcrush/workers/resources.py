"""How many cores and how much memory the workers may use."""

import math
import os
from contextlib import suppress
from pathlib import Path

CGROUP = Path("/sys/fs/cgroup")


def _cgroup_limits(name: str) -> list[list[int]]:
    """The numbers in this file for our control group and those above it, where they set a limit."""
    folders = [CGROUP]
    with suppress(OSError):
        for line in Path("/proc/self/cgroup").read_text("utf-8").splitlines():
            if line.startswith("0::/"):
                group = Path(line[4:])
                folders += [CGROUP / each for each in (group, *group.parents)]
    limits = []
    for folder in folders:
        with suppress(OSError, ValueError):  # "max" is no limit
            limits.append([int(word) for word in (folder / name).read_text("utf-8").split()])
    return limits


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    quotas = (math.ceil(quota / period) for quota, period in _cgroup_limits("cpu.max"))
    return min([cores or 1, *quotas])


def usable_bytes() -> int:
    import psutil  # slow to import

    limits = _cgroup_limits("memory.max") + _cgroup_limits("memory/memory.limit_in_bytes")
    ours = psutil.Process().memory_info().rss
    return min([psutil.virtual_memory().available, *(limit - ours for (limit,) in limits)])
