"""What the built-in sources share."""

import operator
from typing import Any

from harness.errors import BadInput
from harness.generators._native import ffi, lib
from harness.generators.base import Source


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
