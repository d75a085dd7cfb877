"""How often each value of a field comes, and whether some never do."""

import numpy as np

from mixcrush.generators.blocks import Block
from mixcrush.kernels.native import lib, pointer
from mixcrush.kernels.sweep.measure import Evidence, Tally, chi_square_p_value, least_of
from mixcrush.laws.tails import binomial_tails


class Frequencies(Tally):
    """Its second statistic finds [the first, the last] of the longest run of absent values."""

    def start(self) -> None:
        self.open(1 << self.part.field.width)

    def count(self, values: Block) -> None:
        lib.sweep_count_values(pointer(values), len(values), pointer(self.recent))

    def finish(self) -> list[Evidence]:
        counts = self.counts()
        cells = len(counts)
        rarest = binomial_tails(int(counts.min()), int(counts.sum()), 1 / cells).left
        present = np.concatenate([[-1], np.flatnonzero(counts), [cells]])
        widest = int(np.diff(present).argmax())
        first, last = int(present[widest]) + 1, int(present[widest + 1]) - 1
        return [
            Evidence(chi_square_p_value(counts, np.full(cells, 1 / cells))),
            Evidence(least_of(rarest, cells), [[first, last]] if first <= last else []),
        ]


MEASURE = Frequencies
