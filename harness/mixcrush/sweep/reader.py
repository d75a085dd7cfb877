"""A source's outputs as the words of the sweep."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic, thread_time

import numpy as np

from mixcrush.errors import SourceFailed
from mixcrush.generators._native import ffi
from mixcrush.generators.base import Source
from mixcrush.generators.blocks import Block, output_type
from mixcrush.sweep.fields import BLOCK_WORDS, Field, values_of
from mixcrush.sweep.kept_words import KeptWords
from mixcrush.sweep.levels import OVERHANG_WORDS, outputs_per_word, word_width

#: Asked for at once, unless a source has been quick. A slow one then still shows its progress.
STEP_OUTPUTS = 1 << 16
STEP_SECONDS = 0.25


class OutOfData(Exception):
    """The source has ended, with no fault."""


class WordReader:
    """Reads the top `output_width` bits of each output.

    To go back it serves words that it has kept, or else opens the source again if that `rewinds`.
    It keeps those that a later level will want, and if `keeps_all`, always the latest.
    """

    def __init__(
        self,
        opened: Callable[[], Source],
        output_width: int,
        rewinds: bool,
        keeps_all: bool = False,
    ) -> None:
        self._opened, self._rewinds, self._keeps_all = opened, rewinds, keeps_all
        self._output_width, self._per_word = output_width, outputs_per_word(output_width)
        self.width = word_width(output_width)
        self.dtype = output_type(self.width)
        self._kept, self._needed_from = KeptWords(self.dtype), list[int]()
        #: Whether the source is being waited for, and the CPU time that reading has taken.
        self.waiting, self.seconds = False, 0.0
        self._head: Block | None = None
        self._is_quick = False
        self._open()

    def _open(self) -> None:
        self.source = self._opened()
        #: The next word to be served, and how many the source has given.
        self.position = self._taken = 0
        #: How many outputs the source had, once it has ended.
        self.length: int | None = None
        self._kept.restart(0)

    @property
    def first_kept(self) -> int:
        """The first word that can be read again as it was."""
        return self._kept.start if self._keeps_all else 0

    def head(self) -> Block:
        """The stream's first words. It must first be asked for at the start."""
        if self._head is None:
            with self.looking_ahead():
                self.read(head := np.empty(OVERHANG_WORDS, self.dtype))
            self._head = head
        return self._head

    @contextmanager
    def looking_ahead(self) -> Iterator[None]:
        """What is read within it is kept for the levels to come, which start where it did."""
        self._needed_from.append(start := self.position)
        try:
            yield
        finally:
            self._needed_from.pop()
            self.position = start

    def _fill(self, words: Block) -> int:
        """Says how many whole words the source still had."""
        outputs = words if self._per_word == 1 else np.empty(len(words) * self._per_word, np.uint32)
        handle = self.source.handle
        count: int = handle.fill(handle.state, ffi.from_buffer(outputs), len(outputs))
        if count < len(outputs):
            if reason := self.source.failure():
                raise SourceFailed(reason)
            self.length = self._taken * self._per_word + count
        if handle.width > self._output_width:
            outputs >>= handle.width - self._output_width
        if self._per_word > 1:
            words[:] = values_of(outputs, Field(0, self._output_width, self._per_word), 0)
        return count // self._per_word

    def _take(self, words: Block) -> int:
        if self.length is not None:
            return 0
        count = self._fill(words)
        if self._keeps_all or self._needed_from:
            if self._kept.end != self._taken:
                self._kept.restart(self._taken)
            must_keep = self._needed_from and not self._rewinds
            self._kept.add(words[:count], self._needed_from[0] if must_keep else None)
        self._taken += count
        return count

    def read_some(self, words: Block) -> int:
        """Fills `words` with the next ones, and says how many there were."""
        self.waiting, begun = True, thread_time()
        if self.position < self._taken and not (
            self._kept.start <= self.position and self._kept.end == self._taken
        ):
            self._start_again()
        self._pass_over()
        if self.position > self._taken:
            return 0
        if done := min(self._taken - self.position, len(words)):
            self._kept.copy(self.position, words[:done])
        self.position += done
        step = (BLOCK_WORDS if self._is_quick else STEP_OUTPUTS) // self._per_word
        asked_at, taken_before = monotonic(), self._taken
        while done < len(words) and (count := self._take(words[done : done + step])):
            done, self.position = done + count, self.position + count
        # A pipe may give a burst from its buffer, and then trickle.
        is_steady = self._taken - taken_before > STEP_OUTPUTS and not self._keeps_all
        self._is_quick = is_steady and monotonic() - asked_at < STEP_SECONDS
        self.seconds += thread_time() - begun
        self.waiting = False
        return done

    def read(self, words: Block) -> None:
        if self.read_some(words) < len(words):
            raise OutOfData

    def _start_again(self) -> None:
        if not self._rewinds:
            raise SourceFailed("its earlier words are gone, and it can be read only once")
        position = self.position
        self.source.close()
        self._open()
        self.position = position

    def _pass_over(self) -> None:
        """Brings the source up to the position. The steps grow while they are quick, so that
        progress shows and a jump takes few."""
        wanted, step = self.position, STEP_OUTPUTS
        while (step := min(step, wanted - self._taken)) > 0 and self.length is None:
            begun = monotonic()
            self.source.discard(step * self._per_word)
            self.position = self._taken = self._taken + step
            step *= 4 if monotonic() - begun < STEP_SECONDS else 1
        self.position = wanted
