"""Whether the stream comes back to its own start, or to the start of this level."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from mixcrush.generators.blocks import Block
from mixcrush.kernels.native import ffi, lib
from mixcrush.sweep.evidence import Clue, Evidence, Found, Kind
from mixcrush.sweep.family import Family, Parts
from mixcrush.sweep.fields import BLOCK_WORDS, words_of
from mixcrush.sweep.levels import OVERHANG_WORDS, Level
from mixcrush.sweep.measure import Measure, Part, Statistic
from mixcrush.sweep.p_values import NOTHING_FOUND, least_of
from mixcrush.sweep.wording import outputs_text


@dataclass(frozen=True)
class Period(Found, name="period", kind=Kind.PERIOD):
    harm = "Any program that uses more outputs than that gets the same ones again."

    words: int

    @classmethod
    def sentence(cls, clue: Clue[Self]) -> str:
        if not clue.items:
            return f"runs of {OVERHANG_WORDS * clue.per_word} outputs come again"
        words = clue.items[0].words
        # A period that ends within a word shows only as the first multiple that ends with one.
        parts = (each for each in range(2, clue.per_word + 1) if clue.per_word % each == 0)
        sooner = ", if not sooner" * any(math.gcd(words, each) == 1 for each in parts)
        return f"the stream repeats after {outputs_text(words * clue.per_word)}{sooner}"

    @classmethod
    def share_explained(cls, clue: Clue[Self]) -> float:
        return float(bool(clue.items))

    @classmethod
    def shows_in_doubles(cls, clue: Clue[Self]) -> bool:
        return True


class Search:
    """Finds the first place of a pattern in words that come a block at a time."""

    def __init__(self, pattern: Block, before: Block | None = None) -> None:
        """A match may start in the words `before`, and then has a negative place."""
        self.pattern, self._seen = pattern.copy(), 0
        self._tail = pattern[:0] if before is None else before
        self.place: int | None = None

    def _find(self, words: Block, start: int) -> None:
        if self.place is None:
            pattern = ffi.from_buffer(self.pattern), len(self.pattern)
            index = lib.sweep_find(*words_of(words), len(words), *pattern)
            self.place = start + index if index < len(words) else None

    def add(self, words: Block, may_start: bool = True) -> None:
        """Unless it `may_start` in them, only a match that began earlier is looked for."""
        keep = len(self.pattern) - 1
        if len(self._tail):
            self._find(np.concatenate([self._tail, words[:keep]]), self._seen - len(self._tail))
        if may_start:
            self._find(words, self._seen)
        if may_start or len(words) < keep:
            self._tail = np.concatenate([self._tail, words[-keep:]])[-keep:]
        else:
            self._tail = self._tail[:0]
        self._seen += len(words)


class Repetition:
    """Whether a stretch's first words all come again exactly one period later."""

    def __init__(self, first: Block, period: int) -> None:
        self._first, self._until_due = first.copy(), period
        self.holds = True

    def add(self, words: Block) -> None:
        due = words[self._until_due :][: len(self._first)]
        self.holds &= np.array_equal(due, self._first[: len(due)])
        self._first = self._first[len(due) :]
        self._until_due = max(self._until_due - len(words), 0)


class Cycles(Measure):
    """A generator that only gives some of its blocks twice has no period. So a retest finds the
    period again only if far more words than the pattern's come again."""

    @classmethod
    def words_to_retest(cls, part: Part, hint: Sequence[Any]) -> int:
        """One period, and as many words after it as are to be compared."""
        if not hint:
            return part.words
        period: int = hint[0].words
        return period + min(max(part.words - period, part.words // 4), BLOCK_WORDS)

    def start(self) -> None:
        self._searches: list[tuple[Search, int]] = []
        self._repetition: Repetition | None = None

    def add(self, values: Block) -> None:
        if self.hint:
            period = self.hint[0].words
            first = values[: self.part.words - period]
            self._repetition = self._repetition or Repetition(first, period)
            self._repetition.add(values)
        if not self._searches:
            # A generator may fall into a cycle that its start is not on.
            own, values = values[:OVERHANG_WORDS], values[OVERHANG_WORDS:]
            self._searches.append((Search(own, own[1:].copy()), OVERHANG_WORDS))
            if self.setting.position and not self.hint:
                later = self.setting.position + OVERHANG_WORDS
                self._searches.append((Search(self.setting.head, own.copy()), later))
        firsts = (int(self._searches[each][0].pattern[0]) for each in (0, -1))
        may_start = lib.sweep_has_either(*words_of(values), len(values), *firsts)
        for search, _ in self._searches:
            search.add(values, may_start)

    def finish(self) -> list[Evidence]:
        for search, start in self._searches:
            if search.place is not None:
                places = len(self._searches) * self.part.words
                chance = least_of(2.0 ** -(OVERHANG_WORDS * self.width), places)
                is_period = not self._repetition or self._repetition.holds
                return [Evidence(chance, [Period(start + search.place)] if is_period else [])]
        return [Evidence(NOTHING_FOUND)]


def parts(level: Level) -> Parts:
    statistic = Statistic("return to an earlier place", Period, discrete=True)
    yield Part(Cycles, (statistic,), level.words, level.whole)


FAMILY = Family(
    name="Cycles",
    parts=parts,
    description="Watches for the stream to return to an earlier place. Detects a period up to the "
    "size that was tested.",
)
