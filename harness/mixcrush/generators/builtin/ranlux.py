"""C++'s subtract-with-borrow engines, and the RANLUX engines that keep a part of their output."""

from mixcrush.generators.base import Theory
from mixcrush.generators.builtin.classic import Classic, exact_period
from mixcrush.generators.builtin.lagged import table_state

#: Both widths are an LCG in disguise, with this prime modulus and the multiplier 2^−width.
MODULUS = 2**576 - 2**240 + 1
DEFAULT_SEED = 19780503
SEED_MULTIPLIER, SEED_MODULUS = 40014, 2147483563


class Ranlux24Base(Classic):
    """x[n] = x[n − lag] − x[n − size] − borrow mod 2^width."""

    name = "ranlux24_base"
    fill = "subtract_with_borrow_fill"
    width, size, lag = 24, 24, 10
    state_bits = 577
    seeds = range(2**32)
    #: Of each `block` numbers, the first `kept` are emitted.
    block = kept = 1

    def start(self, seed: int) -> list[int]:
        x, words = (seed or DEFAULT_SEED) % SEED_MODULUS or 1, [0] * self.size
        for index in range(self.size):
            for shift in range(0, self.width, 32):
                x = x * SEED_MULTIPLIER % SEED_MODULUS
                words[index] += (x << shift) % 2**self.width
        table = table_state(words, self.lag, self.width, borrow=int(words[-1] == 0))
        return table if self.kept == self.block else [self.block, self.kept, 0, *table]

    def theory(self) -> Theory:
        factor, cycles = f"{self.kept}·" if self.kept > 1 else "", 2 * self.width
        period = self.kept * (MODULUS - 1) // cycles
        return exact_period(period, f"{factor}(2^576 − 2^240)/{cycles}")


class Ranlux48Base(Ranlux24Base):
    name = "ranlux48_base"
    width, size, lag = 48, 12, 5


class Ranlux24(Ranlux24Base):
    name = "ranlux24"
    fill = "ranlux_fill"
    block, kept = 223, 23


class Ranlux48(Ranlux48Base):
    name = "ranlux48"
    fill = "ranlux_fill"
    block, kept = 389, 11
