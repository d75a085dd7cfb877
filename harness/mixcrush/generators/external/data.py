"""file:PATH and standard input. Neither is ever rewound within a stream."""

from __future__ import annotations

import os
import select
import tempfile
import weakref
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

from mixcrush.errors import BadInput, SourceFailed
from mixcrush.generators.base import Generator, OneStream, Source
from mixcrush.generators.blocks import Block, BlockSource
from mixcrush.generators.external.formats import CHUNK_BYTES, Formatted, chunks_of
from mixcrush.generators.external.paths import existing_file, file_digest, stamp
from mixcrush.workers.process import PATIENCE

if TYPE_CHECKING:
    from mixcrush.generators.base import Start

#: What is read from a pipe before any test, and served again first.
SAMPLE_BYTES = 1 << 16


class DataSource(BlockSource):
    """Owns the descriptor. It seeks if it is told how many raw outputs that holds."""

    def __init__(
        self, data: Formatted, descriptor: int, sample: bytes = b"", outputs: int | None = None
    ) -> None:
        self._descriptor, self._outputs = descriptor, outputs
        self._close = weakref.finalize(self, os.close, descriptor)
        chunks = chain([sample] if sample else [], chunks_of(descriptor))
        super().__init__(data.width, data.blocks(chunks))

    def skip_ahead(self, count: int) -> int:
        if self._outputs is None:
            return 0
        size = self.handle.width // 8
        passed = min(count, self._outputs - os.lseek(self._descriptor, 0, os.SEEK_CUR) // size)
        os.lseek(self._descriptor, passed * size, os.SEEK_CUR)
        return int(passed)

    def close(self) -> None:
        self._close()


class File(Formatted, OneStream):
    is_data = True

    def __init__(self, name: str, path: Path, input_format: str | None) -> None:
        self.name, self.input_format, self._path = name, input_format, path.resolve()
        self._stamp, self._digest = stamp(path), ""
        with path.open("rb") as file:
            self.width = self.inspect(iter(lambda: file.read(CHUNK_BYTES), b""))

    def prepare(self, patience: float = PATIENCE) -> None:
        self.code_digest()  # a large file takes longer than a worker may stand still

    def rebind(self) -> None:
        self._stamp, self._digest = stamp(self._path), ""

    def code_digest(self) -> str:
        self._digest = self._digest or file_digest(self._path)
        return self._digest

    def available_outputs(self) -> int | None:
        return self._stamp[0] * 8 // self.width if self.raw_width and self._stamp else None

    def seeded(self, seed: int) -> Source:
        try:
            descriptor = os.open(self._path, os.O_RDONLY)
        except OSError as error:
            raise SourceFailed(f"cannot read {self._path}: {error.strerror}") from error
        source = DataSource(self, descriptor, outputs=self.available_outputs())
        if stamp(self._path) != self._stamp:
            raise SourceFailed(f"{self._path} has changed since the run began")
        return source


class PipeSource(DataSource):
    def discard(self, count: int) -> None:
        raise SourceFailed("a pipe can't be opened at a position: what it gave before is gone")


class Pipe(Formatted, OneStream):
    """Standard input (with no path), a named pipe or a device."""

    is_data = True
    rewinds = False

    def __init__(self, name: str, path: Path | None, input_format: str | None) -> None:
        self.name, self.input_format, self._path = name, input_format, path
        self._sample: bytes | None = None

    @property
    def width(self) -> int:  # type: ignore[override]
        if self.raw_width:
            return self.raw_width
        self.prepare(self.patience)
        return self._width

    def _open(self) -> int:
        try:
            # Opening a named pipe would otherwise wait for a writer, which may have been and gone.
            descriptor = (
                os.open(self._path, os.O_RDONLY | os.O_NONBLOCK) if self._path else os.dup(0)
            )
            os.set_blocking(descriptor, True)
        except OSError as error:
            raise SourceFailed(f"cannot read {self._label}: {error.strerror}") from error
        return descriptor

    @property
    def _label(self) -> str:
        return "standard input" if self.name == "-" else self.name

    def _read_sample(self, descriptor: int, patience: float) -> bytes:
        if os.isatty(descriptor):
            raise BadInput(f"{self._label} is a terminal: pipe a generator's output into it")
        sample = b""
        while len(sample) < SAMPLE_BYTES:
            if not select.select([descriptor], [], [], patience)[0]:
                raise SourceFailed(
                    f"{self._label} stalled after {len(sample):,} bytes: "
                    f"nothing came for {patience:g} s (see --timeout)"
                )
            if not (chunk := os.read(descriptor, SAMPLE_BYTES - len(sample))):
                break
            sample += chunk
        return sample

    def prepare(self, patience: float = PATIENCE) -> None:
        if self._sample is not None:
            return
        descriptor = self._open()
        weakref.finalize(self, os.close, descriptor)  # until then, the writer has a reader
        sample = self._read_sample(descriptor, patience)
        self._width = self.inspect(iter([sample]))
        # A path such as /dev/fd/63 means something in this process alone.
        if self._path and (ours := Path(f"/proc/{os.getpid()}/fd/{descriptor}")).exists():
            self._path = ours
        # Whichever process removes this folder is the one that may read on.
        self._ticket = Path(tempfile.mkdtemp(prefix="mixcrush-pipe-"))
        weakref.finalize(self, _take, self._ticket)
        self._sample = sample

    def first_outputs(self, start: Start, count: int) -> Block:
        """From the sample alone, whose last line of text may be cut short."""
        self.prepare(self.patience)
        return BlockSource(self.width, self.blocks(iter([self._sample or b""]))).read(count)

    def seeded(self, seed: int) -> Source:
        self.prepare(self.patience)
        if not _take(self._ticket):
            raise SourceFailed(
                f"{self._label} can be read only once, and only on the machine that it comes to; "
                "save the data to a file to read it again"
            )
        return PipeSource(self, self._open(), self._sample or b"")


def _take(ticket: Path) -> bool:
    try:
        ticket.rmdir()
    except OSError:
        return False
    return True


def data_at(text: str, input_format: str | None) -> Generator:
    if text == "-":
        return Pipe("-", None, input_format)
    path = existing_file(text)
    kind = File if path.is_file() else Pipe
    return kind(f"file:{text}", path, input_format)
