"""The machine that runs jobs: what it is, and how many cores and how much memory it may use."""

import math
import os
import platform
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from harness import __version__
from harness.batteries.installation import find_installation
from harness.generators.simd import chosen_path

CGROUP = Path("/sys/fs/cgroup")


def _cpu_name() -> str:
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text("utf-8").splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()


@cache
def describe_machine() -> dict[str, Any]:
    """Nothing here names the host or its user: run folders get published."""
    return {
        "cpu": _cpu_name(),
        "vector_path": chosen_path(),
        "system": f"{platform.system()} {platform.machine()}",
        "mixcrush": __version__,
        "testu01": find_installation().version(),
        "python": platform.python_version(),
        "numpy": np.__version__,
    }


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
    import psutil  # workers import this module, and have no use for it

    limits = _cgroup_limits("memory.max") + _cgroup_limits("memory/memory.limit_in_bytes")
    ours = psutil.Process().memory_info().rss
    return min([psutil.virtual_memory().available, *(limit - ours for (limit,) in limits)])
