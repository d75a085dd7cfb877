"""The smallest distances among n points of the unit torus, in the maximum norm."""

from typing import Any

import numpy as np

from mixcrush.kernels.kernel import GaveUp
from mixcrush.kernels.native import lib, pointer

SIDE = 2**32
MAX_RADIUS = SIDE // 3 - 1  # the grid needs three cells a side
MAX_FIRST_RADIUS = 0.25
MIN_POINTS = 100
MAX_COORDINATES = 2**26
MAX_DIMENSIONS = 24
VOLUME_GROWTH = 16
SELECTION_BYTES = 64  # a point, while counted_twice.py selects among them


def radius_holding(pairs: float, n: int, t: int) -> float:
    """The distance within which this many pairs are expected."""
    return float((2 * pairs / (n * (n - 1))) ** (1 / t) / 2)


def supports_search(N: int, n: int, r: int, t: int) -> bool:
    return (
        N >= 1
        and 0 <= r < SIDE.bit_length() - 1
        and 2 <= t <= MAX_DIMENSIONS
        and MIN_POINTS <= n <= MAX_COORDINATES // t
    )


def search_memory(n: int, t: int, most: int) -> int:
    return int(lib.closest_bytes(n, most)) + 4 * n * t + SELECTION_BYTES * n + 16 * most


class PairSearch:
    """Holds the memory for one replication after another.

    With `by_bits`, two coordinates are as far apart as their XOR.
    """

    def __init__(self, n: int, r: int, t: int, most: int, by_bits: bool = False) -> None:
        self._n, self._r, self._t, self._most, self._by_bits = n, r, t, most, by_bits
        self.points = np.empty((n, t), np.uint32)
        self._found = np.empty(2 * most, np.uint64)
        self._memory = pointer(np.empty(lib.closest_bytes(n, most), np.uint8))

    def distances(self, words: Any, radius: float, fewest: int) -> list[float]:
        """Of fresh points, in order: all up to `radius` or further, `fewest` to `most` of them."""
        lib.closest_read_points(words, self._n * self._t, self._r, pointer(self.points))
        while True:
            reach = min(int(radius * SIDE) + 1, MAX_RADIUS)
            shape = self._n, self._t, self._by_bits, reach, self._most
            count = lib.closest_find(
                pointer(self.points), *shape, pointer(self._found), self._memory
            )
            if count >= fewest:
                return list((self._found[:count] / SIDE).tolist())
            if reach == MAX_RADIUS:
                raise GaveUp("too few points lie within a third of the torus of another")
            radius *= VOLUME_GROWTH ** (1 / self._t)
