"""What every generator offers: a description that starts sources of outputs."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from harness.errors import BadInput, SourceFailed

if TYPE_CHECKING:
    from numpy.typing import NDArray

DISCARD_BLOCK = 1 << 16


class Source:
    """One running stream of whole outputs. `handle` is its C `source *` (see source.h)."""

    def __init__(self, handle: Any, *owned: object) -> None:
        self.handle = handle
        self._owned = owned  # the memory that the handle points into

    def read(self, count: int) -> NDArray[np.unsignedinteger[Any]]:
        """The next `count` outputs, or fewer if the source ends."""
        from harness.generators._native import ffi

        outputs = np.empty(count, np.uint32 if self.handle.width <= 32 else np.uint64)
        return outputs[: self.handle.fill(self.handle.state, ffi.from_buffer(outputs), count)]

    def discard(self, count: int) -> None:
        """Moves `count` outputs on. Sources that can jump or seek do so instead."""
        for start in range(0, count, DISCARD_BLOCK):
            wanted = min(DISCARD_BLOCK, count - start)
            if len(self.read(wanted)) < wanted:
                raise SourceFailed(self.failure() or f"the data ends before output {count:,}")

    def failure(self) -> str | None:
        """Why the source ended, if it crashed; None if its data simply ran out."""
        return None

    def close(self) -> None:
        """Lets go of a process or a file, where the source has one."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


class Generator(ABC):
    """A recipe for sources. It holds no running state, and is pickled to worker processes."""

    #: The canonical spec, which labels the generator in results.
    name: str
    #: The bits in one output.
    width: int
    #: The seeds that `seeded` takes.
    seeds: range = range(2**64)
    #: Files and standard input have one stream, whatever the seed.
    has_one_stream = False

    @abstractmethod
    def seeded(self, seed: int) -> Source:
        """The sequential stream, seeded as the generator's ecosystem seeds it."""

    @abstractmethod
    def spawned(self, sequence: np.random.SeedSequence) -> Source:
        """An independent stream. How its state is filled is part of the run folder's format."""

    def check_seed(self, seed: int) -> None:
        """Refuses a seed that `seeded` can't take."""
        if seed not in self.seeds:
            raise BadInput(
                f"{self.name} takes seeds from {self.seeds.start} to {self.seeds.stop - 1}, "
                f"not {seed}"
            )

    def code_digest(self) -> str | None:
        """A digest of the file that holds the generator's code or data, where it has one."""
        return None
