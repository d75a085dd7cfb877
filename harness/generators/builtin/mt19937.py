"""MT19937, the generator that MIXMAX is compared with."""

import numpy as np
from numpy.typing import NDArray

from harness.generators._native import ffi, lib
from harness.generators.base import Generator, Source
from harness.generators.builtin.native_source import NativeSource
from harness.generators.simd import PATHS, chosen_path

WORDS = 624


class MT19937Source(NativeSource):
    def __init__(self, key: NDArray[np.uint32], used: int) -> None:
        super().__init__(lib.mt19937_create(PATHS.index(chosen_path())))
        lib.mt19937_restore(self.handle, ffi.from_buffer("uint32_t[]", key), used)


class MT19937(Generator):
    """`seeded` is the authors' `init_genrand`; `spawned` is NumPy's `MT19937(sequence)`."""

    name = "mt19937"
    width = 32
    seeds = range(2**32)

    def seeded(self, seed: int) -> Source:
        self.check_seed(seed)
        key = [seed]
        for index in range(1, WORDS):
            key.append((1812433253 * (key[-1] ^ key[-1] >> 30) + index) % 2**32)
        return MT19937Source(np.array(key, np.uint32), used=WORDS)

    def spawned(self, sequence: np.random.SeedSequence) -> Source:
        key = sequence.generate_state(WORDS).astype(np.uint32)
        key[0] = 1 << 31  # the only bit of this word in the state: it keeps the state from 0
        return MT19937Source(key, used=WORDS - 1)
