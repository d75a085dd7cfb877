"""The ways in which words make a point, and the cells that such points fall in."""

from dataclasses import dataclass
from math import factorial

DIGITS, OVERLAPPING, ORDERS = range(3)  # as in numbering.h
WORD_BITS = 32
MAX_DIMENSIONS = 63
MAX_ORDERED_WORDS = 14
MIN_POINTS = 5  # TestU01 refuses fewer


@dataclass(frozen=True)
class Numbering:
    kind: int
    r: int
    t: int
    d: int = 2

    @property
    def bits(self) -> int:
        return self.d.bit_length() - 1

    @property
    def cells(self) -> int:
        return factorial(self.t) if self.kind == ORDERS else int(self.d**self.t)

    def supports(self, N: int, n: int) -> bool:
        """A digit must be a field of the word's bits. Other bases are left to TestU01."""
        fewest_words = 1 if self.kind == DIGITS else 2
        most_words = MAX_ORDERED_WORDS if self.kind == ORDERS else MAX_DIMENSIONS
        return (
            N >= 1
            and n >= max(MIN_POINTS, self.t)
            and fewest_words <= self.t <= most_words
            and self.d > 1
            and self.d == 1 << self.bits
            and 0 <= self.r <= WORD_BITS - self.bits
        )

    def arguments(self, n: int) -> tuple[int, int, int, int, int]:
        """As the C functions take them."""
        return self.kind, n, self.r, self.bits, self.t
