"""What the classics share: a state of 64-bit words, and a C function that steps it."""

from __future__ import annotations

from abc import abstractmethod
from math import log10
from typing import TYPE_CHECKING

import numpy as np

from mixcrush.generators._native import ffi, lib
from mixcrush.generators.base import Source, Theory
from mixcrush.generators.builtin.base import Builtin, check_count

if TYPE_CHECKING:
    from collections.abc import Sequence

#: Fewer outputs than this are quicker to make than to jump.
MIN_JUMP = 1 << 22


class ClassicSource(Source):
    def __init__(self, generator: Classic, state: Sequence[int]) -> None:
        self._generator, self.state = generator, np.array(state, np.uint64)
        fill = ffi.addressof(lib, generator.fill)
        super().__init__(ffi.new("source *", (ffi.from_buffer(self.state), fill, generator.width)))

    def discard(self, count: int) -> None:
        count = check_count(count)
        if count >= MIN_JUMP and (state := self._generator.advanced(self.state.tolist(), count)):
            self.state[:] = np.array(state, np.uint64)
        else:
            super().discard(count)

    def jump(self, times: int) -> None:
        self.discard(times * self._generator.jump_outputs)


class Classic(Builtin):
    """A subclass names its C function, and says how a seed becomes the state that it steps."""

    #: The exported C function, in the form of `source.fill`.
    fill: str
    #: The distance between the parallel streams that its authors define, where it `can_jump`.
    jump_outputs = 0

    @abstractmethod
    def start(self, seed: int) -> list[int]:
        """The words of the C function's state."""

    def advanced(self, state: list[int], count: int) -> list[int] | None:
        """The state `count` outputs later, or None if it can only be reached by stepping."""
        return None

    def seeded(self, seed: int) -> ClassicSource:
        self.check_seed(seed)
        return ClassicSource(self, self.start(seed))

    def spawned(self, sequence: np.random.SeedSequence) -> ClassicSource:
        choices = self.seeds.index(self.seeds[-1]) + 1  # len() stops at 2^63
        return self.seeded(self.seeds[int(sequence.generate_state(1, np.uint64)[0]) % choices])


def exact_period(outputs: int, formula: str) -> Theory:
    """The theory of a generator that has this period from every seed."""
    size = log10(outputs)
    return Theory(f"equals {formula}", size, log10_period_lower_bound=size, period_proved=True)
