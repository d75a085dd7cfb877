"""Any member of the MIXMAX family, as a generator over the core in vendor/mixmax."""

from __future__ import annotations

from functools import lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np

from mixcrush.errors import BadInput
from mixcrush.generators._native import ffi, lib
from mixcrush.generators.base import Source
from mixcrush.generators.builtin.base import Builtin, check_count
from mixcrush.generators.mixmax_spec import canonical_spec, parse_mixmax
from mixcrush.generators.simd import PATHS, chosen_path
from mixcrush.theory.matrix import Matrix, P

if TYPE_CHECKING:
    from collections.abc import Sequence

    from numpy.typing import NDArray

# As in mixmax.h.
MIN_N, MAX_N = 3, 10**6
MAX_JUMP_N = 50_000
MAX_SKIP = 1000


class State(NamedTuple):
    """A vector, and the coordinate that is emitted next: N once the vector is used up."""

    vector: NDArray[np.uint64]
    position: int


def _check(reason: Any) -> None:
    if reason:
        text = ffi.string(reason).decode()
        raise MemoryError if text == "out of memory" else BadInput(text)


class MixmaxSource(Source):
    """Starts at the unit vector: `seed` or `restore` it before use."""

    def __init__(self, matrix: Matrix, first: int, skip: int) -> None:
        handle = ffi.new("source *")
        shape = (matrix.N, matrix.s % P, matrix.m % P, matrix.b % P, first, skip)
        if not lib.mixmax_source_open(handle, *shape, PATHS.index(chosen_path())):
            raise MemoryError
        super().__init__(ffi.gc(handle, lib.mixmax_source_close))
        self._size, self._first = matrix.N, first

    def seed(self, stream_id: int) -> None:
        _check(lib.mixmax_source_seed(self.handle, *divmod(stream_id, 2**64)))

    def discard(self, count: int) -> None:
        count = check_count(count)
        digits = [count >> shift & 2**64 - 1 for shift in range(0, count.bit_length(), 64)]
        _check(lib.mixmax_source_discard(self.handle, digits, len(digits)))

    def save(self) -> State:
        vector = np.empty(self._size, np.uint64)
        position = lib.mixmax_source_save(self.handle, ffi.from_buffer("uint64_t[]", vector))
        return State(vector, position)

    def restore(self, vector: Sequence[int] | NDArray[np.uint64], position: int) -> None:
        if not isinstance(vector, np.ndarray):
            whole = all(isinstance(x, int | np.integer) and 0 <= x < P for x in vector)
            vector = np.array(vector, np.uint64 if whole else object)
        if vector.shape != (self._size,) or vector.dtype.kind not in "iu":
            raise BadInput(f"a state needs {self._size} integers, each from 0 to 2^61 - 2")
        if position not in range(self._first, self._size + 1):
            raise BadInput(f"a state's position is from {self._first} to {self._size}")
        coordinates = ffi.from_buffer("uint64_t[]", np.ascontiguousarray(vector, np.uint64))
        _check(lib.mixmax_source_restore(self.handle, coordinates, int(position)))


@lru_cache(maxsize=16)
def _stream_start(matrix: Matrix, stream_id: int) -> NDArray[np.uint64]:
    """Kept, since a large matrix takes seconds and every job of a chain starts here."""
    source = MixmaxSource(matrix, first=0, skip=0)
    source.seed(stream_id)
    return source.save().vector


class Mixmax(Builtin):
    """Emits coordinates `first` to N − 1 of a vector, then discards `skip` vectors."""

    width = 61
    seeds = range(1, 2**128)

    def __init__(
        self, matrix: Matrix, first: int = 1, skip: int = 0, name: str | None = None
    ) -> None:
        if not MIN_N <= matrix.N <= MAX_N:
            raise BadInput(f"N must be from {MIN_N} to {MAX_N:,}, not {matrix.N}")
        if not 0 <= first < matrix.N:
            raise BadInput(f"first must be a coordinate, from 0 to {matrix.N - 1}, not {first}")
        if not 0 <= skip <= MAX_SKIP:
            raise BadInput(f"skip must be from 0 to {MAX_SKIP}, not {skip}")
        self.matrix, self.first, self.skip = matrix, first, skip
        self.name = name or canonical_spec(matrix, first, skip)
        self.can_jump = matrix.N <= MAX_JUMP_N
        self.state_bits = matrix.N * self.width
        self.seeding_seconds = 6e-5 * matrix.N

    @classmethod
    def from_spec(cls, name: str, settings: str | None) -> Self:
        shape = parse_mixmax(name, settings)
        return cls(*shape, name=canonical_spec(*shape, head=name))

    def check_seed(self, seed: int) -> None:
        if not self.can_jump:
            raise BadInput(
                f"a stream id needs a jump, and jumps stop at N = {MAX_JUMP_N:,}: "
                f"{self.name} has independent streams only"
            )
        if seed == 0:
            raise BadInput(
                f"{self.name} refuses stream id 0: it leaves the unit vector as the state, "
                "so the first outputs would be 0 or tiny"
            )
        super().check_seed(seed)

    def seeded(self, seed: int) -> MixmaxSource:
        """The stream with this 128-bit id, as in ROOT and Boost: it starts at A^(id·2^512)·e₀."""
        self.check_seed(seed)
        return self.restored(_stream_start(self.matrix, seed), self.first)

    def spawned(self, sequence: np.random.SeedSequence) -> MixmaxSource:
        """PCG64 fills a vector, which counts as already emitted: every output is MIXMAX's."""
        vector = np.random.PCG64(sequence).random_raw(self.matrix.N) % np.uint64(P - 1) + 1
        return self.restored(vector, self.matrix.N)

    def restored(self, vector: Sequence[int] | NDArray[np.uint64], position: int) -> MixmaxSource:
        """The stream that goes on from a saved `State`, or from any vector but zero."""
        source = MixmaxSource(self.matrix, self.first, self.skip)
        source.restore(vector, position)
        return source
