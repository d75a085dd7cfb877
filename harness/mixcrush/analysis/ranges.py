"""The ranges that a search takes: integers, iterables, or text such as '-3..3,2^20'."""

import re
from collections.abc import Iterable
from itertools import islice
from numbers import Integral

from mixcrush.arguments import count
from mixcrush.errors import BadInput

Values = int | str | Iterable[int]
MAX_VALUES = 10**6


def _written(text: str, name: str) -> Iterable[int]:
    for part in text.split(","):
        plain = re.fullmatch(r"\s*(-?[0-9]+)-(-?[0-9]+)\s*", part)
        ends = plain.groups() if plain else part.split("..", 1)
        low, high = count(ends[0], name), count(ends[-1], name)
        if low > high:
            raise BadInput(f"{name}: the range {part:.60} is empty; write LOW..HIGH")
        yield from range(low, high + 1)


def parse_values(values: Values, name: str, least: int, most: int) -> list[int]:
    """Distinct, in the order given."""
    if isinstance(values, str):
        values = _written(values, name)
    listed = list(islice(values, MAX_VALUES + 1)) if isinstance(values, Iterable) else [values]
    if not 1 <= len(listed) <= MAX_VALUES:
        raise BadInput(f"{name} takes from 1 to {MAX_VALUES:,} values")
    if odd := [value for value in listed if type(value) is not int][:1]:
        if not all(isinstance(value, Integral) for value in listed):
            raise BadInput(f"{name} takes integers, not values such as {odd[0]!r:.60}")
        listed = [int(value) for value in listed]
    for value in (min(listed), max(listed)):
        if not least <= value <= most:
            raise BadInput(f"{name} must be from {least:.6g} to {most:.6g}, not {value:.6g}")
    return list(dict.fromkeys(listed))
