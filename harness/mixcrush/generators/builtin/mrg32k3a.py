"""L'Ecuyer's MRG32k3a, with the streams of his RngStreams package."""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mixcrush.generators.base import Theory
from mixcrush.generators.builtin.classic import Classic, exact_period

M1, M2 = 4294967087, 4294944443
#: For each modulus, the next term as a combination of the last three, the oldest first.
RECURRENCES = {M1: (-810728, 1403580, 0), M2: (-1370589, 0, 527612)}
PERIOD = (M1**3 - 1) * (M2**3 - 1) // 2
FIRST_STATE = [12345] * 6


@cache
def _leap(modulus: int, bit: int) -> NDArray[Any]:
    """The matrix of 2^bit steps."""
    if bit == 0:
        return np.array([(0, 1, 0), (0, 0, 1), RECURRENCES[modulus]], object)
    half = _leap(modulus, bit - 1)
    leap: NDArray[Any] = half @ half % modulus
    return leap


class MRG32k3a(Classic):
    """An output is the top 32 bits of the uniform. The seed counts streams, from 0."""

    name = "mrg32k3a"
    fill = "mrg32k3a_fill"
    width, state_bits = 32, 192
    seeds = range(2**63)
    can_jump = True
    #: RngStreams starts a stream every 2^127 outputs, and a substream every 2^76.
    stream_outputs, jump_outputs = 2**127, 2**76

    def start(self, seed: int) -> list[int]:
        return self.advanced(FIRST_STATE, seed * self.stream_outputs)

    def advanced(self, state: list[int], count: int) -> list[int]:
        count %= PERIOD
        bits = [bit for bit in range(count.bit_length()) if count >> bit & 1]
        moved: list[int] = []
        for modulus, terms in zip(RECURRENCES, np.array(state, object).reshape(2, 3), strict=True):
            for bit in bits:
                terms = _leap(modulus, bit) @ terms % modulus
            moved += terms.tolist()
        return moved

    def theory(self) -> Theory:
        return exact_period(PERIOD, f"({M1}^3 − 1)({M2}^3 − 1)/2")
