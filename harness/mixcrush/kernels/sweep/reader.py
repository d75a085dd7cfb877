"""A source's outputs as the words of the sweep."""

from collections.abc import Callable
from time import monotonic, thread_time

import numpy as np

from mixcrush.batteries.sweep.levels import OVERHANG_WORDS, outputs_per_word, word_width
from mixcrush.batteries.sweep.parts import Field
from mixcrush.errors import SourceFailed
from mixcrush.generators._native import ffi
from mixcrush.generators.base import Source
from mixcrush.generators.blocks import Block, output_type
from mixcrush.kernels.sweep.fields import values_of

#: Asked for at once. Even a slow source then shows its progress now and then.
STEP_OUTPUTS = 1 << 16
STEP_SECONDS = 0.25


class OutOfData(Exception):
    """The source has ended, with no fault."""


class WordReader:
    """Reads on in one source, and opens it again to go back if it `rewinds`."""

    def __init__(self, opened: Callable[[], Source], output_width: int, rewinds: bool) -> None:
        self._opened, self._rewinds, self._output_width = opened, rewinds, output_width
        self._per_word, self.width = outputs_per_word(output_width), word_width(output_width)
        self.dtype = output_type(self.width)
        self.source, self.position = opened(), 0
        #: Whether the source is being waited for.
        self.waiting = False
        #: The CPU time that reading has taken.
        self.seconds = 0.0
        #: The stream's first words. They are read once, and served again from here.
        self.head: Block = np.empty(0, self.dtype)

    def _fill(self, outputs: Block) -> None:
        handle = self.source.handle
        if handle.fill(handle.state, ffi.from_buffer(outputs), len(outputs)) < len(outputs):
            reason = self.source.failure()
            raise SourceFailed(reason) if reason else OutOfData()

    def _read(self, words: Block) -> None:
        step = STEP_OUTPUTS // self._per_word
        self.waiting, begun = True, thread_time()
        for start in range(0, len(words), step):
            piece = words[start : start + step]
            # Counted first, since a source that ends within the piece has moved on all the same.
            self.position += len(piece)
            if self._per_word == 1:
                self._fill(piece)
            else:
                self._fill(outputs := np.empty(len(piece) * self._per_word, np.uint32))
                piece[:] = values_of(outputs, Field(0, self._output_width, self._per_word), 0)
        self.seconds += thread_time() - begun
        self.waiting = False

    def read(self, words: Block) -> None:
        """Fills `words` with the next ones."""
        served = 0
        if not self.position and len(self.head):
            served = self.position = OVERHANG_WORDS
            words[:served] = self.head
        self._read(words[served:])

    def seek(self, position: int) -> None:
        """A source that can't go back stays where it is, and so still gives fresh words."""
        if position < self.position and self._rewinds:
            self.source.close()
            self.source, self.position, self.head = self._opened(), 0, self.head[:0]
        if not len(self.head):
            self._read(head := np.empty(OVERHANG_WORDS, self.dtype))
            self.head, self.position = head, OVERHANG_WORDS if position else 0
        self.waiting, step = True, STEP_OUTPUTS
        while (step := min(step, position - self.position)) > 0:
            # The steps grow while they are quick, so that progress shows and a jump takes few.
            begun = monotonic()
            self.source.discard(step * self._per_word)
            self.position += step
            step *= 4 if monotonic() - begun < STEP_SECONDS else 1
        self.waiting = False
