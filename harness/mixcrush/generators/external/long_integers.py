"""The bytes of a long integer. `int.to_bytes` takes two fifths of the time of `Random.randbytes`,
so where CPython stores an integer as we expect, its digits are read in place."""

import sys
from functools import cache

from mixcrush.generators._native import ffi, lib

#: This many bytes fill a whole number of CPython's digits, and of 32-bit words.
GROUP_BYTES = 60
DIGIT_BITS, DIGIT_BYTES = 30, 4


def _joined_digits(number: int, size: int) -> bytes:
    joined = bytearray(size)
    digits = ffi.cast("uint32_t *", id(number) + int.__basicsize__)
    lib.join_digits(digits, ffi.from_buffer("uint32_t[]", joined), size // GROUP_BYTES)
    return bytes(joined)


@cache
def _knows_layout() -> bool:
    layout = sys.implementation.name, sys.int_info.bits_per_digit, sys.int_info.sizeof_digit
    if layout != ("cpython", DIGIT_BITS, DIGIT_BYTES) or sys.byteorder != "little":
        return False
    sample = bytes(range(GROUP_BYTES))
    return _joined_digits(int.from_bytes(sample, "little"), GROUP_BYTES) == sample


def little_endian(number: int, size: int) -> bytes:
    """The same as `number.to_bytes(size, "little")`."""
    # Leading digits that are 0 are not stored.
    has_every_digit = number > 0 and 0 <= 8 * size - number.bit_length() < DIGIT_BITS
    if has_every_digit and size % GROUP_BYTES == 0 and _knows_layout():
        return _joined_digits(number, size)
    return number.to_bytes(size, "little")
