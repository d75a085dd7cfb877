"""Turns the bytes of a file, a pipe or a command into outputs."""

import fcntl
import os
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from mixcrush.errors import BadInput
from mixcrush.generators.base import Generator
from mixcrush.generators.blocks import Block
from mixcrush.generators.external.dieharder import DieharderText, looks_like_text

RAW_TYPES = {"u32le": "<u4", "u32be": ">u4", "u64le": "<u8", "u64be": ">u8"}
DEFAULT_FORMAT = "u32le"
CHUNK_BYTES = 1 << 18


def chunks_of(descriptor: int) -> Iterator[bytes]:
    with suppress(OSError, AttributeError):  # a wider pipe means fewer switches between processes
        fcntl.fcntl(descriptor, fcntl.F_SETPIPE_SZ, CHUNK_BYTES)
    while chunk := os.read(descriptor, CHUNK_BYTES):
        yield chunk


def raw_blocks(chunks: Iterator[bytes], word_type: str) -> Iterator[Block]:
    """A word may be split between chunks. Bytes at the end that make no whole word are dropped."""
    size, rest = np.dtype(word_type).itemsize, b""
    for chunk in chunks:
        data = rest + chunk
        count = len(data) // size
        rest = data[count * size :]
        yield np.frombuffer(data, word_type, count)


class Formatted(Generator):
    """A generator that is read as bytes."""

    #: As the user gave it.
    input_format: str | None
    #: One line that says what was read.
    reading: str | None = None

    def options(self) -> dict[str, Any]:
        return {"input_format": self.input_format} if self.input_format else {}

    @property
    def raw_width(self) -> int | None:
        """None for text, whose header gives the width."""
        word_type = RAW_TYPES.get(self.input_format or DEFAULT_FORMAT)
        return 8 * np.dtype(word_type).itemsize if word_type else None

    def blocks(self, chunks: Iterator[bytes]) -> Iterator[Block]:
        if self.raw_width:
            yield from raw_blocks(chunks, RAW_TYPES[self.input_format or DEFAULT_FORMAT])
            return
        text = DieharderText(chunks, self.name)
        if text.width != self.width:
            raise BadInput(f"{self.name}: numbit was {self.width}, and is now {text.width}")
        yield from text.blocks()

    def refuse_unannounced_text(self, head: bytes) -> None:
        """Digits read as raw words would fail every test, for no fault of the generator's."""
        if self.input_format is None and looks_like_text(head):
            raise BadInput(
                f"{self.name} holds numbers as text: add --input-format dieharder "
                f"(or {DEFAULT_FORMAT}, to test its bytes as they are)"
            )

    def inspect(self, chunks: Iterator[bytes]) -> int:
        """Finds the width, and refuses data that is wrong from the start."""
        if self.raw_width:
            self.refuse_unannounced_text(next(chunks, b""))
            return self.raw_width
        text = DieharderText(chunks, self.name)
        blocks = text.blocks()
        next((block for block in blocks if len(block)), None)
        return text.width
