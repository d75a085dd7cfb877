"""Whether the words come as near to both ends of their range as so many should."""

import math

from mixcrush.generators.blocks import Block
from mixcrush.kernels.sweep.measure import NAMED_BELOW, NOTHING_FOUND, Evidence, Measure, least_of


class Extremes(Measure):
    """It finds ["bottom" or "top", k], where the 2^k values at that end never came."""

    def start(self) -> None:
        self._least, self._greatest = 1 << self.width, 0

    def add(self, values: Block) -> None:
        self._least = min(self._least, int(values.min()))
        self._greatest = max(self._greatest, int(values.max()))

    def finish(self) -> list[Evidence]:
        unused = {"bottom": self._least, "top": (1 << self.width) - 1 - self._greatest}
        chances = {
            end: math.exp(self.part.words * math.log1p(-min(count / 2**self.width, 0.5)))
            for end, count in unused.items()
        }
        found = [
            [end, bits]
            for end, count in unused.items()
            if chances[end] < NAMED_BELOW
            for bits in range(max(count.bit_length() - 3, 0), count.bit_length())
        ]
        return [Evidence(min(least_of(min(chances.values()), 2), NOTHING_FOUND), found)]


MEASURE = Extremes
