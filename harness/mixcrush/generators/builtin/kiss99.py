"""Marsaglia's KISS of 1999."""

from math import log10, prod

from mixcrush.generators.base import Theory
from mixcrush.generators.builtin.classic import Classic
from mixcrush.generators.builtin.counters import splitmix_words

#: The first three words of the state would stay for ever at a multiple of these.
MODULI = (36969 * 2**16 - 1, 18000 * 2**16 - 1, 2**32)


class Kiss99(Classic):
    """Marsaglia gives no way to seed it from one number, so SplitMix64 fills the state."""

    name = "kiss99"
    fill = "kiss99_fill"
    width, state_bits = 32, 128

    def start(self, seed: int) -> list[int]:
        *words, congruent = splitmix_words(seed, 4, self.width)
        return [*(word % (m - 1) + 1 for word, m in zip(words, MODULI, strict=True)), congruent]

    def theory(self) -> Theory:
        most = prod(modulus // 2 for modulus in MODULI[:2]) * 2**32 * (2**32 - 1)
        return Theory("is below 2^124, and depends on the seed", log10(most))
