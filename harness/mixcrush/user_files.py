"""Reading the TOML files that users write: policies and batteries."""

import codecs
import re
import tomllib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from mixcrush.errors import BadInput, unknown

MAX_BYTES = 4 << 20
# tomllib needs up to a kilobyte for each mark, and the square of the length of a dotted key.
MARKS = '.,=[{"\\'
MAX_MARKS, MAX_KEY_PARTS, MAX_NUMBER_LENGTH = 200_000, 32, 400
# No closing quote is required, so that a match never fails and is never tried twice.
STRING_OR_COMMENT = re.compile(
    r"""
    "{3} [^"\\]* (?: (?: \\. | "(?!"") ) [^"\\]* )* "{0,5}
    | '{3} .*? (?: '{3,5} | \Z )
    | " [^"\\\n]* (?: \\. [^"\\\n]* )* "?
    | ' [^'\n]* '?
    | \# [^\n]*
    """,
    re.VERBOSE | re.DOTALL,
)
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


def _check_size(text: str, path: Path) -> None:
    """Refuses what would take tomllib minutes or gigabytes."""
    if sum(map(text.count, MARKS)) > MAX_MARKS:
        raise BadInput(f"{path} has more than the limit of {MAX_MARKS:,} punctuation marks")
    bare = STRING_OR_COMMENT.sub(lambda found: " " + "\n" * found[0].count("\n"), text)
    for found in re.finditer(r"[^\n=,\[\]{}]+", bare):
        if found[0].count(".") >= MAX_KEY_PARTS:
            trouble = f"a key may have at most {MAX_KEY_PARTS} dotted parts"
        elif max(map(len, found[0].split()), default=0) > MAX_NUMBER_LENGTH:
            trouble = f"a number or a key may have at most {MAX_NUMBER_LENGTH} characters"
        else:
            continue
        line = bare.count("\n", 0, found.start()) + 1
        raise BadInput(f"{path}, line {line}: {trouble}")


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
        text = data.decode(_encoding(data)).replace("\r\n", "\n").replace("\r", "\n")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise BadInput(f"{path}, line {line}: this is not UTF-8; save the file as UTF-8") from error
    _check_size(text, path)
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise BadInput(f"{path} is not valid TOML: {error!s:.200}") from error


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
