"""Knuth's collision test: how many points equal an earlier one."""

from typing import Any

from mixcrush.kernels.cells.collisions import count_collisions
from mixcrush.kernels.cells.numbering import Numbering
from mixcrush.kernels.sweep.points import PointCounter
from mixcrush.laws.occupancy import mean_collisions


class RepeatedPoints(PointCounter):
    def count(self, words: Any, numbering: Numbering) -> int:
        return count_collisions(words, numbering, 1, self.points)

    def mean(self) -> float:
        return mean_collisions(self.points, 1 << self.part.field.width)


MEASURE = RepeatedPoints
