"""Selections of tests and of shards, as users write them."""

import re
from collections.abc import Iterable

from mixcrush.arguments import count
from mixcrush.errors import BadInput

MAX_SHARDS, MAX_TEST_NUMBER = 10_000, 100_000


def parse_tests(selection: str | int | Iterable[int]) -> list[int]:
    """The numbers in "1,5-9", or in a list, in order and once each."""
    numbers: set[int] = set()
    if not isinstance(selection, str):
        given = selection if isinstance(selection, Iterable) else [selection]
        numbers = {count(each, "a test number", 1, MAX_TEST_NUMBER) for each in given}
    elif selection.strip():
        for part in selection.split(","):
            found = re.fullmatch(r"\s*(\d{1,5})\s*(?:-\s*(\d{1,5})\s*)?", part, re.ASCII)
            if not found or int(found[1]) > int(found[2] or found[1]):
                raise BadInput(f"--tests takes numbers and ranges such as 1,5-9, not {part[:40]!r}")
            numbers.update(range(int(found[1]), int(found[2] or found[1]) + 1))
    if not numbers:
        raise BadInput("the selection of tests is empty")
    return sorted(numbers)


def format_tests(numbers: Iterable[int]) -> str:
    """The inverse of `parse_tests`."""
    spans: list[list[int]] = []
    for number in sorted(numbers):
        if spans and spans[-1][1] == number - 1:
            spans[-1][1] = number
        else:
            spans.append([number, number])
    return ",".join(str(low) if low == high else f"{low}-{high}" for low, high in spans)


def parse_shard(text: str | None) -> tuple[int, int]:
    found = re.fullmatch(r"(\d{1,9})/(\d{1,9})", "1/1" if text is None else text.strip(), re.ASCII)
    if not found or not 1 <= int(found[1]) <= int(found[2]) <= MAX_SHARDS:
        raise BadInput(f"--shard takes I/N with 1 <= I <= N <= {MAX_SHARDS}, not {text!r:.40}")
    return int(found[1]), int(found[2])
