"""Marsaglia's birthday spacings: how many gaps between sorted points equal another."""

from typing import Any

from mixcrush.kernels.cells.birthday_spacings import count_repeated_spacings
from mixcrush.kernels.cells.numbering import Numbering
from mixcrush.kernels.sweep.points import PointCounter


class Spacings(PointCounter):
    def count(self, words: Any, numbering: Numbering) -> int:
        return count_repeated_spacings(words, numbering, 1, self.points)

    def mean(self) -> float:
        return float(self.points**3 / 2 ** (self.part.field.width + 2))


MEASURE = Spacings
