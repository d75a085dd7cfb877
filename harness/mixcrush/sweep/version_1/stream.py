"""The parts of version 1's tests of the stream, where they are not those of today."""

from collections.abc import Callable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from mixcrush.sweep.counting.relations import (
    Fractions,
    Places,
    Relation,
    RelationSearch,
    Terms,
    shortest_relation,
)
from mixcrush.sweep.families import (
    additive_relations,
    autocorrelation,
    binary_rank,
    birthdays,
    bit_bias,
    bit_pairs,
    collisions,
    equal_value_gaps,
    hamming_distances,
    hamming_weights,
    linear_complexity,
    mod_3,
    ranges,
    repeats,
)
from mixcrush.sweep.family import Parts
from mixcrush.sweep.levels import Level
from mixcrush.sweep.measure import Part, Statistic

TERMS = EQUATIONS = 16


class NearLagsAtOneOffset(RelationSearch):
    def start(self, stride: int, longest: int) -> None:
        self._stride, self._longest = stride, longest

    def places(self) -> Places:
        return np.arange(TERMS - 1, len(self.values), self._stride)[EQUATIONS:]

    def offsets(self) -> int:
        return self._stride if self.hint else 1

    def propose(self, u: Fractions) -> Terms:
        windows = sliding_window_view(u, TERMS)[:: self._stride][:EQUATIONS]
        return shortest_relation(windows, self.width, self._longest, rounds=False)


def _relation_parts(level: Level) -> Parts:
    yield from additive_relations.far_parts(level)
    stride = 1680 if level.words >= 1 << 17 else 16
    sizes = {"stride": stride, "longest": int(level.words**0.5)}
    statistic = Statistic("16 successive words", Relation)
    yield Part(NearLagsAtOneOffset, (statistic,), 64 * stride, level.whole, sizes)


#: By place. Every level ran every part, and began its counts again.
PARTS: dict[int, Callable[[Level], Parts]] = {
    2: lambda level: iter([bit_bias.one_bit_part(level)]),
    3: lambda level: iter([bit_pairs.any_pair_part(level)]),
    4: ranges.parts,
    5: repeats.parts,
    6: equal_value_gaps.gap_parts,
    7: hamming_weights.parts,
    8: hamming_distances.parts,
    9: mod_3.parts,
    10: birthdays.parts,
    11: collisions.parts,
    12: linear_complexity.parts,
    13: binary_rank.parts,
    14: _relation_parts,
    15: autocorrelation.parts,
}
