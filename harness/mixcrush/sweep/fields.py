"""Bits taken out of a block of words (see fields.c)."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from mixcrush.generators.blocks import Block, output_type
from mixcrush.kernels.native import ffi, lib, pointer

LIMB_BITS, LINE_BYTES = 64, 64
#: Tests are handed this many words at a time. No tuple of words spans two blocks.
BLOCK_WORDS = 1 << 19


class Field(NamedTuple):
    """The same bits of each of `group` successive words, joined with the first word's lowest."""

    lowest: int
    bits: int
    group: int = 1

    @property
    def width(self) -> int:
        return self.bits * self.group

    def values_in(self, words: int) -> int:
        blocks, rest = divmod(words, BLOCK_WORDS)
        return blocks * (BLOCK_WORDS // self.group) + rest // self.group

    def __str__(self) -> str:
        highest = self.lowest + self.bits - 1
        bits = f"bit {highest}" if self.bits == 1 else f"bits {self.lowest}-{highest}"
        return bits if self.group == 1 else f"{bits} of {self.group} words"


def aligned(count: int, dtype: DTypeLike) -> Block:
    """An empty array that starts on a cache line, so that no vector is loaded from two."""
    size = count * np.dtype(dtype).itemsize
    memory = np.empty(size + LINE_BYTES, np.uint8)
    return memory[-memory.ctypes.data % LINE_BYTES :][:size].view(dtype)


def words_of(block: Block) -> tuple[Any, bool]:
    """As the C functions take a block: its address, and whether its words are wide."""
    return ffi.from_buffer(block), block.itemsize == 8


def values_of(block: Block, field: Field, width: int) -> Block:
    """The field's values in words of `width` bits. Words that make no whole group are dropped."""
    if field.bits == width and field.group == 1:
        return block
    if field.bits == 8 * block.itemsize and field.group == 2:
        return block[: len(block) // 2 * 2].view(np.uint64)
    values = np.empty(len(block) // field.group, output_type(field.width))
    lib.sweep_field(*words_of(block), len(values), *field, ffi.from_buffer(values))
    return values


def top_bits(block: Block, dropped: int) -> Block:
    return block >> np.uint8(dropped) if dropped else block


def bit_rows(block: Block, width: int) -> NDArray[np.uint64]:
    """A row for each bit. Words that make no whole limb are dropped."""
    rows = np.empty((width, len(block) // LIMB_BITS), np.uint64)
    lib.sweep_bit_rows(*words_of(block), rows.shape[1], width, pointer(rows))
    return rows
