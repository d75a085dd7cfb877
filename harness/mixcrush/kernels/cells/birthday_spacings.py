"""BirthdaySpacings: how many of the spacings between n sorted cells repeat another."""

import math
from typing import Any

import numpy as np

from mixcrush.kernels.cells.numbering import DIGITS, Numbering
from mixcrush.kernels.cells.poisson import poisson_p_value
from mixcrush.kernels.kernel import Kernel
from mixcrush.kernels.native import lib, pointer

MIN_DAYS, MAX_DAYS = 2**16, 2**64
MAX_POINTS = 5 * 10**7
USUAL_EXTRA_BYTES = 32 * 2**20  # partly filled chunks, and the first page of each array


def _expected(n: int, days: int) -> float:
    return n * n / days * (n / 4)


def memory(n: int, **others: int) -> int:
    return int(lib.birthday_spacings_bytes(n))


def usual_memory(n: int, **others: int) -> int:
    return 8 * n + USUAL_EXTRA_BYTES


def count_repeated_spacings(words: Any, numbering: Numbering, N: int, n: int) -> int:
    arguments = n, numbering.r, numbering.bits, numbering.t, pointer(np.empty(memory(n), np.uint8))
    return sum(lib.birthday_spacings_count(words, *arguments) for _ in range(N))


def run(words: Any, N: int, n: int, r: int, d: int, t: int, p: int) -> list[float]:
    numbering = Numbering(DIGITS, r, t, d)
    count = count_repeated_spacings(words, numbering, N, n)
    return [poisson_p_value(count, N * _expected(n, numbering.cells))]


def supports(N: int, n: int, r: int, d: int, t: int, p: int) -> bool:
    numbering = Numbering(DIGITS, r, t, d)
    return (
        p == 1
        and numbering.supports(N, n)
        and n <= MAX_POINTS
        and MIN_DAYS <= numbering.cells <= MAX_DAYS
        # Beyond this the count is not Poisson, and TestU01 skips the test.
        and 8 * N * _expected(n, numbering.cells) <= math.sqrt(math.sqrt(numbering.cells))
    )


KERNEL = Kernel(run, supports, memory, usual_memory)
