"""Stretches of any length in which one bit, or all bits together, are biased. It reads every word.

The ones are counted in windows of 1,024 bytes, of 2,048, and so on up to the whole level.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from mixcrush.generators.blocks import Block, output_type
from mixcrush.kernels.native import lib, pointer
from mixcrush.laws.tails import binomial_tails
from mixcrush.laws.terms import binomial_term
from mixcrush.sweep.evidence import Clue, Evidence, Found, Kind
from mixcrush.sweep.family import Family, Parts
from mixcrush.sweep.fields import BLOCK_WORDS, words_of
from mixcrush.sweep.levels import Level, log2, outputs_per_word
from mixcrush.sweep.measure import Measure, Part, Statistic
from mixcrush.sweep.p_values import NAMED_BELOW, NOTHING_FOUND, least_of, predictability
from mixcrush.sweep.places import Stored, range_text
from mixcrush.sweep.wording import bits_verb, in_some_outputs, share_text

ROW_BYTES = 1024
#: A window with fewer standard deviations than this is not worth locating.
MIN_LOCATED = 4.5
#: Other bits of a stretch are named with the most biased if they have this share of its excess.
ALIKE = 0.7
Counts = NDArray[np.signedinteger[Any]]


@dataclass(frozen=True)
class BiasedStretch(Found, name="biased stretch", kind=Kind.BIASED_STRETCH):
    harm = "Keys or samples that are made from that stretch are easier to guess, or are skewed."
    is_seen = True

    first: Stored
    last: Stored
    #: The bits of a word that prefer the value, or none if it is all bits together.
    word_bits: list[int]
    value: int
    #: How often they have it, and the share of the level that this makes predictable.
    frequency: float
    share: float

    @classmethod
    def sentence(cls, clue: Clue[Self]) -> str:
        if not clue.items:
            return "the bits of some stretches are biased"
        (found,), often = clue.items, share_text(clue.items[0].frequency)
        where = f"in about {range_text(found.first, found.last)}"
        if not found.word_bits:
            return f"{where}, {often} of the bits are {found.value}"
        some = in_some_outputs(clue.per_word, map(clue.bit, found.word_bits))
        bits = bits_verb(cls.bits(clue), "is", "are")
        return f"{where}, {bits} {found.value} in {often} of the outputs{some}"

    @classmethod
    def bits(cls, clue: Clue[Self]) -> set[int]:
        named = {clue.bit(bit) for each in clue.items for bit in each.word_bits}
        return named or super().bits(clue)

    @classmethod
    def share_explained(cls, clue: Clue[Self]) -> float:
        return sum(each.share for each in clue.items)


class _Record(NamedTuple):
    """Rows that hold the most biased window so far, which spans 2^scale of them."""

    deviations: float
    rows: Counts
    scale: int
    #: The words of a row, and those of the level before the first.
    row_words: int
    start: int


def _window_sums(rows: Counts, scale: int) -> Counts:
    return np.add.reduceat(rows, np.arange(0, len(rows), 1 << scale), dtype=np.int64)


def _tail_at_least(ones: int, tosses: int) -> float:
    """Past the mean, each of the tail's first terms is at least the last of them."""
    terms = min(1 + math.isqrt(tosses) // 6, tosses + 1 - ones)
    return terms * binomial_term(ones + terms - 1, tosses)


class _Scan:
    """The greatest excess of ones or of zeros at each scale, in rows of one or more columns."""

    def __init__(self, chunk_words: int, bits: int, most: Counts) -> None:
        """`bits` is how many of each word go into one column. The kernel raises `most`."""
        self._chunk_words, self._bits, self._most = chunk_words, bits, most
        self._blocks: list[Counts] = []
        self._noted, self.words = most.tolist(), 0
        self._record: _Record | None = None

    def _note(self, rows: Callable[[], Counts], most: Counts, row_words: int, start: int) -> None:
        deviations = most / np.sqrt(self._bits * row_words * 2.0 ** np.arange(len(most)))
        to_beat = self._record.deviations if self._record else MIN_LOCATED
        if deviations[scale := int(deviations.argmax())] > to_beat:
            self._record = _Record(deviations[scale], rows(), scale, row_words, start)

    def add(self, sums: Counts, words: int, rows: Callable[[], Counts]) -> None:
        """Takes a block's sums. Its rows are seldom needed."""
        self._blocks.append(sums.astype(np.int64))
        if (most := self._most.tolist()) != self._noted:
            self._noted = most
            self._note(rows, self._most, self._chunk_words, self.words)
        self.words += words

    def stretch(self) -> tuple[int, int, Counts] | None:
        """Around the most biased window: its first word, its words, and each column's excess."""
        if not self._record:
            return None
        _, rows, scale, row_words, start = self._record
        sums = _window_sums(rows, scale)
        window, column = np.unravel_index(np.abs(sums).argmax(), sums.shape)
        # A row belongs to the stretch if it has over half of the window's mean excess.
        mean = sums[window, column] / min(1 << scale, len(rows) - (int(window) << scale))
        gains = np.concatenate([[0], np.cumsum(rows[:, column] / mean - 0.5)])
        end = int((gains - np.minimum.accumulate(gains)).argmax())
        first = int(gains[:end].argmin())
        words = min(end * row_words, self.words - start) - first * row_words
        return start + first * row_words, words, rows[first:end].sum(axis=0, dtype=np.int64)

    def p_value(self, columns: int) -> float:
        """Each scale gets an equal share of the chance. A short last window counts as whole."""
        blocks = np.array(self._blocks)
        scales = range((len(blocks) - 1).bit_length() + 1)
        by_block = np.array([np.abs(_window_sums(blocks, each)).max() for each in scales])
        self._note(lambda: blocks, by_block, BLOCK_WORDS, 0)
        windows = []
        for scale, excess in enumerate([*self._most.tolist(), *by_block[1:].tolist()]):
            words = min(self._chunk_words << scale, self.words)
            tosses = words * self._bits
            windows.append(((tosses + excess) // 2, tosses, columns * -(-self.words // words)))
            if words == self.words:
                break
        least = NOTHING_FOUND
        for ones, tosses, tries in windows:
            # The tail of a long window is slow to sum, and seldom the least.
            if least_of(least_of(2 * _tail_at_least(ones, tosses), tries), len(windows)) < least:
                chance = least_of(2 * binomial_tails(ones, tosses).right, tries)
                least = min(least, least_of(chance, len(windows)))
        return least


class BiasedStretches(Measure):
    @classmethod
    def words_to_retest(cls, part: Part, hint: Sequence[Any]) -> int:
        """A plain stretch is seen, and needs no more words than it had to be seen again."""
        return min(part.words, BLOCK_WORDS) if hint and hint[0].frequency > 0.6 else part.words

    def start(self) -> None:
        size = output_type(self.width).itemsize
        self._chunk_words, self._position = ROW_BYTES // size, self.setting.position
        self._bit_of = np.arange(8 * size).reshape(size, 8).T.ravel()
        self._used = -(self._bit_of < self.width).astype(np.int16)
        chunks = BLOCK_WORDS // self._chunk_words
        sums, totals = np.empty((chunks, 8 * size), np.int32), np.empty((chunks, 1), np.int32)
        self._sums, self._total = sums[0], totals[0]
        self._most = np.empty((2, log2(chunks) + 1), np.int64)
        tables = pointer(self._used), pointer(sums), pointer(totals), pointer(self._most)
        self._tables = *tables, len(self._most[0])
        self._begin_level()

    def _begin_level(self) -> None:
        self._most[:] = 0
        self._each = _Scan(self._chunk_words, 1, self._most[0])
        self._all = _Scan(self._chunk_words, self.width, self._most[1])

    def _rows(self, values: Block) -> tuple[Counts, Counts]:
        """For each chunk: the excess of each bit, and of all."""
        chunks = -(-len(values) // self._chunk_words)
        rows = np.empty((chunks, len(self._used)), np.int16)
        totals = np.empty((chunks, 1), np.int32)
        tables = pointer(self._used), pointer(rows), pointer(totals)
        lib.sweep_excess_by_chunk(*words_of(values), len(values), *tables)
        return rows, totals

    def add(self, values: Block) -> None:
        lib.sweep_greatest_excess(*words_of(values), len(values), *self._tables)
        self._each.add(self._sums, len(values), lambda: self._rows(values)[0])
        self._all.add(self._total, len(values), lambda: self._rows(values)[1])

    def _found(self, scan: _Scan) -> list[Found]:
        if not (stretch := scan.stretch()):
            return []
        start, words, excess = stretch
        most = int(excess[np.abs(excess).argmax()])
        alike = np.flatnonzero(excess / most >= ALIKE)
        bits = sorted(self._bit_of[alike].tolist()) if scan is self._each else []
        frequency = float(0.5 + abs(excess[alike].sum()) / (2 * words * (len(bits) or self.width)))
        share = (
            words / scan.words * predictability(False, frequency) * (len(bits) / self.width or 1)
        )
        places, per_word = self.setting.places(), outputs_per_word(self.setting.output_width)
        first = places.at((self._position + start) * per_word)
        last = places.at((self._position + start + words) * per_word, -1)
        return [BiasedStretch(first, last, bits, int(most > 0), frequency, share)]

    def finish(self) -> list[Evidence]:
        evidence = [
            Evidence(p_value, self._found(scan) if p_value < NAMED_BELOW else [])
            for scan, columns in ((self._each, self.width), (self._all, 1))
            for p_value in [scan.p_value(columns)]
        ]
        self._position += self._all.words
        self._begin_level()
        return evidence


def parts(level: Level) -> Parts:
    names = ("of one bit", "of all bits")
    statistics = tuple(Statistic(each, BiasedStretch, discrete=True) for each in names)
    yield Part(BiasedStretches, statistics, level.words, level.whole)


FAMILY = Family(
    name="BiasedStretches",
    parts=parts,
    reads_every_word=True,
    excused_with=("BitBias",),
    description="Counts the ones in every stretch of 1,024 bytes or more, bit by bit and together. "
    "Detects a bit that is stuck for a while, and a source that is biased for a while.",
)
