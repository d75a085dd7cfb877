"""The machine that runs jobs, as a run folder describes it."""

import platform
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from mixcrush.batteries.installation import find_installation
from mixcrush.generators.simd import chosen_path
from mixcrush.runs.plan import digest
from mixcrush.version import VERSION

Machine = dict[str, Any]


def machine_name(machine: Machine) -> str:
    """The name by which results refer to it."""
    return digest(machine)[:8]


def _cpu_name() -> str:
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text("utf-8").splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()


@cache
def describe_machine() -> Machine:
    """Nothing here names the host or its user: run folders get published."""
    return {
        "cpu": _cpu_name(),
        "vector_path": chosen_path(),
        "system": f"{platform.system()} {platform.machine()}",
        "mixcrush": VERSION,
        "testu01": find_installation().version(),
        "python": platform.python_version(),
        "numpy": np.__version__,
    }
