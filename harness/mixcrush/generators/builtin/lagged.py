"""Lagged Fibonacci generators, on primitive trinomials. Brent (1994) gives their periods."""

from math import log10

from mixcrush.generators.base import Theory
from mixcrush.generators.builtin.classic import Classic, ClassicSource, exact_period
from mixcrush.generators.builtin.counters import splitmix_words


def table_state(words: list[int], lag: int, width: int, borrow: int = 0) -> list[int]:
    """The `table` of lagged.h, whose next output follows these words."""
    return [len(words), lag, width, len(words), borrow, *words]


class Lfib55(Classic):
    """x[n] = x[n − size] + x[n − lag] mod 2^width. SplitMix64 fills the table."""

    name = "lfib55"
    fill = "additive_fill"
    width, size, lag = 31, 55, 24
    state_bits = width * size

    def start(self, seed: int) -> list[int]:
        words = splitmix_words(seed, self.size)
        words[0] |= 1  # with every word even, the period would be shorter
        return table_state(words, self.lag, self.width)

    def theory(self) -> Theory:
        formula = f"2^{self.width - 1}·(2^{self.size} − 1)"
        return exact_period(2**self.size - 1 << self.width - 1, formula)


class Lfib607(Lfib55):
    name = "lfib607"
    width, size, lag = 48, 607, 273
    state_bits = width * size


class GlibcRandom(Classic):
    """`random()` after `srandom(seed)`. In glibc, `rand()` is the same generator."""

    name = "glibc_random"
    fill = "glibc_random_fill"
    width, size, lag = 31, 31, 3
    state_bits = 32 * size
    seeds = range(2**32)

    def start(self, seed: int) -> list[int]:
        first = seed or 1
        signed = first - (first >> 31 << 32)
        words = [first, *(signed * 16807**k % (2**31 - 1) for k in range(1, self.size))]
        oldest_first = words[self.lag :] + words[: self.lag]
        source = ClassicSource(self, table_state(oldest_first, self.lag, self.width))
        source.discard(10 * self.size)
        return list(source.state.tolist())

    def theory(self) -> Theory:
        status = "divides 2^31·(2^31 − 1), and equals it if a word of the state is odd"
        return Theory(status, log10(2**31 * (2**31 - 1)))


class R250(Classic):
    """Kirkpatrick and Stoll's x[n] = x[n − 250] xor x[n − 147], seeded as GSL seeds it."""

    name = "r250"
    fill = "shift_register_fill"
    width, size, lag = 32, 250, 147
    state_bits = width * size
    seeds = range(2**32)

    def start(self, seed: int) -> list[int]:
        words = [(seed or 1) * pow(69069, k + 1, 2**32) % 2**32 for k in range(self.size)]
        # A triangle of bits makes the 32 columns linearly independent.
        for row in range(self.width):
            leading = 1 << self.width - 1 - row
            words[7 * row + 3] = words[7 * row + 3] % leading + leading
        return table_state(words, self.lag, self.width)

    def theory(self) -> Theory:
        return exact_period(2**self.size - 1, f"2^{self.size} − 1")
