"""Reading what users pass: one thing or many, numbers as text, and members of closed sets."""

import math
import os
import re
from collections.abc import Iterable
from enum import StrEnum
from itertools import islice
from numbers import Integral, Real
from random import Random
from typing import Any, Self

from mixcrush.errors import BadInput, unknown

MAX_ITEMS = 10**6
#: No number that is written as text, and no term of one, is larger than 2 to this power.
MAX_INTEGER_BITS = 256
TERM = r"(?:([0-9]+)\*)?([0-9]+)(?:\^([0-9]+))?"


class Choice(StrEnum):
    """A closed set of names. A member equals its string, and is printed and stored as it."""

    __repr__ = str.__repr__

    @classmethod
    def named(cls, name: object, kind: str) -> Self:
        try:
            return cls(name)  # type: ignore[arg-type]
        except ValueError:
            raise unknown(kind, str(name), cls) from None


def one_or_many(given: Any) -> list[Any]:
    """The items of any iterable. Text, paths, data and generators count as one item each."""
    is_one = (
        isinstance(given, str | bytes | bytearray | memoryview | os.PathLike | Random)
        or getattr(getattr(given, "dtype", None), "kind", "O") in "biuf"
        or callable(given)
        or not isinstance(given, Iterable)
    )
    items = [given] if is_one else list(islice(given, MAX_ITEMS + 1))
    if len(items) > MAX_ITEMS:
        raise BadInput(f"a list may have at most {MAX_ITEMS:,} items")
    return items


def parse_integer(text: str, what: str) -> int:
    """A sum of terms such as 7, 2^36 and 3*2^20."""
    compact = re.sub(r"\s*([-+*^])\s*", r"\1", text.strip().replace("−", "-")).replace("**", "^")
    if not re.fullmatch(rf"[-+]?{TERM}(?:[-+]{TERM})*", compact):
        raise BadInput(f"{what} must be an integer such as -1 or 2^36+1, not {text!r:.60}")
    too_large = BadInput(f"{what} is past the limit of 2^{MAX_INTEGER_BITS}: {text:.60}")
    total = 0
    for sign, *numerals in re.findall(rf"([-+]?){TERM}", compact):
        if max(map(len, numerals)) > MAX_INTEGER_BITS:
            raise too_large
        factor, base, power = (int(numeral or 1) for numeral in numerals)
        if power > MAX_INTEGER_BITS or (term := factor * base**power) > 2**MAX_INTEGER_BITS:
            raise too_large
        total += -term if sign == "-" else term
    if abs(total) > 2**MAX_INTEGER_BITS:
        raise too_large
    return total


def _written_count(text: str, what: str) -> int:
    plain = re.sub(r"(?<=[0-9])_(?=[0-9])", "", text.strip())
    if found := re.fullmatch(r"([0-9]{1,40})(?:\.([0-9]{1,40}))?[eE]\+?([0-9]{1,2})", plain):
        whole, fraction, exponent = found.groups("")
        if (zeros := int(exponent) - len(fraction.rstrip("0"))) >= 0:
            return int(whole + fraction.rstrip("0") + "0" * zeros)
    return parse_integer(plain, what)


def count(value: object, what: str, least: float = -math.inf, most: float = math.inf) -> int:
    """An integer in this range, from a number or from text such as 1000, 2^20 or 1e6."""
    if isinstance(value, str):
        value = _written_count(value, what)
    # Past 2^53 a float is no longer the integer that was written.
    if isinstance(value, float) and value.is_integer() and abs(value) <= 2**53:
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise BadInput(f"{what} must be an integer, not {value!r:.60}")
    number = int(value)
    if number.bit_length() > MAX_INTEGER_BITS + 1:
        raise BadInput(f"{what} is past the limit of 2^{MAX_INTEGER_BITS}")
    if not least <= number <= most:
        limit = "up" if most == math.inf else f"to {power_text(int(most))}"
        raise BadInput(f"{what} must be from {power_text(int(least))} {limit}, not {number}")
    return number


def real(value: object, what: str) -> float:
    """A number, from a number or from text."""
    try:
        if isinstance(value, str | Real) and not isinstance(value, bool):
            return float(value)
    except ValueError:
        pass
    except OverflowError:
        raise BadInput(f"{what} is too large") from None
    raise BadInput(f"{what} must be a number, not {value!r:.60}")


def power_text(value: int) -> str:
    """Large numbers beside a power of two are written as such."""
    for power in (abs(value).bit_length() - 1, abs(value).bit_length()):
        for sign in (1, -1):
            if power >= 16 and abs(rest := value - sign * 2**power) < 100:
                return f"{'-' * (sign < 0)}2^{power}{f'{rest:+}' if rest else ''}"
    return str(value)
