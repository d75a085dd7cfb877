"""Reads and writes MIXMAX specs, such as mixmax256:skip=2 and mixmax:N=10,s=-1,m=2^36+1."""

from __future__ import annotations

import re
from dataclasses import asdict
from typing import TYPE_CHECKING

from harness.errors import BadInput, unknown
from harness.theory.matrix import Matrix
from harness.theory.rows import ROWS

if TYPE_CHECKING:
    from harness.generators.base import Generator

#: No number in a spec, and no term of one, is larger than 2 to this power.
MOST_BITS = 256
MATRIX_KEYS, OUTPUT_KEYS = ("N", "s", "m", "b"), ("first", "skip")
TERM = r"(?:([0-9]+)\*)?([0-9]+)(?:\^([0-9]+))?"


def parse_integer(text: str, what: str) -> int:
    """A sum of terms such as 7, 2^36 and 3*2^20."""
    compact = re.sub(r"\s*([-+*^])\s*", r"\1", text.strip().replace("−", "-")).replace("**", "^")
    if not re.fullmatch(rf"[-+]?{TERM}(?:[-+]{TERM})*", compact):
        raise BadInput(f"{what} must be an integer such as -1 or 2^36+1, not {text!r:.60}")
    too_large = BadInput(f"{what} is past the limit of 2^{MOST_BITS}: {text:.60}")
    total = 0
    for sign, *numerals in re.findall(rf"([-+]?){TERM}", compact):
        if max(map(len, numerals)) > MOST_BITS:
            raise too_large
        factor, base, power = (int(numeral or 1) for numeral in numerals)
        if power > MOST_BITS or (term := factor * base**power) > 2**MOST_BITS:
            raise too_large
        total += -term if sign == "-" else term
    if abs(total) > 2**MOST_BITS:
        raise too_large
    return total


def written(value: int) -> str:
    """Large numbers beside a power of two are written as such."""
    for power in (abs(value).bit_length() - 1, abs(value).bit_length()):
        for sign in (1, -1):
            if power >= 16 and abs(rest := value - sign * 2**power) < 100:
                return f"{'-' * (sign < 0)}2^{power}{f'{rest:+}' if rest else ''}"
    return str(value)


def canonical_spec(matrix: Matrix, first: int = 1, skip: int = 0) -> str:
    """The shortest spec: a row's name where the matrix has one, and no default values."""
    head = next((row.name for row in ROWS if row.matrix == matrix), "mixmax")
    values = (asdict(matrix) if head == "mixmax" else {}) | {"first": first, "skip": skip}
    defaults = {"s": 0, "m": 1, "b": 2 - 2 * matrix.m, "first": 1, "skip": 0}
    settings = [f"{k}={written(value)}" for k, value in values.items() if value != defaults.get(k)]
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


def parse_mixmax(head: str, settings: str | None) -> Generator:
    """`head` is `mixmax` or a row's name, and `settings` is what follows its colon."""
    values = _settings(head, settings)
    first, skip = values.pop("first", 1), values.pop("skip", 0)
    if head != "mixmax":
        matrix = next(row.matrix for row in ROWS if row.name == head)
    elif "N" in values:
        matrix = Matrix.of(**values)
    else:
        raise BadInput("mixmax needs N, as in mixmax:N=10,s=-1; or name a row, such as mixmax17")

    from harness.generators.builtin.mixmax import Mixmax

    return Mixmax(matrix, first=first, skip=skip, name=canonical_spec(matrix, first, skip))
