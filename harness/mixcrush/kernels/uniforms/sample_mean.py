"""SampleMean: N means of n uniforms each, by an Anderson-Darling test."""

from functools import partial
from math import comb, factorial
from typing import Any

import numpy as np

from mixcrush.kernels.kernel import Kernel
from mixcrush.kernels.native import ffi, lib, pointer
from mixcrush.kernels.uniforms.anderson_darling import (
    AndersonDarling,
    is_valid_sample,
    sample_memory,
    usual_sample_memory,
)
from mixcrush.kernels.uniforms.replications import MAX_GROUP_WORDS, is_valid_size

#: From here on, TestU01 takes a mean to be normal.
MIN_NORMAL_TERMS = 60
#: Beyond this the exact series cancels so much that only TestU01's own rounding agrees with it.
MAX_EXACT_TERMS = 32


def run(stream: Any, N: int, n: int, r: int) -> list[float]:
    coefficients = ffi.NULL
    if n < MIN_NORMAL_TERMS:
        coefficients = pointer(
            np.array([(-1) ** i * comb(n, i) / factorial(n) for i in range(n + 1)])
        )
    fill = partial(lib.sample_mean_fill, stream, N, n, r, coefficients)
    return [AndersonDarling(N).p_value(fill)]


def supports(N: int, n: int, r: int) -> bool:
    return (
        is_valid_size(N, n, r)
        and is_valid_sample(N)
        and (2 <= n <= MAX_EXACT_TERMS or MIN_NORMAL_TERMS <= n <= MAX_GROUP_WORDS)
    )


def memory(N: int, n: int, r: int) -> int:
    return sample_memory(N)


KERNEL = Kernel(run, supports, memory, lambda N, **others: usual_sample_memory(N))
