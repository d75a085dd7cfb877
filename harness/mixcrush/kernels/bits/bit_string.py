"""Fields, the s bits after a word's first r, laid end to end (see bit_string.h)."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mixcrush.kernels.native import lib, pointer

WORD_BITS = 32
#: TestU01 keeps many sizes and counts in a C `int`.
MAX_INT = 2**31 - 1


def fields_fit(r: int, s: int) -> bool:
    return r >= 0 and 1 <= s <= WORD_BITS - r


def fields_for(bits: int, s: int) -> int:
    return -(-bits // s)


def empty_string(fields: int, s: int, spare_bytes: int = 0) -> NDArray[np.uint8]:
    return np.zeros(lib.bit_string_bytes(fields, s) + spare_bytes, np.uint8)


def read_string(words: Any, fields: int, r: int, s: int, string: NDArray[np.uint8]) -> None:
    lib.bit_string_read(words, fields, r, s, pointer(string))


def rounded_log2(x: float) -> float:
    """The base-2 logarithm with TestU01's rounding, which decides how many classes a test has."""
    return 1.44269504088896340737 * math.log(x)
