"""Knuth's collision test: how many points equal an earlier one."""

from typing import Any

from mixcrush.generators.blocks import Block
from mixcrush.kernels.cells.collisions import count_collisions
from mixcrush.kernels.cells.numbering import Numbering
from mixcrush.kernels.sweep.points import PointCounter, repeats_in
from mixcrush.laws.occupancy import mean_collisions


class RepeatedPoints(PointCounter):
    def count(self, words: Any, numbering: Numbering) -> int:
        return count_collisions(words, numbering, 1, self.points)

    def count_sorted(self, values: Block) -> int:
        return repeats_in(values)

    def mean(self) -> float:
        return mean_collisions(self.points, 1 << self.part.field.width)


MEASURE = RepeatedPoints
