"""C++'s engines on x → a·x mod 2^31 − 1. They emit x itself, which is from 1 to 2^31 − 2."""

from math import log10

from mixcrush.generators.base import Theory
from mixcrush.generators.builtin.classic import Classic, ClassicSource, exact_period

MODULUS = 2**31 - 1
SLOTS = 256


class MinstdRand0(Classic):
    name = "minstd_rand0"
    fill = "minstd_fill"
    width = state_bits = 31
    seeds = range(2**32)
    a = 16807

    def start(self, seed: int) -> list[int]:
        return [seed % MODULUS or 1, self.a]

    def advanced(self, state: list[int], count: int) -> list[int]:
        return [state[0] * pow(self.a, count, MODULUS) % MODULUS, self.a]

    def theory(self) -> Theory:
        return exact_period(MODULUS - 1, "2^31 − 2")


class MinstdRand(MinstdRand0):
    name = "minstd_rand"
    a = 48271


class KnuthB(Classic):
    name = "knuth_b"
    fill = "knuth_b_fill"
    width, state_bits = 31, 31 * (SLOTS + 2)
    seeds = MinstdRand0.seeds

    def start(self, seed: int) -> list[int]:
        base: ClassicSource = MinstdRand0().seeded(seed)
        *slots, last = base.read(SLOTS + 1).tolist()
        return [*base.state.tolist(), last, *slots]

    def theory(self) -> Theory:
        return Theory("is a multiple of 2^31 − 2", log10_period_lower_bound=log10(MODULUS - 1))
