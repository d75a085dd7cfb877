"""lib:PATH, a shared library that defines what include/mixcrush.h declares."""

import copy
import ctypes
import hashlib
import tempfile
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from mixcrush.errors import BadInput, SourceFailed
from mixcrush.generators._native import ffi, lib
from mixcrush.generators.base import DeclaredWidth, Generator, Source
from mixcrush.generators.blocks import Block, output_type
from mixcrush.generators.external.inspection import SeededCode, Traits, checked_width
from mixcrush.generators.external.paths import read_code
from mixcrush.generators.widened import Widened
from mixcrush.readers.reading import naming
from mixcrush.readers.sampler_data import refuse_sampler_data

REQUIRED = ("mixcrush_width", "mixcrush_create", "mixcrush_fill")
MAX_BYTES = 256 << 20
SAMPLE_OUTPUTS = 4096
FILL = "size_t(*)(void *, uint64_t *, size_t)"
# The loader never reads a path twice, so a rebuilt library must come in under another.
_loaded_paths: set[Path] = set()


@cache
def _load(path: Path, code: bytes) -> ctypes.CDLL:
    """The file itself if it is still here and the same, since it may find others beside it."""
    unchanged = False
    with suppress(OSError):
        unchanged = path not in _loaded_paths and path.read_bytes() == code
    if unchanged:
        _loaded_paths.add(path)
        return ctypes.CDLL(str(path))
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, path.name)
        copy.write_bytes(code)
        return ctypes.CDLL(str(copy))


@cache
def _function(library: ctypes.CDLL, name: str, kind: str) -> Any:
    """As a pointer for our C, which is null if the library lacks it."""
    found: Any = getattr(library, name, None)
    return ffi.cast(kind, ctypes.cast(found, ctypes.c_void_p).value or 0)


class LibrarySource(Source):
    """Owns the state."""

    def __init__(self, library: ctypes.CDLL, state: int, width: int) -> None:
        self._library, self._state = library, ctypes.c_void_p(state)
        if _function(library, "mixcrush_spawn", "void *"):
            self.spawner = partial(_children, library, self._state, width)
        fill = _function(library, "mixcrush_fill", FILL)
        handle = lib.library_create(fill, ffi.cast("void *", self._state.value), width)
        if not handle:
            raise MemoryError
        super().__init__(ffi.gc(handle, lib.library_destroy))

    def jump(self, times: int) -> None:
        for _ in range(times):
            self._library.mixcrush_jump(self._state)

    def failure(self) -> str | None:
        if output := lib.library_oversized(self.handle):
            return (
                f"mixcrush_fill gave {output:#x}, which has more than the {self.handle.width} bits "
                "that mixcrush_width or --width declares"
            )
        return None

    def close(self) -> None:
        if self._state and _function(self._library, "mixcrush_destroy", "void *"):
            self._library.mixcrush_destroy(self._state)
        self._state.value = self.spawner = None


def _children(
    library: ctypes.CDLL, parent: ctypes.c_void_p, width: int, count: int
) -> list[Source]:
    library.mixcrush_spawn.restype = ctypes.c_void_p
    with ExitStack() as closing:
        children: list[Source] = []
        for _ in range(count):
            if not (state := library.mixcrush_spawn(parent)):
                raise SourceFailed("mixcrush_spawn returned NULL")
            children.append(closing.enter_context(LibrarySource(library, state, width)))
        closing.pop_all()
    return children


class Library(DeclaredWidth, SeededCode):
    _gives_numbers = False

    def __init__(self, path: str) -> None:
        self.name = f"lib:{path}"
        self._path, self._code = read_code(path, MAX_BYTES)

    def inspect(self) -> Traits:
        try:
            library = _load(self._path, self._code)
        except OSError as error:
            raise BadInput(f"cannot load {self.name} as a shared library: {error}") from error
        if missing := [name for name in REQUIRED if not hasattr(library, name)]:
            raise BadInput(
                f"{self.name} does not export {', '.join(missing)}; "
                "see mixcrush.h, in the folder that `mixcrush list include` prints"
            )
        width = checked_width(library.mixcrush_width(), f"{self.name}: mixcrush_width()")
        if self.declared_width and self.declared_width > width:
            raise BadInput(f"{self.name} has {width} bits in an output, so --width can't be more")
        if not self.declared_width and not self._gives_numbers:
            with suppress(SourceFailed), self._source(1, width) as source, naming(self.name):
                refuse_sampler_data(source.read(SAMPLE_OUTPUTS), width)
        can_jump, can_spawn = (hasattr(library, f"mixcrush_{each}") for each in ("jump", "spawn"))
        return Traits(self.declared_width or width, can_jump, can_spawn)

    def as_numbers(self, input_format: str | None) -> Generator:
        """It has only integers to give, so --input-format may say what their bits stand for."""
        other = copy.copy(self)
        other._gives_numbers = True
        return Widened(other, input_format)

    def open(self, seed: int) -> Source:
        return self._source(seed, self.width)

    def heads(self, seeds: Sequence[int], count: int) -> Block:
        """In one loop of C. If that meets anything wrong, the usual way says what it is."""
        if (
            len(seeds)
            and min(seeds) in self.seeds
            and max(seeds) in self.seeds
            and not self.traits.failure
        ):
            library, rows = _load(self._path, self._code), np.empty((len(seeds), count), np.uint64)
            filled = lib.library_heads(
                _function(library, "mixcrush_create", "void *(*)(uint64_t)"),
                _function(library, "mixcrush_fill", FILL),
                _function(library, "mixcrush_destroy", "void(*)(void *)"),
                list(seeds),
                len(seeds),
                ffi.from_buffer("uint64_t[]", rows),
                count,
            )
            if filled == len(seeds) and not int(rows.max(initial=0)) >> self.width:
                return rows.astype(output_type(self.width), copy=False)
        return super().heads(seeds, count)

    def _source(self, seed: int, width: int) -> Source:
        library = _load(self._path, self._code)
        library.mixcrush_create.restype = ctypes.c_void_p
        if not (state := library.mixcrush_create(ctypes.c_uint64(seed))):
            raise SourceFailed(f"mixcrush_create returned NULL for the seed {seed}")
        return LibrarySource(library, state, width)

    def code_digest(self) -> str:
        return hashlib.sha256(self._code).hexdigest()
