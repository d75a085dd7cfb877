"""What the three collision tests share. They cover the sparse case: fewer points than cells."""

from typing import Any

import numpy as np

from mixcrush.batteries.testu01 import ffi, library
from mixcrush.kernels.cells.numbering import Numbering
from mixcrush.kernels.cells.poisson import poisson_p_value
from mixcrush.kernels.native import lib, pointer

MAX_CELLS = 2**42  # REPEAT_KEY_BITS in repeats.h
MAX_POINTS = 2**26
MAX_EXPECTED = 4e6  # from 5e6 a replication, TestU01 has no p-value for their sum
COLLISIONS_DELTA = -1.0  # the power divergence that TestU01 takes to mean collisions


def supports_collisions(numbering: Numbering, N: int, n: int) -> bool:
    return (
        numbering.supports(N, n)
        and n <= min(numbering.cells, MAX_POINTS)
        and numbering.cells <= MAX_CELLS
        and n * n / (2 * numbering.cells) < MAX_EXPECTED
    )


def collisions_memory(n: int, **others: int) -> int:
    return int(lib.collisions_bytes(n))


def count_collisions(words: Any, numbering: Numbering, N: int, n: int) -> int:
    memory = pointer(np.empty(collisions_memory(n), np.uint8))
    return sum(lib.collisions_count(words, *numbering.arguments(n), memory) for _ in range(N))


def independent_points_p_value(words: Any, numbering: Numbering, N: int, n: int) -> float:
    testu01, cells = library(), numbering.cells
    count = count_collisions(words, numbering, N, n)
    if N > 1:
        mean, deviation = ffi.new("double *"), ffi.new("double *")
        testu01.smultin_PowDivMom(COLLISIONS_DELTA, n, cells, n / cells, mean, deviation)
        return poisson_p_value(count, N * mean[0])
    distribution = testu01.smultin_CreateCollisions(n, cells)
    left = testu01.smultin_FDistCollisions(distribution, count)
    right = testu01.smultin_FBarCollisions(distribution, count)
    testu01.smultin_DeleteCollisions(distribution)
    return float(testu01.gofw_pDisc(left, right))
