"""dieharder's text format: the header lines `type:`, `count:` and `numbit:`, then the numbers."""

import codecs
import io
import re
from collections.abc import Iterator
from itertools import chain

import numpy as np

from mixcrush.errors import BadInput
from mixcrush.generators._native import ffi, lib
from mixcrush.generators.blocks import Block

BASES = {"d": 10, "i": 10, "u": 10, "x": 16, "o": 8, "b": 2}
# UTF-32's little-endian mark begins with UTF-16's.
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
MAX_LINE_BYTES = 1 << 20
HEADER_LINE = re.compile(rb"[ \t]*(?:(\w+)[ \t]*:([^#\n]*))?(?:#.*)?\n")
TEXT_SAMPLE = 256


def _decoder(head: bytes) -> io.IncrementalNewlineDecoder:
    encoding = next((name for mark, name in MARKS.items() if head.startswith(mark)), "utf-8-sig")
    # Only a comment may hold anything but ASCII, so its code page does not matter.
    return io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)("replace"), True)


def looks_like_text(head: bytes) -> bool:
    """Whether the bytes are lines of numbers, as random ones never are."""
    text = _decoder(head).decode(head[: 16 * TEXT_SAMPLE])
    lines = re.findall(r"(?m)^[ \t]*(?:-?(?:0x)?[0-9a-fA-F]+|numbit *: *[0-9]+)[ \t]*\n", text)
    return len(lines) >= 8 and sum(map(len, lines)) > len(text) / 2


class DieharderText:
    """Reads the header at once, and the numbers on demand."""

    def __init__(self, chunks: Iterator[bytes], name: str) -> None:
        self.width, self._base = 32, 10
        self._name, self._lines_read = name, 0
        self._texts = self._past_header(self._whole_lines(chunks))

    def _wrong(self, problem: str) -> BadInput:
        return BadInput(f"{self._name}, line {self._lines_read + 1:,}: {problem}")

    def _whole_lines(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        """As UTF-8, with LF at the end of every line."""
        head = rest = b""
        while len(head) < len(codecs.BOM_UTF32) and (chunk := next(chunks, b"")):
            head += chunk
        decoder = _decoder(head)
        for chunk in chain([head], chunks):
            lines, newline, rest = (rest + decoder.decode(chunk).encode()).rpartition(b"\n")
            yield lines + newline
            if len(rest) > MAX_LINE_BYTES:
                raise self._wrong("it is over 1 MiB long; write one number a line")
        yield rest + decoder.decode(b"", final=True).encode() + b"\n"

    def _past_header(self, texts: Iterator[bytes]) -> Iterator[bytes]:
        for text in texts:
            start = 0
            while line := HEADER_LINE.match(text, start):
                if line[1]:
                    self._set(line[1].decode().lower(), line[2].decode().strip().lower())
                start, self._lines_read = line.end(), self._lines_read + 1
            if start < len(text):
                return chain([text[start:]], texts)
        return texts

    def _set(self, key: str, value: str) -> None:
        if key == "type":
            if value not in BASES:
                raise self._wrong(f"type must be one of {', '.join(BASES)}, not {value!r:.40}")
            self._base = BASES[value]
        elif key == "numbit":
            if not re.fullmatch("[0-9]{1,9}", value) or not 1 <= int(value) <= 64:
                raise self._wrong(f"numbit must be from 1 to 64, not {value!r:.40}")
            self.width = int(value)
        elif key != "count":
            raise self._wrong(f"the header has type, count and numbit, and no {key!r:.40}")

    def blocks(self) -> Iterator[Block]:
        good = ffi.new("size_t *")
        for text in self._texts:
            numbers = np.empty(text.count(b"\n"), np.uint64)
            room = ffi.from_buffer("uint64_t[]", numbers)
            yield numbers[
                : lib.dieharder_parse(text, len(text), self._base, self.width, room, good)
            ]
            self._lines_read += good[0]
            if good[0] < len(numbers):
                line = text.split(b"\n")[good[0]].decode().strip()
                raise self._wrong(
                    f"expected one number of at most {self.width} bits, in base {self._base} "
                    f"(see numbit and type in the header), not {line[:40]!r}"
                )
