"""The generators' speeds. Only timings that were made side by side may be compared."""

import json
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from mixcrush.errors import BadInput
from mixcrush.runs.stored import Run

SPEEDS = "speeds.json"
MAX_SPEEDS_BYTES = 1 << 20


@dataclass(frozen=True)
class Speeds:
    #: For one output, by the generator's name.
    nanoseconds: dict[str, float]
    #: Whether they are from `mixcrush bench`, and not the brief timings of a plan.
    is_benchmark: bool = False


def _timing(row: dict[str, object]) -> tuple[str, float]:
    name, time = row["generator"], row["nanoseconds_per_output"]
    if not (isinstance(name, str) and isinstance(time, int | float) and 1e-6 < time < math.inf):
        raise ValueError
    return name, float(time)


def _read(file: Path) -> Speeds:
    try:
        if file.stat().st_size > MAX_SPEEDS_BYTES:
            raise BadInput(f"{file} is larger than the limit of {MAX_SPEEDS_BYTES:,} bytes")
        data = file.read_bytes()
    except OSError as error:
        raise BadInput(f"cannot read {file}: {error.strerror}") from error
    try:
        return Speeds(dict(map(_timing, json.loads(data))), is_benchmark=True)
    except (ValueError, LookupError, TypeError, OverflowError, RecursionError) as error:
        raise BadInput(f"{file} is not the output of `mixcrush bench --json`") from error


def benchmark_in(folders: Iterable[Path]) -> Speeds | None:
    """The first folder's that has one. Two benchmarks are never mixed."""
    files = (folder / SPEEDS for folder in folders)
    return next((_read(file) for file in files if file.is_file()), None)


def brief_timings(runs: Sequence[Run]) -> Speeds:
    """Those of one plan. Separate plans may have been timed on different machines."""
    subjects = runs[0].plan.subjects if len(runs) == 1 else ()
    return Speeds({s.generator: time for s in subjects if (time := s.nanoseconds_per_output)})
