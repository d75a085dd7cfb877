"""Generators for tests: bad ones of several kinds, and one that is cut to a length."""

import numpy as np
from mixcrush.generators._native import ffi

from mixcrush.generators.base import Generator, Source


def source_of(read, width=32):
    """A source over `read(count) -> array`."""
    dtype = np.uint32 if width <= 32 else np.uint64

    @ffi.callback("size_t(void *, void *, size_t)")
    def fill(state, outputs, count):
        block = np.ascontiguousarray(read(count), dtype)
        ffi.memmove(outputs, block, block.nbytes)
        return len(block)

    return Source(ffi.new("source *", {"fill": fill, "width": width}), fill)


class Toy(Generator):
    width = 32

    def seeded(self, seed):
        return source_of(self.reader(np.random.default_rng(seed)))

    def spawned(self, sequence):
        return source_of(self.reader(np.random.default_rng(sequence)))


def random_words(rng, count):
    return rng.integers(0, 2**32, count, np.uint32)


class Cycle(Toy):
    def __init__(self, length):
        self.name, self.length = f"cycle-{length}", length

    def cycle(self, rng):
        return random_words(rng, self.length)

    def reader(self, rng):
        cycle, position = self.cycle(rng), 0
        repeated = np.tile(cycle, 2 + (1 << 17) // len(cycle))

        def read(count):
            nonlocal position
            start, position = position, (position + count) % len(cycle)
            return repeated[start : start + count]

        return read


class Constant(Cycle):
    def __init__(self, word):
        self.name, self.word = f"constant-{word:#x}", word

    def cycle(self, rng):
        return np.array([self.word], np.uint32)


class LcgLowBits(Cycle):
    """The low 16 bits of x -> 69069 x + 1, two to a word."""

    def __init__(self):
        self.name = "lcg-low-bits"

    def cycle(self, rng):
        powers = np.cumprod(np.full(1 << 16, 69069, np.uint32), dtype=np.uint32)
        low = (
            powers * random_words(rng, 1) + np.cumsum(powers, dtype=np.uint32) - powers + 1
        ) & 0xFFFF
        return low[::2] << 16 | low[1::2]


class Biased(Toy):
    """Each bit is 1 with probability (1 + 2^-rarity) / 2."""

    def __init__(self, rarity):
        self.name, self.rarity = f"biased-{rarity}", rarity

    def reader(self, rng):
        def read(count):
            draws = random_words(rng, (count, self.rarity + 1))
            return draws[:, 0] | np.bitwise_and.reduce(draws[:, 1:], axis=1)

        return read


class Cut(Generator):
    """Another generator's first outputs and no more, as a file of that length would give them."""

    has_one_stream = True

    def __init__(self, whole, outputs):
        self.name, self.width = f"{whole.name}[:{outputs}]", whole.width
        self.whole, self.outputs = whole, outputs

    def seeded(self, seed):
        source, left = self.whole.seeded(seed), self.outputs

        def read(count):
            nonlocal left
            block = source.read(min(count, left))
            left -= len(block)
            return block

        return source_of(read, self.width)

    def spawned(self, sequence):
        raise NotImplementedError
