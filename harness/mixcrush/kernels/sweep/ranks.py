"""The rank over GF(2) of one large square matrix, filled with a field's bits row by row."""

import math

import numpy as np

from mixcrush.kernels.native import lib, pointer
from mixcrush.kernels.sweep.measure import NOTHING_FOUND, Collected, Evidence
from mixcrush.kernels.sweep.points import stream_of


def chance_of_deficit(deficit: int) -> float:
    """Of a rank at least this far below full, in the limit of large matrices."""

    def product(last: int) -> float:
        return math.prod(1 - 2.0**-i for i in range(1, min(last, 64) + 1))

    return sum(2.0 ** -(k * k) * product(64) / product(k) ** 2 for k in range(deficit, deficit + 8))


class Ranks(Collected):
    """It finds [the side]."""

    def start(self, side: int) -> None:
        self._side = side

    def finish(self) -> list[Evidence]:
        side, stream = self._side, stream_of(self.values)
        memory = pointer(np.empty(lib.matrix_rank_bytes(side, side), np.uint8))
        ranks = np.zeros(side + 1, np.int64)
        lib.matrix_rank_count(stream.handle, 1, 0, 32, side, side, memory, pointer(ranks))
        return [
            Evidence(min(chance_of_deficit(side - int(ranks.argmax())), NOTHING_FOUND), [[side]])
        ]


MEASURE = Ranks
