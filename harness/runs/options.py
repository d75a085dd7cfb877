"""The options of a run, their defaults and their limits."""

import os
import re
from collections.abc import Iterable, Sequence
from numbers import Integral
from typing import TypedDict

from harness.errors import BadInput, unknown
from harness.verdicts.thresholds import Thresholds

ENGINES = ("auto", "fast", "testu01")
INDEPENDENT, SEQUENTIAL = STREAMS = ("independent", "sequential")
#: How Rabbit and Alphabit read a file: each test from its start.
RESTARTED = "restarted"
MOST_REPEATS, MOST_WORKERS, MOST_SHARDS, MOST_TEST_NUMBER = 10_000, 4096, 10_000, 100_000


class Options(TypedDict, total=False):
    """The keywords of `run`, `gate` and `verify`. None stands for the default."""

    #: small, crush, big, lattice, rabbit, alphabit, or the path of a TOML battery.
    battery: str | os.PathLike[str]
    #: Test numbers, or text such as "1,5-9". By default all.
    tests: str | int | Iterable[int] | None
    seed: int
    repeat: int
    #: One view or several.
    view: str | Sequence[str]
    streams: str
    engine: str
    thresholds: Thresholds
    #: The bits that each test of Rabbit or Alphabit reads.
    bits: int | None
    #: The bytes of exec:, file: and standard input.
    input_format: str | None
    #: Tests this many streams woven into one.
    interleave: int
    #: Whether those are neighbouring "seeds" or "jumps".
    interleave_by: str
    #: Worker processes. By default one a core.
    jobs: int | None
    #: "I/N": only the I-th of N parts of the plan.
    shard: str | None
    #: The address of a Dask scheduler.
    scheduler: str | None
    #: The seconds for which a job may read no word.
    timeout: float | None
    #: The run folder.
    out: str | os.PathLike[str] | None
    #: Whether to show progress on stderr.
    progress: bool


DEFAULTS = Options(
    battery="small",
    tests=None,
    seed=1,
    repeat=1,
    view="high",
    streams=INDEPENDENT,
    engine="auto",
    thresholds=Thresholds(),
    bits=None,
    input_format=None,
    interleave=1,
    interleave_by="seeds",
    jobs=None,
    shard=None,
    scheduler=None,
    timeout=None,
    out=None,
    progress=False,
)


def _whole(name: str, value: object, least: int, most: int, most_text: str = "") -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise BadInput(f"{name} must be an integer, not {value!r:.60}")
    if not least <= int(value) <= most:
        raise BadInput(f"{name} must be from {least} to {most_text or most}, not {value}")
    return int(value)


def with_defaults(given: Options) -> Options:
    """Every option, checked as far as it can be without the generators."""
    for name in given:
        if name not in DEFAULTS:
            raise unknown("option", name, DEFAULTS)
    options = DEFAULTS.copy()
    options.update({name: value for name, value in given.items() if value is not None})  # type: ignore[typeddict-item]
    options["seed"] = _whole("the seed", options["seed"], 0, 2**128 - 1, "2^128 - 1")
    options["repeat"] = _whole("--repeat", options["repeat"], 1, MOST_REPEATS)
    if options["jobs"] is not None:
        options["jobs"] = _whole("--jobs", options["jobs"], 1, MOST_WORKERS)
    if options["tests"] is not None:
        options["tests"] = parse_tests(options["tests"])
    if options["streams"] not in STREAMS:
        raise unknown("stream mode", options["streams"], STREAMS)
    if options["engine"] not in ENGINES:
        raise unknown("engine", options["engine"], ENGINES)
    if options["timeout"] is not None and not options["timeout"] > 0:
        raise BadInput(f"--timeout must be above 0 seconds, not {options['timeout']}")
    if options["out"] == "":
        raise BadInput("--out is empty")
    parse_shard(options["shard"])
    return options


def parse_tests(selection: str | int | Iterable[int]) -> list[int]:
    """The numbers in "1,5-9", or in a list, in order and once each."""
    numbers: set[int] = set()
    if not isinstance(selection, str):
        given = selection if isinstance(selection, Iterable) else [selection]
        numbers = {_whole("a test number", each, 1, MOST_TEST_NUMBER) for each in given}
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
    if not found or not 1 <= int(found[1]) <= int(found[2]) <= MOST_SHARDS:
        raise BadInput(f"--shard takes I/N with 1 <= I <= N <= {MOST_SHARDS}, not {text!r:.40}")
    return int(found[1]), int(found[2])
