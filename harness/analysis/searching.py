"""A search for new generators, on all cores. Each batch is cached, so the same search resumes."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import asdict
from math import inf
from typing import TYPE_CHECKING, Any

from harness.analysis.ranges import Values, parse_values
from harness.analysis.summary import Analysis, analyses, as_frame, check_seconds
from harness.errors import BadInput, Unavailable, unknown
from harness.generators.builtin.mixmax import MIN_N
from harness.generators.mixmax_spec import MOST_BITS, canonical_spec
from harness.progress import Progress
from harness.runs.machine import usable_cores
from harness.runs.worker import Worker, wait_for_news
from harness.theory.irreducibility import LARGEST_N
from harness.theory.matrix import Matrix
from harness.theory.memo import Memo
from harness.theory.period import DEFAULT_SECONDS
from harness.theory.search import Space, qualifies

if TYPE_CHECKING:
    import pandas as pd

MOST_CANDIDATES, MOST_JOBS = 10**8, 4096
#: Larger is better. No relation in the window is better than any.
MERITS: dict[str, Callable[[Analysis], float]] = {
    "entropy": lambda row: row.entropy or 0,
    "period": lambda row: row.log10_period_lower_bound or 0,
    "relation": lambda row: row.shortest_relation or inf,
}


def _space(N: Values, s: Values, k: Values | None, m: Values | None, b: Values | None) -> Space:
    most = 2**MOST_BITS
    powers = [] if k is None else parse_values(k, "k", 0, MOST_BITS - 1)
    others = [] if m is None else parse_values(m, "m", -most, most)
    space = Space(
        parse_values(N, "N", MIN_N, LARGEST_N),
        parse_values(s, "s", -most, most),
        list(dict.fromkeys([*others, *(2**power + 1 for power in powers)])) or [1],
        [None] if b is None else parse_values(b, "b", -most, most),
    )
    if space.size > MOST_CANDIDATES:
        raise BadInput(f"these ranges hold {space.size:,} candidates; the limit is 10^8")
    return space


def _memo(batch: list[Matrix], seconds: float) -> Memo:
    return Memo("search", batch, float(seconds))


def _examine(batch: list[Matrix], seconds: float) -> list[dict[str, Any]]:
    """Runs in a worker."""
    specs = [canonical_spec(matrix) for matrix in batch if qualifies(matrix)]
    found = [asdict(row) for row in analyses(specs, seconds=seconds, full=True)] if specs else []
    _memo(batch, seconds).save("found", found)
    return found


def _findings(
    space: Space, seconds: float, jobs: int
) -> Iterator[tuple[int, list[dict[str, Any]]]]:
    """The size of each batch and what it held, as batches finish."""
    with ExitStack() as closing:
        idle = [closing.enter_context(Worker()) for _ in range(jobs)]
        busy: dict[Worker, list[Matrix]] = {}

        def finished() -> Iterator[tuple[int, list[dict[str, Any]]]]:
            wait_for_news(list(busy))
            for worker in list(busy):
                if reply := worker.poll():
                    batch = busy.pop(worker)
                    if reply.error:
                        raise Unavailable(f"the search stopped at N = {batch[0].N}: {reply.error}")
                    idle.append(worker)
                    yield len(batch), reply.value

        for batch in space.batches():
            if (known := _memo(batch, seconds).load("found")) is not None:
                yield len(batch), known
                continue
            while not idle:
                yield from finished()
            worker = idle.pop()
            busy[worker] = batch
            worker.submit(_examine, batch, seconds, source_patience=inf, test_patience=inf)
        while busy:
            yield from finished()


def find_generators(
    N: Values,
    *,
    s: Values = 0,
    k: Values | None = None,
    m: Values | None = None,
    b: Values | None = None,
    rank_by: str = "entropy",
    proved: bool = False,
    top: int | None = None,
    seconds: float = DEFAULT_SECONDS,
    jobs: int | None = None,
    progress: bool = False,
) -> list[Analysis]:
    """The rows of `search`, as records."""
    space = _space(N, s, k, m, b)
    check_seconds(seconds)
    if rank_by not in MERITS:
        raise unknown("ranking", rank_by, MERITS)
    if top is not None and top < 1:
        raise BadInput(f"--top takes a count from 1 up, not {top}")
    if jobs is not None and not 1 <= jobs <= MOST_JOBS:
        raise BadInput(f"--jobs must be from 1 to {MOST_JOBS}, not {jobs}")

    def rank(row: Analysis) -> tuple[list[float], str]:
        return [-round(MERITS[name](row), 3) for name in (rank_by, *MERITS)], row.generator

    kept: list[Analysis] = []
    count = 0
    with Progress("search", space.size, show=progress) as bar:
        for size, found in _findings(space, seconds, jobs or usable_cores()):
            rows = (Analysis(**row | {"notes": tuple(row["notes"])}) for row in found)
            wanted = [row for row in rows if row.period_proved or not proved]
            kept += wanted
            count += len(wanted)
            if top and len(kept) > 2 * top:
                kept = sorted(kept, key=rank)[:top]
            bar.advance(size, f"{count} found")
        bar.say(f"{count:,} of {space.size:,} candidates qualify")
    return sorted(kept, key=rank)[:top]


def search(N: Values, **options: Any) -> pd.DataFrame:
    """The irreducible C-systems in these ranges, best first, with the columns of `analyze`.

    The ranges are N, s (default 0), k for m = 2^k + 1, m itself (default 1) and b (default
    2 − 2m). `rank_by` is entropy, period (its proved lower bound) or relation (the length of the
    shortest); the others break ties. `proved` keeps only proved periods, and `top` only so many.
    """
    return as_frame(find_generators(N, **options))
