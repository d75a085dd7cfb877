"""RANDU, x -> 65539·x mod 2^31: the control that every battery must fail."""

from math import log, log10

import numpy as np

from mixcrush.generators._native import lib
from mixcrush.generators.base import Source, Theory
from mixcrush.generators.builtin.base import Builtin, NativeSource, check_count

MULTIPLIER = 65539
MODULUS = 2**31


class RanduSource(NativeSource):
    def discard(self, count: int) -> None:
        lib.randu_multiply(self.handle, pow(MULTIPLIER, check_count(count), MODULUS))


class Randu(Builtin):
    """The seed is the state before the first output. An odd one has the full period, 2^29."""

    name = "randu"
    width = state_bits = 31
    seeds = range(1, MODULUS)

    def theory(self) -> Theory:
        bits = next(k for k in range(self.width) if pow(MULTIPLIER, 2**k, MODULUS) == 1)
        return Theory(
            f"divides 2^{bits}, and equals it for an odd seed",
            log10_period=bits * log10(2),
            entropy=log(MULTIPLIER),
            entropy_per_output=log(MULTIPLIER),
            entropy_convention="of the map x → 65539·x mod 1; a step makes one output",
        )

    def seeded(self, seed: int) -> Source:
        self.check_seed(seed)
        return RanduSource(lib.randu_create(seed))

    def spawned(self, sequence: np.random.SeedSequence) -> Source:
        return self.seeded(int(sequence.generate_state(1)[0]) % MODULUS | 1)
