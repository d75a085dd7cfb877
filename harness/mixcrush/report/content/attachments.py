"""JSON files that lie beside the runs in a folder that is reported on."""

import json
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeVar

from mixcrush.errors import BadInput

MAX_ATTACHMENT_BYTES = 1 << 20
Content = TypeVar("Content")


def positive(value: object) -> float:
    """A number that a logarithmic axis can show."""
    if not (isinstance(value, int | float) and 1e-6 < value < 1e100):
        raise ValueError(value)
    return float(value)


def attachment(
    folders: Iterable[Path], name: str, origin: str, parse: Callable[[Any], Content]
) -> Content | None:
    """From the first folder that has it, since two are never mixed. `origin` is what writes it."""
    if not (file := next(filter(Path.is_file, (each / name for each in folders)), None)):
        return None
    try:
        if file.stat().st_size > MAX_ATTACHMENT_BYTES:
            raise BadInput(f"{file} is larger than the limit of {MAX_ATTACHMENT_BYTES:,} bytes")
        data = file.read_bytes()
    except OSError as error:
        raise BadInput(f"cannot read {file}: {error.strerror}") from error
    try:
        return parse(json.loads(data))
    except (ValueError, LookupError, TypeError, OverflowError, RecursionError) as error:
        raise BadInput(f"{file} is not the output of `{origin}`") from error
