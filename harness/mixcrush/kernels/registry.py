"""Finds a family's kernel: for CollisionOver, `KERNEL` in a module named collision_over."""

import re
from functools import cache
from importlib import import_module
from pathlib import Path

from mixcrush.kernels.kernel import Kernel


@cache
def find_kernel(family: str) -> Kernel | None:
    module = re.sub(r"(?<=[a-z])(?=[A-Z])", "_", family).lower()
    for path in Path(__file__).parent.glob(f"*/{module}.py"):
        kernel: Kernel = import_module(f"mixcrush.kernels.{path.parent.name}.{module}").KERNEL
        return kernel
    return None
