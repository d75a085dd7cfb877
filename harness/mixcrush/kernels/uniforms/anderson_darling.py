"""The Anderson-Darling test on a large sample of uniforms (see anderson_darling.h)."""

from collections.abc import Callable
from typing import Any

import numpy as np

from mixcrush.kernels.native import lib, pointer
from mixcrush.laws.anderson_darling import anderson_darling_right_tail

#: Keeps a worker under 2 GB on any generator.
MAX_SAMPLE = 10**8
_BYTES_PER_UNIFORM, _USUAL_BYTES_PER_UNIFORM = 13, 5


def is_valid_sample(size: int) -> bool:
    return 2 <= size <= MAX_SAMPLE


def sample_memory(size: int) -> int:
    return _BYTES_PER_UNIFORM * size


def usual_sample_memory(size: int) -> int:
    return _USUAL_BYTES_PER_UNIFORM * size


class AndersonDarling:
    """Its memory serves one sample after another."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._buckets = np.empty(lib.uniform_sample_bytes(size), np.uint8)
        self._aside = np.empty(size)  # a good generator touches little of it

    def p_value(self, fill: Callable[[Any], None]) -> float:
        """`fill` adds exactly `size` uniforms to the C sample that it is given."""
        sample = pointer(self._buckets)
        lib.uniform_sample_start(sample, self._size, pointer(self._aside))
        fill(sample)
        self._aside[: lib.uniform_sample_aside_count(sample)].sort()
        statistic = lib.uniform_sample_anderson_darling(sample)
        return anderson_darling_right_tail(statistic, self._size)
