"""What the built-in generators share."""

import operator
from typing import Any, Self

from mixcrush.errors import BadInput
from mixcrush.generators._native import ffi, lib
from mixcrush.generators.base import Generator, Source


class Builtin(Generator):
    """A generator in the table of built-in names."""

    @classmethod
    def from_spec(cls, name: str, settings: str | None) -> Self:
        """`settings` is what follows the name's colon, if it has one."""
        refuse_settings(name, settings)
        return cls()


def refuse_settings(name: str, settings: str | None) -> None:
    if settings is not None:
        raise BadInput(f"{name} takes no parameters, so {name}:{settings:.60} names nothing")


class NativeSource(Source):
    """Owns a `source *` that C allocated in one piece with its state."""

    def __init__(self, allocated: Any) -> None:
        if not allocated:
            raise MemoryError
        super().__init__(ffi.gc(allocated, lib.source_free))


def check_count(count: int) -> int:
    """The count of a jump, as a Python integer."""
    if count < 0:
        raise BadInput(f"a stream can't move back: the count is {count}")
    return operator.index(count)
