"""How often each bit of a word is 1."""

import numpy as np

from mixcrush.generators.blocks import Block
from mixcrush.kernels.native import lib, pointer
from mixcrush.kernels.sweep.measure import Evidence, Measure, least_fair


class BitBias(Measure):
    """It finds [bit, the value that it prefers, whether it always has it]."""

    def start(self) -> None:
        self._ones, self._words = np.zeros(64, np.int64), 0

    def add(self, values: Block) -> None:
        values = values[: len(values) // 2 * 2]
        limbs = values.view(np.uint64)
        lib.sweep_count_bits(pointer(limbs), len(limbs), pointer(self._ones))
        self._words += len(values)

    def finish(self) -> list[Evidence]:
        ones = self._ones if self.width > 32 else self._ones[:32] + self._ones[32:]
        p_value, named = least_fair(ones[: self.width], self._words)
        found = [
            [bit, int(2 * ones[bit] > self._words), int(ones[bit]) in (0, self._words)]
            for bit in named
        ]
        return [Evidence(p_value, found)]


MEASURE = BitBias
