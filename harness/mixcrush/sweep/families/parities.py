"""Searches for a few bits whose sum is always even, or too often.

The sum of two numbers is their XOR but for the carries, and a carry mostly equals the bits below
it. So a generator that adds, rotates and XORs too little leaves such sums among its outputs.
"""

from abc import abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from mixcrush.generators.blocks import Block
from mixcrush.kernels.native import lib, pointer
from mixcrush.sweep.counting import parity
from mixcrush.sweep.counting.parity import Masks, Search
from mixcrush.sweep.evidence import Clue, Evidence, Found, Kind
from mixcrush.sweep.family import Family, Parts
from mixcrush.sweep.fields import LIMB_BITS, bit_rows
from mixcrush.sweep.levels import Level, log2
from mixcrush.sweep.measure import Collected, Part, Searching, Statistic

#: BitBias and BitPairs look at sums of fewer bits.
LEAST_WEIGHT = 3
#: A counter in a generator can turn a bias round, so it is measured in so many stretches apart.
STRETCHES = 16
#: By level: a search among near words, and its windows. The last four then take turns, and grow.
NEAR_SEARCHES = {
    15: (Search(3, 4, 128), 1 << 8),
    21: (Search(2, 8, 32), 1 << 12),
    23: (Search(3, 4, 2048), 1 << 12),
    25: (Search(2, 8, 512), 1 << 14),
    27: (Search(3, 5, 512), 1 << 15),
    29: (Search(4, 4, 512), 1 << 13),
    31: (Search(2, 8, 64), 1 << 17),
}
MAX_WINDOWS = 1 << 20
#: For each window that is searched, one compares the finalists, and the rest give the p-value.
WINDOWS_IN_ALL = 8
#: By level: how far the search among far words reaches on either side, and its longest stride.
FAR_SEARCHES = {
    **{16: (256, 8), 20: (256, 16), 24: (512, 32), 28: (2048, 64)},
    **{34: (8192, 128), 38: (16384, 512), 42: (65536, 2048)},
}
MAX_FAR_CHECKS = 1 << 16
#: Where it looks at every k-th place, it takes this many bits on either side.
STRIDED_BITS = 1 << 12
#: A fourth bit is at most this far from the first.
NEAR_LAG = 2
MAX_TRIPLES = 1 << 10


@dataclass(frozen=True)
class Parity(Found, name="parity", kind=Kind.LINEAR):
    harm = "A program that combines bits of numbers at these lags gets a biased result."
    is_specific = True

    masks: Masks
    even: float | None = field(compare=False)

    @classmethod
    def sentence(cls, clue: Clue[Self]) -> str:
        if not clue.items:
            return "the sum of a few bits of different outputs is too often even, or odd"
        outputs = parity.bits_by_output(clue.items[0].masks, clue)
        return (
            f"the sum of {parity.outputs_text(outputs, min(outputs))} is "
            f"{parity.leaning_text(clue.items[0].even, 'even', 'odd')}"
            + parity.places_text(clue, min(outputs))
        )

    @classmethod
    def bits(cls, clue: Clue[Self]) -> set[int]:
        named = (parity.bits_by_output(each.masks, clue).values() for each in clue.items)
        return {bit for outputs in named for bits in outputs for bit in bits} or super().bits(clue)

    @classmethod
    def outputs_combined(cls, clue: Clue[Self]) -> int | None:
        return len(parity.bits_by_output(clue.items[0].masks, clue)) if clue.items else None


class ParitySearch(Collected):
    """A retest checks the same sum again."""

    #: So many words at the end give the p-value, and the search does not see them.
    checks: int

    @property
    def searched(self) -> Block:
        return self.values[: -self.checks]

    @abstractmethod
    def propose(self) -> Masks:
        """It may be empty."""

    def finish(self) -> list[Evidence]:
        masks = self.hint[0].masks if self.hint else self.propose()
        masks = [[place - masks[0][0], mask] for place, mask in masks] or [[0, 1], [1, 1], [2, 1]]
        windows = sliding_window_view(self.values, masks[-1][0] + 1)[-self.checks :]
        bias = parity.bias_of(parity.odd_sums(windows, masks), STRETCHES)
        return [Evidence(bias.p_value, [Parity(masks, bias.even)])]


class NearParities(ParitySearch):
    """The most biased sum within 8 lanes, as in linear cryptanalysis."""

    def start(self, lane: int, search: Search, windows: int) -> None:
        self._lane, self._search, self._windows = lane, search, windows
        self.checks = (WINDOWS_IN_ALL - 2) * windows

    def propose(self) -> Masks:
        windows = sliding_window_view(self.searched, parity.window_words(self.width, self._lane))
        searched, compared = windows[: self._windows], windows[self._windows :]
        found = parity.finalists(searched, self.width, self._lane, self._search, LEAST_WEIGHT)
        return parity.most_biased(compared, found)


def constant_sums(words: Block, width: int, reach: int, stride: int) -> Iterator[Masks]:
    """Sums of up to four bits that are the same at 64 places, `stride` apart.

    Those 64 values of a bit make a key, so the keys of such bits XOR to 0. One bit is in the middle
    word, and two are anywhere within `reach` of it. If the first is bit 0, a fourth may be near it.
    """
    lags = 2 * reach + 1
    spread = sliding_window_view(words, lags)[::stride][:LIMB_BITS]
    keys = bit_rows(np.ascontiguousarray(spread.T).ravel(), width).T.ravel()
    keys ^= -(keys & 1)  # a bit and its opposite get one key
    middle = reach * width
    near = np.arange(middle - NEAR_LAG * width, middle + (NEAR_LAG + 1) * width)
    anchors = [[middle + bit] for bit in range(width)]
    anchors += [[middle, other] for other in near.tolist() if other != middle]
    targets = np.concatenate([keys[middle:][:width], keys[middle] ^ keys[near[near != middle]]])
    order = np.argsort(keys)
    ordered, seen_bits = keys[order], log2(len(keys)) + 8
    seen, triples = np.zeros(1 << seen_bits - 6, np.uint64), np.empty((MAX_TRIPLES, 3), np.int64)
    count = lib.sweep_xor_pairs(
        *(pointer(ordered), len(keys), pointer(targets), len(targets)),
        *(pointer(seen), seen_bits, pointer(triples), MAX_TRIPLES),
    )
    for anchor, pair in zip(triples[:count, 0], order[triples[:count, 1:]].tolist(), strict=True):
        if len(indices := set(anchors[anchor]) ^ set(pair)) >= LEAST_WEIGHT:
            yield parity.masks_of(divmod(index, width) for index in indices)


class FarParities(ParitySearch, Searching[list[Masks]]):
    """A generator that makes its outputs in blocks may keep a sum at only some places of each, and
    so the search is repeated at strides of which one is a multiple of the block."""

    def start(self, reach: int, stride: int, checks: int) -> None:
        self._reach, self._stride, self.checks = reach, stride, checks

    def tries(self) -> Iterator[Callable[[], list[Masks]]]:
        if not self.hint:
            yield partial(self._sums, self._reach, 1)
            for stride in range(self._stride // 2 + 1, self._stride + 1):
                yield partial(self._sums, STRIDED_BITS // self.width, stride)

    def _sums(self, reach: int, stride: int) -> list[Masks]:
        return list(constant_sums(self.searched, self.width, reach, stride))

    def is_decisive(self, outcome: list[Masks]) -> bool:
        return bool(outcome)

    def propose(self) -> Masks:
        def plainness(masks: Masks) -> tuple[int, int, Masks]:
            return len(masks), masks[-1][0] - masks[0][0], masks

        return min(self.outcomes[-1], key=plainness, default=[])


def _near_search(number: int) -> tuple[Search, int] | None:
    rounds = max(number - max(NEAR_SEARCHES) + 7, 0) // 8
    if not (planned := NEAR_SEARCHES.get(number - 8 * rounds)):
        return None
    search, windows = planned
    return search._replace(sets=search.sets << 2 * rounds), min(windows << 2 * rounds, MAX_WINDOWS)


def parts(level: Level) -> Parts:
    if near := _near_search(level.number):
        search, windows = near
        if level.width > 32 and search.sets > 128:  # it has two widths of lane with so many sets
            search = search._replace(sets=search.sets // 2)
        for lane in parity.lane_widths(level.width):
            statistic = Statistic(f"near bits, in lanes of {lane}", Parity)
            sizes = {"lane": lane, "search": search, "windows": windows}
            yield Part(NearParities, (statistic,), WINDOWS_IN_ALL * windows, level.whole, sizes)
    if level.number in FAR_SEARCHES:
        # A word of twice the width has twice the bits to start from.
        reach, stride = (each >> (level.width > 32) for each in FAR_SEARCHES[level.number])
        checks = min(1 << level.number - 5, MAX_FAR_CHECKS)
        words = 2 * max(reach, STRIDED_BITS // level.width) + LIMB_BITS * stride + checks
        sizes = {"reach": reach, "stride": stride, "checks": checks}
        yield Part(FarParities, (Statistic("far bits", Parity),), words, level.whole, sizes)


FAMILY = Family(
    name="Parities",
    parts=parts,
    excused_with=("LinearComplexity", "BinaryRank"),
    description="Searches for a few bits, near or far apart, whose sum is too often even or odd. "
    "Detects generators that add, rotate and XOR too little, and lagged ones with rotations.",
)
