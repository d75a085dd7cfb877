"""Whether the stream comes back to its own start, or to the start of this level."""

import numpy as np

from mixcrush.batteries.sweep.levels import OVERHANG_WORDS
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


class Cycles(Measure):
    """It finds the period, in words."""

    def start(self, position: int) -> None:
        self._position = position
        self._searches: list[tuple[Search, int]] = []

    def add(self, values: Block) -> None:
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
                return [Evidence(chance, [[start + search.place]])]
        return [Evidence(NOTHING_FOUND)]


MEASURE = Cycles
