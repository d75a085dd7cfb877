"""The Hamming distances between words a fixed lag apart, which are independent and binomial."""

from mixcrush.generators.blocks import Block
from mixcrush.kernels.native import lib, pointer
from mixcrush.kernels.sweep.fields import words_of
from mixcrush.kernels.sweep.measure import Evidence, Tally, chi_square_p_value
from mixcrush.laws.terms import binomial_terms


class Distances(Tally):
    """It finds [the lag]."""

    def start(self, lag: int) -> None:
        self._lag = lag
        self.open(65)

    def count(self, values: Block) -> None:
        lib.sweep_count_distances(*words_of(values), len(values), self._lag, pointer(self.recent))

    def finish(self) -> list[Evidence]:
        counts = self.counts()[: self.width + 1]
        return [Evidence(chi_square_p_value(counts, binomial_terms(self.width)), [[self._lag]])]


MEASURE = Distances
