"""The xorshift, xoroshiro and xoshiro families: linear steps over GF(2), mostly scrambled."""

import re
from dataclasses import replace
from functools import cache
from typing import Self

import numpy as np
from numpy.typing import NDArray

from mixcrush.generators.base import Theory
from mixcrush.generators.builtin.base import refuse_settings
from mixcrush.generators.builtin.classic import Classic, ClassicSource, exact_period
from mixcrush.generators.builtin.counters import splitmix_words

#: These have words of 32 bits, and the others of 64. The number in a name is the state's bits.
NARROW = ("xorshift32", "xorshift128", "xoshiro128+", "xoshiro128++", "xoshiro128**")


class Xorshift(Classic):
    """A state of one word is the seed. SplitMix64 fills a larger one, as Vigna advises."""

    state_bits: int

    def __init__(self, name: str) -> None:
        self.name = name
        self.fill = name.replace("+", "plus").replace("*", "star") + "_fill"
        self.state_bits = int(re.sub(r"\D", "", name))
        self.width = 32 if name in NARROW else 64
        if self.state_bits == self.width:
            self.seeds = range(1, 2**self.width)
        else:
            self.can_jump, self.jump_outputs = True, 2 ** (self.state_bits // 2)

    @classmethod
    def from_spec(cls, name: str, settings: str | None) -> Self:
        refuse_settings(name, settings)
        return cls(name)

    def start(self, seed: int) -> list[int]:
        words = self.state_bits // self.width
        return [seed] if words == 1 else splitmix_words(seed, words, self.width)

    def _bits(self, words: object) -> NDArray[np.uint8]:
        packed = np.array(words, f"<u{self.width // 8}").view(np.uint8)
        return np.unpackbits(packed, bitorder="little")

    def _words(self, bits: NDArray[np.uint8]) -> list[int]:
        return list(np.packbits(bits, bitorder="little").view(f"<u{self.width // 8}").tolist())

    def step_matrix(self) -> NDArray[np.uint8]:
        """Row i is the state that follows the one with bit i alone."""
        units = np.eye(self.state_bits, dtype=np.uint8)
        sources = [ClassicSource(self, self._words(unit)) for unit in units]
        for source in sources:
            source.read(1)
        return np.array([self._bits(source.state) for source in sources])

    def advanced(self, state: list[int], count: int) -> list[int]:
        bits, count = self._bits(state), count % (2**self.state_bits - 1)
        for bit in range(count.bit_length()):
            if count >> bit & 1:
                bits = _product(bits, _leap(self.name, bit))
        return self._words(bits)

    def theory(self) -> Theory:
        period = exact_period(2**self.state_bits - 1, f"2^{self.state_bits} − 1")
        return replace(period, irreducible=True)


@cache
def _leap(name: str, bit: int) -> NDArray[np.uint8]:
    """The matrix of 2^bit steps. Interleaved streams make many jumps with the same ones."""
    if bit == 0:
        return Xorshift(name).step_matrix()
    half = _leap(name, bit - 1)
    return _product(half, half)


def _product(left: NDArray[np.uint8], right: NDArray[np.uint8]) -> NDArray[np.uint8]:
    """Over GF(2). Floats hold these sums exactly, and are multiplied much faster."""
    sums = left.astype(np.float32) @ right.astype(np.float32)
    return (sums.astype(np.int32) & 1).astype(np.uint8)
