"""Repeats among values of up to 64 bits. Only those with a certain hash are kept and compared."""

import numpy as np

from mixcrush.batteries.sweep.levels import BLOCK_WORDS
from mixcrush.generators.blocks import Block
from mixcrush.kernels.native import lib, pointer
from mixcrush.kernels.sweep.measure import NOTHING_FOUND, Evidence, Measure
from mixcrush.kernels.sweep.points import repeats_in
from mixcrush.laws.occupancy import mean_collisions
from mixcrush.laws.tails import discrete_p_value, poisson_tails

#: About 2 to this power are kept, or as many as make a load of 1/64 if that is fewer.
KEPT_BITS = 20


class Duplicates(Measure):
    """It finds ["many" or "few"]."""

    def start(self) -> None:
        field = self.part.field
        self._left = min(field.values_in(self.part.words), 1 << field.width - 6)
        # The hash keeps an even share of a narrow field's values only while that share is large.
        self._bits = min(max(self._left.bit_length() - 1 - KEPT_BITS, 0), field.width - 28)
        self._room = 4 * (self._left >> self._bits)  # enough but for a stuck generator
        self._kept, self._count = np.empty(self._room + BLOCK_WORDS, np.uint64), 0

    def add(self, values: Block) -> None:
        values, self._left = values[: self._left], max(self._left - len(values), 0)
        if self._count < self._room:
            free = pointer(self._kept[self._count :])
            self._count += lib.sweep_sample(pointer(values), len(values), self._bits, free)

    def finish(self) -> list[Evidence]:
        kept = np.sort(self._kept[: self._count])
        count = repeats_in(kept)
        if len(kept) < 2:  # every value came again and again, but none with that hash
            return [Evidence(NOTHING_FOUND)]
        mean = mean_collisions(len(kept), 1 << self.part.field.width - self._bits)
        p_value = discrete_p_value(poisson_tails(count, mean))
        return [Evidence(p_value, [["many" if count > mean else "few"]])]


MEASURE = Duplicates
