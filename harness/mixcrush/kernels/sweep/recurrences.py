"""The linear complexity of single bits: the degree of the shortest recurrence that each obeys."""

import numpy as np
from numpy.typing import NDArray

from mixcrush.kernels.native import lib, pointer
from mixcrush.kernels.sweep.fields import LIMB_BITS, bit_rows
from mixcrush.kernels.sweep.measure import NAMED_BELOW, NOTHING_FOUND, Collected, Evidence, least_of


def linear_complexity(row: NDArray[np.uint64]) -> int:
    bits = LIMB_BITS * len(row)
    limbs, jumps = np.zeros(lib.linear_comp_limbs(bits), np.uint64), np.zeros(bits, np.int64)
    string = row.astype(">u8").view(np.uint8)
    lib.linear_comp_jumps(pointer(string), bits, pointer(limbs), bits, pointer(jumps))
    sizes = np.flatnonzero(jumps)
    return int(jumps[sizes] @ (sizes + 1))


def chance_of_at_most(complexity: int, bits: int) -> float:
    """Rueppel counts 2^(2L − 1) strings of each complexity L from 1 to half their length."""
    return min(1.0, (2.0 ** min(2 * complexity + 1 - bits, 2) + 2.0**-bits) / 3)


class Recurrences(Collected):
    """It finds [bit, degree]."""

    def start(self, positions: list[int]) -> None:
        self._positions = positions

    def finish(self) -> list[Evidence]:
        rows = bit_rows(self.values, self.width)
        degrees = {bit: linear_complexity(rows[bit]) for bit in self._positions}
        p_values = {
            bit: least_of(chance_of_at_most(degree, LIMB_BITS * rows.shape[1]), len(degrees))
            for bit, degree in degrees.items()
        }
        found = [[bit, degrees[bit]] for bit in degrees if p_values[bit] < NAMED_BELOW]
        return [Evidence(min(*p_values.values(), NOTHING_FOUND), found)]


MEASURE = Recurrences
