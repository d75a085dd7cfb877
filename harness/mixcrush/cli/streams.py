"""Standard streams that can't change the exit status, whatever the caller has done to them."""

import io
import os
import sys
from contextlib import suppress
from typing import Any


class _Forgiving(io.FileIO):
    """Drops what can't be written. Nothing on stderr is worth a verdict."""

    def write(self, data: Any) -> int:
        with suppress(OSError):
            return super().write(data) or len(data)
        return len(data)


def prepare_streams() -> None:
    # The next file to be opened would take the number of a closed stream, and get its output.
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        os.set_inheritable(descriptor, True)
    os.close(descriptor)
    # A generator's name may be anything, and the locale may have nothing but ASCII.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    sys.stderr = io.TextIOWrapper(
        io.BufferedWriter(_Forgiving(2, "w", closefd=False)),
        getattr(sys.stderr, "encoding", None),
        "backslashreplace",
        line_buffering=True,
    )


def abandon_stdout() -> None:
    """What is left in its buffer would fail again as Python exits, and make the status 120."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
