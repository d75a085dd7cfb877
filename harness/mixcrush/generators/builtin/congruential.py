"""Generators on x → a·x + c mod 2^k: plain LCGs, drand48, Java's Random and PCG32."""

from mixcrush.generators.base import Theory
from mixcrush.generators.builtin.classic import Classic, exact_period


def _repeated(a: int, c: int, steps: int) -> tuple[int, int]:
    """The multiplier and the increment of this many steps, mod 2^64."""
    power = pow(a, steps, (a - 1) << 64)
    return power % 2**64, (power - 1) // (a - 1) * c % 2**64


class Congruential(Classic):
    """An output is the top `width` bits of x. The seed is the x before the first output."""

    fill = "lcg_fill"
    state_bits: int
    a: int
    c: int
    steps_per_output = 1

    def x_before_first(self, seed: int) -> int:
        return seed

    def start(self, seed: int) -> list[int]:
        shift = 64 - self.state_bits
        x = (self.a * self.x_before_first(seed) + self.c << shift) % 2**64
        return [x, *_repeated(self.a, self.c << shift, self.steps_per_output), self.width]

    def advanced(self, state: list[int], count: int) -> list[int]:
        x, a, c, _ = state
        a, c = _repeated(a, c, count)
        return [(a * x + c) % 2**64, *state[1:]]

    def theory(self) -> Theory:
        # Every a here is 5 mod 8, and every c is odd or 0, which give the longest periods.
        bits = self.state_bits - (0 if self.c else 2) - (self.steps_per_output - 1)
        return exact_period(2**bits, f"2^{bits}")


class Lcg69069(Congruential):
    name = "lcg69069"
    width = state_bits = 32
    a, c = 69069, 1
    seeds = range(2**32)


class Lcg59(Congruential):
    """With no increment, only an odd x has the full period."""

    name = "lcg59"
    width = state_bits = 59
    a, c = 13**13, 0
    seeds = range(2**58)

    def x_before_first(self, seed: int) -> int:
        return 2 * seed + 1


class Lcg63(Congruential):
    name = "lcg63"
    width = state_bits = 63
    a, c = 5**19, 1
    seeds = range(2**63)


class Lcg64(Congruential):
    name = "lcg64"
    width = state_bits = 64
    a, c = 6364136223846793005, 1442695040888963407


class Drand48(Congruential):
    """An output is 2^48 times what `drand48` returns after `srand48(seed)`."""

    name = "drand48"
    width = state_bits = 48
    a, c = 0x5DEECE66D, 11
    seeds = range(2**32)

    def x_before_first(self, seed: int) -> int:
        return seed << 16 | 0x330E


class JavaRandom(Congruential):
    """`new Random(seed).nextInt()`, read as unsigned. Java ignores the seed's top 16 bits."""

    name = "java_random"
    width, state_bits = 32, 48
    a, c = Drand48.a, Drand48.c

    def x_before_first(self, seed: int) -> int:
        return seed ^ self.a


class JavaDouble(JavaRandom):
    """2^53 times `new Random(seed).nextDouble()`."""

    name = "java_double"
    fill = "java_double_fill"
    width, steps_per_output = 53, 2


class Pcg32(Congruential):
    """`pcg32(seed)` of the PCG library for C++, which has a fixed increment."""

    name = "pcg32"
    fill = "pcg32_fill"
    width, state_bits = 32, 64
    a, c = Lcg64.a, Lcg64.c

    def x_before_first(self, seed: int) -> int:
        return seed + self.c
