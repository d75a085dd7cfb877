"""C++'s mt19937_64."""

from mixcrush.generators.base import Theory
from mixcrush.generators.builtin.classic import Classic, exact_period
from mixcrush.generators.builtin.lagged import table_state

WORDS, MIDDLE = 312, 156


class MT64(Classic):
    name = "mt19937_64"
    fill = "mt19937_64_fill"
    width, state_bits = 64, 19937

    def start(self, seed: int) -> list[int]:
        words = [seed]
        for index in range(1, WORDS):
            words.append((6364136223846793005 * (words[-1] ^ words[-1] >> 62) + index) % 2**64)
        return table_state(words, MIDDLE, self.width)

    def theory(self) -> Theory:
        return exact_period(2**19937 - 1, "2^19937 − 1")
