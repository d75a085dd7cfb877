"""How often any two bits differ, within a word or between words that are near each other."""

import dataclasses
from dataclasses import dataclass
from functools import partial
from threading import Lock
from typing import Self

import numpy as np

from mixcrush.generators.blocks import Block
from mixcrush.kernels.native import lib, pointer
from mixcrush.sweep.evidence import Clue, Evidence, Found, Kind
from mixcrush.sweep.family import Family, Parts
from mixcrush.sweep.fields import LIMB_BITS, bit_rows
from mixcrush.sweep.levels import Level
from mixcrush.sweep.measure import Deferred, Measure, Part, Statistic
from mixcrush.sweep.p_values import FINE_COUNT, least_fair, predictability, preference
from mixcrush.sweep.sparing import sparing
from mixcrush.sweep.wording import (
    bits_text,
    bits_verb,
    grouped,
    in_some_outputs,
    joined,
    share_text,
)

MAX_LAG = 8
#: The rows of this many words stay in the cache.
CACHED_WORDS = 1 << 14


@dataclass(frozen=True)
class DependentPair(Found, name="dependent pair", kind=Kind.PAIRS):
    harm = "A program that makes two choices from these bits makes related ones."
    is_count = True

    #: The second bit is so many words after the first.
    lag: int
    first: int
    second: int
    #: 1 if they mostly differ, and 0 if they mostly agree; and in what share of the words.
    differ: int
    always: bool
    share: float | None = dataclasses.field(default=None, compare=False)

    @classmethod
    def sentence(cls, clue: Clue[Self]) -> str:
        always, pairs, shares = any(each.always for each in clue.items), [], {}
        for each in (each for each in clue.items if each.always == always):
            apart = each.lag * clue.per_word + each.second // clue.width - each.first // clue.width
            key = apart, clue.bit(each.second) - clue.bit(each.first), each.differ
            pairs.append((key, clue.bit(each.first)))
            shares[key, each] = each.share
        clauses = []
        for key, bits in sorted(grouped(pairs), key=lambda group: group[0][0]):
            apart, offset, differ = key
            others = bits_text(bit + offset for bit in bits)
            others += {0: "", 1: " of the next output"}.get(apart, f" of the output {apart} later")
            verbs = ("differs from", "differ from") if differ else ("equals", "equal")
            known = [share for (of, _), share in shares.items() if of == key and share]
            if known and not always:
                clauses.append(
                    f"{bits_verb(bits, *verbs)} {others} {share_text(*known)} of the time"
                )
            else:
                often = "always" if always else "too often"
                clauses.append(
                    f"{bits_verb(bits, *(f'{often} {verb}' for verb in verbs))} {others}"
                )
        text = joined(clauses) + in_some_outputs(clue.per_word, pairs) * always
        return text or "bits of neighbouring outputs depend on each other"

    @classmethod
    def bits(cls, clue: Clue[Self]) -> set[int]:
        named = {clue.bit(bit) for each in clue.items for bit in (each.first, each.second)}
        return named or super().bits(clue)

    @classmethod
    def share_explained(cls, clue: Clue[Self]) -> float:
        """Only a bit that another fixes is a plain cause, and a constant bit is plainer."""
        return any(each.always for each in clue.items) / clue.word_width / 2


@dataclass(frozen=True)
class Stickiness(Found, name="stickiness", kind=Kind.NEIGHBOURS):
    harm = "Keys have less entropy than their length, and a random walk spreads at the wrong rate."
    is_count = True

    differ: int
    share: float = dataclasses.field(compare=False)

    @classmethod
    def sentence(cls, clue: Clue[Self]) -> str:
        if not clue.items:
            return "a bit depends on the one before it"
        verb = "differs from" if clue.items[0].differ else "equals"
        return f"a bit {verb} the one before it {share_text(clue.items[0].share)} of the time"

    @classmethod
    def share_explained(cls, clue: Clue[Self]) -> float:
        return sum(predictability(False, each.share) for each in clue.items)


class Neighbours(Measure):
    """Bits that are next to each other within a byte, and so in whatever order they were packed."""

    def start(self) -> None:
        self._mask, self._differences, self._pairs = (
            0x7F7F7F7F7F7F7F7F % (1 << self.width - 1),
            0,
            0,
        )

    def add(self, values: Block) -> None:
        self._differences += int(np.bitwise_count((values ^ values >> 1) & self._mask).sum())
        self._pairs += len(values) * self._mask.bit_count()

    def finish(self) -> list[Evidence]:
        differ, _, share = preference(self._differences, self._pairs)
        p_value, _ = least_fair(np.array([self._differences]), self._pairs)
        return [Evidence(p_value, [Stickiness(differ, share)])]


class BitPairs(Measure):
    def start(self) -> None:
        self._differences = np.zeros((MAX_LAG + 1, self.width, self.width), np.int64)
        self._pairs, self._adding = 0, Lock()

    def feed(self, block: Block) -> list[Deferred]:
        """A block takes so long that the generator would have to wait for it."""
        return [partial(self.add, block.copy())]

    def add(self, values: Block) -> None:
        words = max(len(values) - MAX_LAG, 0) // LIMB_BITS * LIMB_BITS
        differences = np.zeros_like(self._differences)
        for start in range(0, words, CACHED_WORDS):
            end = min(start + CACHED_WORDS, words)
            first = bit_rows(values[start:end], self.width)
            for lag, counts in enumerate(differences):
                second = bit_rows(values[start + lag : end + lag], self.width) if lag else first
                rows = pointer(first), pointer(second)
                lib.sweep_count_differences(*rows, *first.shape, pointer(counts))
        with self._adding:
            self._differences += differences
            self._pairs += words

    def finish(self) -> list[Evidence]:
        lag, first, second = np.indices(self._differences.shape, sparse=True)
        distinct = (lag > 0) | (first < second)
        counts, pairs = self._differences[distinct], np.argwhere(distinct)
        p_value, named = least_fair(counts, self._pairs)
        found = [
            DependentPair(lag, first, second, *preference(int(counts[k]), self._pairs))
            for k, (lag, first, second) in zip(named, pairs[named].tolist(), strict=True)
        ]
        return [Evidence(p_value, found)]


def any_pair_part(level: Level) -> Part:
    words = level.share(9 + (level.width > 32) * 2)
    statistic = Statistic("the most dependent pair", DependentPair, discrete=words < FINE_COUNT)
    return Part(BitPairs, (statistic,), words, level.whole)


def parts(level: Level) -> Parts:
    yield any_pair_part(level)
    words = level.share(6)
    statistic = Statistic("all neighbouring bits", Stickiness, discrete=words < FINE_COUNT)
    yield Part(Neighbours, (statistic,), words, level.whole)


FAMILY = Family(
    name="BitPairs",
    parts=sparing(parts),
    description="Compares each bit with every other bit of its output and of the next ones. "
    "Detects bits that copy or depend on each other.",
)
