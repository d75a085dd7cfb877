"""Reads and writes MIXMAX specs, such as mixmax256:skip=2 and mixmax:N=10,s=-1,m=2^36+1."""

from dataclasses import asdict

from mixcrush.arguments import parse_integer, power_text
from mixcrush.errors import BadInput, unknown
from mixcrush.theory.matrix import Matrix
from mixcrush.theory.rows import NAMED_MATRICES, ROWS

MATRIX_KEYS, OUTPUT_KEYS = ("N", "s", "m", "b"), ("first", "skip")


def canonical_spec(matrix: Matrix, first: int = 1, skip: int = 0, head: str = "mixmax") -> str:
    """The shortest spec: a row's name where the matrix has one, and no default values.

    A matrix outside the paper keeps the `head` that it was given, as its run folders know it.
    """
    head = next((row.name for row in ROWS if row.matrix == matrix), head)
    values = (asdict(matrix) if head == "mixmax" else {}) | {"first": first, "skip": skip}
    defaults = {"s": 0, "m": 1, "b": 2 - 2 * matrix.m, "first": 1, "skip": 0}
    settings = [
        f"{k}={power_text(value)}" for k, value in values.items() if value != defaults.get(k)
    ]
    return f"{head}:{','.join(settings)}" if settings else head


def _settings(head: str, text: str | None) -> dict[str, int]:
    keys = OUTPUT_KEYS if head != "mixmax" else MATRIX_KEYS + OUTPUT_KEYS
    values: dict[str, int] = {}
    for setting in [] if text is None else text.split(","):
        key, equals, value = (part.strip() for part in setting.partition("="))
        key = "N" if key == "n" else key
        if not equals:
            raise BadInput(f"{head}: expected KEY=VALUE, such as skip=2, not {setting!r:.60}")
        if key in MATRIX_KEYS and key not in keys:
            raise BadInput(f"{head} has a fixed {key}; write mixmax:N=...,s=...,m=... to choose it")
        if key not in keys:
            raise unknown(f"parameter of {head}", key, keys)
        if key in values:
            raise BadInput(f"{head}: {key} is given twice")
        values[key] = parse_integer(value, f"{head}: {key}")
    return values


def parse_mixmax(head: str, settings: str | None) -> tuple[Matrix, int, int]:
    """The matrix, `first` and `skip`. `head` is `mixmax` or a matrix's name."""
    values = _settings(head, settings)
    first, skip = values.pop("first", 1), values.pop("skip", 0)
    if head != "mixmax":
        matrix = NAMED_MATRICES[head]
    elif "N" in values:
        matrix = Matrix.of(**values)
    else:
        raise BadInput("mixmax needs N, as in mixmax:N=10,s=-1; or name a row, such as mixmax17")
    return matrix, first, skip
