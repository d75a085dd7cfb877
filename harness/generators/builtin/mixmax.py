"""Any member of the MIXMAX family, as a generator."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from harness.errors import BadInput
from harness.generators._native import ffi, lib
from harness.generators.base import Generator, Source
from harness.generators.builtin.native_source import NativeSource
from harness.theory.matrix import Matrix, P

MIN_N, MAX_N = 3, 10**6
MAX_JUMP_N = 50_000
MAX_SKIP = 1000


class Mixmax(Generator):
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
        self.name = name or (
            f"mixmax:N={matrix.N},s={matrix.s},m={matrix.m},b={matrix.b},first={first},skip={skip}"
        )

    def check_seed(self, seed: int) -> None:
        if self.matrix.N > MAX_JUMP_N:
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

    def seeded(self, seed: int) -> Source:
        """The stream with this 128-bit id, as in ROOT and Boost: it starts at A^(id·2^512)·e₀."""
        import flint

        from harness.theory.polynomial import characteristic_mod

        self.check_seed(seed)
        jump = flint.nmod_poly([0, 1], P).pow_mod(seed << 512, characteristic_mod(self.matrix))
        polynomial = [int(jump[power]) for power in range(self.matrix.N)]
        return self._source(np.eye(1, self.matrix.N, dtype=np.uint64)[0], self.first, polynomial)

    def spawned(self, sequence: np.random.SeedSequence) -> Source:
        """PCG64 fills a vector, which counts as already emitted: every output is MIXMAX's."""
        vector = np.random.PCG64(sequence).random_raw(self.matrix.N) % np.uint64(P - 1) + 1
        return self._source(vector, self.matrix.N, ffi.NULL)

    def _source(self, vector: NDArray[np.uint64], index: int, polynomial: Any) -> Source:
        a = self.matrix
        shape = (a.N, a.s % P, a.m % P, (a.b + 2 * a.m - 2) % P, self.first, self.skip)
        start = ffi.from_buffer("uint64_t[]", vector)
        return NativeSource(lib.mixmax_plain(*shape, start, index, polynomial))
