"""Reading the TOML files that users write: policies and batteries."""

import codecs
import tomllib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from mixcrush.errors import BadInput, unknown

MAX_BYTES = 4 << 20
KINDS = {
    str: "a string",
    int: "an integer",
    float: "a number",
    bool: "true or false",
    list: "a list",
    dict: "a table",
}


def _encoding(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    return "utf-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig"


def read_toml(path: Path) -> dict[str, Any]:
    """A byte-order mark and the kind of line end change nothing."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise BadInput(f"cannot read {path}: {error.strerror}") from error
    if len(data) > MAX_BYTES:
        raise BadInput(f"{path} is larger than the limit of {MAX_BYTES >> 20} MiB")
    try:
        return tomllib.loads(data.decode(_encoding(data)).replace("\r\n", "\n").replace("\r", "\n"))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise BadInput(f"{path}, line {line}: this is not UTF-8; save the file as UTF-8") from error
    except (ValueError, RecursionError) as error:
        raise BadInput(f"{path} is not valid TOML: {error}") from error


def is_kind(value: object, kind: type) -> bool:
    """Unlike isinstance, an integer is a number, and true is no integer."""
    return type(value) is kind or (kind is float and type(value) is int)


def check_table(
    table: object,
    kinds: Mapping[str, type | tuple[type, ...]],
    where: str,
    required: Iterable[str] = (),
) -> dict[str, Any]:
    """Returns the table if each of its keys is known and of the right kind, and none is missing."""
    if not isinstance(table, dict):
        raise BadInput(f"{where} must be a table")
    for key, value in table.items():
        if key not in kinds:
            raise BadInput(f"{where}: {unknown('key', key, kinds)}")
        allowed = kinds[key]
        allowed = allowed if isinstance(allowed, tuple) else (allowed,)
        if not any(is_kind(value, kind) for kind in allowed):
            wanted = " or ".join(KINDS[kind] for kind in allowed)
            raise BadInput(f"{where}: {key} must be {wanted}, not {value!r:.60}")
    if missing := [key for key in required if key not in table]:
        raise BadInput(f"{where} lacks {', '.join(missing)}")
    return table
