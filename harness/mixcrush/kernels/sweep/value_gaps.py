"""The gaps between equal 16-bit values, which are geometric. Short data has shorter values."""

import numpy as np

from mixcrush.generators.blocks import Block
from mixcrush.kernels.native import lib, pointer
from mixcrush.kernels.sweep.measure import (
    NAMED_BELOW,
    Evidence,
    Tally,
    chi_square_p_value,
    least_of,
)
from mixcrush.laws.tails import binomial_tails

#: Gaps of this many times the mean, or more, are one class.
MAX_MEAN_GAPS = 8


class ValueGaps(Tally):
    """Its second statistic finds [the gap, the bits of a value, "many" or "few"]."""

    def start(self, bits: int) -> None:
        self._bits, self._time, self._longest = bits, 0, MAX_MEAN_GAPS << bits
        self._exact, self._coarse = 1 << bits - 1, max(bits - 6, 0)
        self._last = np.full(1 << bits, 2**31, np.uint32)  # long ago
        self.open(self._exact + (self._longest - self._exact >> self._coarse) + 1)

    def _run(self, values: Block) -> None:
        state = self._bits, self._time % 2**32, pointer(self._last), self._coarse, self._longest
        lib.sweep_count_gaps(pointer(values), len(values), *state, pointer(self.recent))
        self._time += len(values)

    def count(self, values: Block) -> None:
        halves = values.view(np.uint16)
        # The first values only fill the table: their gaps could reach back before the start.
        if (unseen := self._longest - self._time) > 0:
            self._run(halves[:unseen])
            self.recent[:], halves = 0, halves[unseen:]
        self._run(halves)

    def finish(self) -> list[Evidence]:
        counts = self.counts()
        coarse_edges = np.arange(self._exact, self._longest + 1, 1 << self._coarse)
        edges = np.concatenate([np.arange(self._exact), coarse_edges])
        chances = -np.diff(np.exp(edges * np.log1p(-(2.0**-self._bits))), append=0)
        starts = np.arange(0, self._exact, 1 << self._coarse).tolist()
        starts += range(self._exact, len(edges))
        # The gaps of each value add up to the time gone by, which costs a second degree of freedom.
        joined = np.add.reduceat(counts, starts), np.add.reduceat(chances, starts)
        overall = chi_square_p_value(*joined, lost_degrees=2)

        total, exact = int(counts.sum()), slice(self._exact)
        deviations = np.sqrt(counts[exact]) - np.sqrt(total * chances[exact])
        gap = int(np.abs(deviations).argmax())
        tails = binomial_tails(int(counts[gap]), total, float(chances[gap]))
        p_value = least_of(2 * min(tails), self._exact)
        found = [gap + 1, self._bits, "many" if deviations[gap] > 0 else "few"]
        return [Evidence(overall), Evidence(p_value, [found] if p_value < NAMED_BELOW else [])]


MEASURE = ValueGaps
