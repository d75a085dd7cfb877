"""Generators that scramble a counter, which starts at the seed: SplitMix64 and mulberry32."""

from mixcrush.generators.base import Theory
from mixcrush.generators.builtin.classic import Classic, exact_period


class SplitMix64(Classic):
    """Java's `new SplittableRandom(seed).nextLong()`, read as unsigned."""

    name = "splitmix64"
    fill = "splitmix64_fill"
    width = state_bits = 64
    increment = 0x9E3779B97F4A7C15

    def start(self, seed: int) -> list[int]:
        return [seed, self.increment]

    def advanced(self, state: list[int], count: int) -> list[int]:
        return self.start((state[0] + count * self.increment) % 2**self.width)

    def theory(self) -> Theory:
        return exact_period(2**self.width, f"2^{self.width}")


class Mulberry32(SplitMix64):
    name = "mulberry32"
    fill = "mulberry32_fill"
    width = state_bits = 32
    seeds = range(2**32)
    increment = 0x6D2B79F5


def splitmix_words(seed: int, count: int, width: int = 64) -> list[int]:
    """Spreads a seed over a larger state. Words of 32 bits are halves, the low one first."""
    outputs = SplitMix64().seeded(seed).read(count).astype("<u8")
    return list(outputs.view(f"<u{width // 8}")[:count].tolist())
