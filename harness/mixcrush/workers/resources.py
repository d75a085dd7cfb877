"""How many cores and how much memory the workers may use."""

import math
import mmap
import os
import re
from contextlib import suppress
from pathlib import Path

from mixcrush.workers.system import portable_os

CGROUP = Path("/sys/fs/cgroup")
#: The part of the usable memory that tests are planned to fill.
MEMORY_SHARE = 0.9


def _cgroup_limits(name: str) -> list[list[int]]:
    """The numbers in this file for our control group and those above it, where they set a limit."""
    if portable_os():
        return []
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
    cores = os.cpu_count() if portable_os() else len(os.sched_getaffinity(0))
    quotas = (math.ceil(quota / period) for quota, period in _cgroup_limits("cpu.max"))
    return min([cores or 1, *quotas])


def _sizes(pid: int) -> tuple[int, int]:
    """A process's resident bytes, and how many of them are files or shared memory."""
    if portable_os():
        import psutil  # slow to import

        with suppress(psutil.Error):
            sizes = psutil.Process(pid).memory_info()
            return sizes.rss, getattr(sizes, "shared", 0)
    else:
        with suppress(OSError):
            pages = Path(f"/proc/{pid}/statm").read_bytes().split()
            return int(pages[1]) * mmap.PAGESIZE, int(pages[2]) * mmap.PAGESIZE
    return 0, 0


def private_bytes(pid: int) -> int:
    """The memory that a process has allocated and touched; 0 if it has ended."""
    resident, shared = _sizes(pid)
    return resident - shared


def _available_bytes() -> int:
    if not portable_os():
        with suppress(OSError):
            if found := re.search(rb"MemAvailable: *(\d+) kB", Path("/proc/meminfo").read_bytes()):
                return int(found[1]) * 1024
    import psutil  # slow to import

    return psutil.virtual_memory().available


def usable_bytes() -> int:
    limits = _cgroup_limits("memory.max") + _cgroup_limits("memory/memory.limit_in_bytes")
    ours, _ = _sizes(os.getpid())
    return min([_available_bytes(), *(limit - ours for (limit,) in limits)])
