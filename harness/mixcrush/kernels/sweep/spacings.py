"""Marsaglia's birthday spacings: how many gaps between sorted points equal another."""

from typing import Any

import numpy as np

from mixcrush.generators.blocks import Block
from mixcrush.kernels.cells.birthday_spacings import count_repeated_spacings
from mixcrush.kernels.cells.numbering import Numbering
from mixcrush.kernels.sweep.points import PointCounter, repeats_in


class Spacings(PointCounter):
    def count(self, words: Any, numbering: Numbering) -> int:
        return count_repeated_spacings(words, numbering, 1, self.points)

    def count_sorted(self, values: Block) -> int:
        """The year is a circle, and the kernel's has an even number of bits."""
        last_day = np.uint64(4 ** ((self.part.field.width + 1) // 2) - 1)
        return repeats_in(np.sort(np.roll(values, -1) - values & last_day))

    def mean(self) -> float:
        return float(self.points**3 / 2 ** (self.part.field.width + 2))


MEASURE = Spacings
