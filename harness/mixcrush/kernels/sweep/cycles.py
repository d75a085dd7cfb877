"""Whether the stream comes back to its own start, or to the start of this level."""

import numpy as np

from mixcrush.batteries.sweep.levels import BLOCK_WORDS, OVERHANG_WORDS
from mixcrush.generators.blocks import Block
from mixcrush.kernels.native import ffi, lib
from mixcrush.kernels.sweep.fields import words_of
from mixcrush.kernels.sweep.measure import NOTHING_FOUND, Evidence, Measure, least_of


class Search:
    """Finds the first place of a pattern in words that come a block at a time."""

    def __init__(self, pattern: Block, before: Block | None = None) -> None:
        """A match may start in the words `before`, and then has a negative place."""
        self._pattern, self._seen = pattern.copy(), 0
        self._tail = pattern[:0] if before is None else before
        self.place: int | None = None

    def _find(self, words: Block, start: int) -> None:
        if self.place is None:
            pattern = ffi.from_buffer(self._pattern), len(self._pattern)
            index = lib.sweep_find(*words_of(words), len(words), *pattern)
            self.place = start + index if index < len(words) else None

    def add(self, words: Block) -> None:
        keep = len(self._pattern) - 1
        self._find(np.concatenate([self._tail, words[:keep]]), self._seen - len(self._tail))
        self._find(words, self._seen)
        self._tail = np.concatenate([self._tail, words[-keep:]])[-keep:]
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


def words_to_confirm(period: int, level_words: int) -> int:
    """One period, and as many words after it as are to be compared."""
    return period + min(max(level_words - period, level_words // 4), BLOCK_WORDS)


class Cycles(Measure):
    """It finds the period, in words.

    A generator that only gives some of its blocks twice has no period. So a retest finds the period
    again only if far more words than the pattern's come again.
    """

    def start(self, position: int) -> None:
        self._position = position
        self._searches: list[tuple[Search, int]] = []
        self._repetition: Repetition | None = None

    def add(self, values: Block) -> None:
        if self.hint:
            ((period,),) = self.hint
            first = values[: self.part.words - period]
            self._repetition = self._repetition or Repetition(first, period)
            self._repetition.add(values)
        if not self._searches:
            # A generator may fall into a cycle that its start is not on.
            own, values = values[:OVERHANG_WORDS], values[OVERHANG_WORDS:]
            self._searches.append((Search(own, own[1:].copy()), OVERHANG_WORDS))
            if self._position and not self.hint:
                later = self._position + OVERHANG_WORDS
                self._searches.append((Search(self.head, own.copy()), later))
        for search, _ in self._searches:
            search.add(values)

    def finish(self) -> list[Evidence]:
        for search, start in self._searches:
            if search.place is not None:
                places = len(self._searches) * self.part.words
                chance = least_of(2.0 ** -(OVERHANG_WORDS * self.width), places)
                is_period = not self._repetition or self._repetition.holds
                return [Evidence(chance, [[start + search.place]] if is_period else [])]
        return [Evidence(NOTHING_FOUND)]


MEASURE = Cycles
