"""How often any two bits differ, within a word or between words that are near each other."""

import numpy as np

from mixcrush.generators.blocks import Block
from mixcrush.kernels.native import lib, pointer
from mixcrush.kernels.sweep.fields import LIMB_BITS, bit_rows
from mixcrush.kernels.sweep.measure import Evidence, Measure, least_fair

MAX_LAG = 8
#: The rows of this many words stay in the cache.
STRETCH_WORDS = 1 << 14


class BitPairs(Measure):
    """It finds [lag, a bit, a bit `lag` words later, whether they differ, whether always]."""

    def start(self) -> None:
        self._differences = np.zeros((MAX_LAG + 1, self.width, self.width), np.int64)
        self._pairs = 0

    def add(self, values: Block) -> None:
        words = (len(values) - MAX_LAG) // LIMB_BITS * LIMB_BITS
        for start in range(0, words, STRETCH_WORDS):
            end = min(start + STRETCH_WORDS, words)
            first = bit_rows(values[start:end], self.width)
            for lag, counts in enumerate(self._differences):
                second = bit_rows(values[start + lag : end + lag], self.width)
                rows = pointer(first), pointer(second)
                lib.sweep_count_differences(*rows, *first.shape, pointer(counts))
            self._pairs += end - start

    def finish(self) -> list[Evidence]:
        lag, first, second = np.indices(self._differences.shape, sparse=True)
        distinct = (lag > 0) | (first < second)
        counts, pairs = self._differences[distinct], np.argwhere(distinct)
        p_value, named = least_fair(counts, self._pairs)
        found = [
            [
                *pairs[k].tolist(),
                bool(2 * counts[k] > self._pairs),
                int(counts[k]) in (0, self._pairs),
            ]
            for k in named
        ]
        return [Evidence(p_value, found)]


MEASURE = BitPairs
