"""RANDU, x -> 65539·x mod 2^31: the control that every battery must fail."""

import numpy as np

from harness.generators._native import lib
from harness.generators.base import Generator, Source
from harness.generators.builtin.native_source import NativeSource, check_count

MULTIPLIER = 65539
MODULUS = 2**31


class RanduSource(NativeSource):
    def discard(self, count: int) -> None:
        lib.randu_multiply(self.handle, pow(MULTIPLIER, check_count(count), MODULUS))


class Randu(Generator):
    """The seed is the state before the first output. An odd one has the full period, 2^29."""

    name = "randu"
    width = 31
    seeds = range(1, MODULUS)

    def seeded(self, seed: int) -> Source:
        self.check_seed(seed)
        return RanduSource(lib.randu_create(seed))

    def spawned(self, sequence: np.random.SeedSequence) -> Source:
        return self.seeded(int(sequence.generate_state(1)[0]) % MODULUS | 1)
