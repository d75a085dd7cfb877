"""SampleProd: the product of t uniforms, by an Anderson-Darling test."""

from functools import partial
from typing import Any

from mixcrush.kernels.kernel import Kernel
from mixcrush.kernels.native import lib
from mixcrush.kernels.shared.statistics import uniform_p_value
from mixcrush.kernels.uniforms.anderson_darling import (
    AndersonDarling,
    is_valid_sample,
    sample_memory,
    usual_sample_memory,
)
from mixcrush.kernels.uniforms.replications import is_valid_size

#: With more, TestU01's distribution function overflows on the smallest products.
MAX_FACTORS = 100


def run(stream: Any, N: int, n: int, r: int, t: int) -> list[float]:
    test, fill = AndersonDarling(n), partial(lib.sample_prod_fill, stream, n, r, t)
    return [uniform_p_value(test.p_value(fill) for _ in range(N))]


def supports(N: int, n: int, r: int, t: int) -> bool:
    return is_valid_size(N, n, r) and is_valid_sample(n) and 1 <= t <= MAX_FACTORS


def memory(N: int, n: int, r: int, t: int) -> int:
    return sample_memory(n)


KERNEL = Kernel(run, supports, memory, lambda n, **others: usual_sample_memory(n))
