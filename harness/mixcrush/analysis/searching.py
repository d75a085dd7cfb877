"""A search for new generators, on all cores. Each batch is cached, so the same search resumes."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import asdict
from math import inf
from typing import TYPE_CHECKING, Any, Literal

from mixcrush.analysis.ranges import Values, parse_values
from mixcrush.analysis.summary import Analysis, analyses, as_frame, checked_seconds
from mixcrush.arguments import MAX_INTEGER_BITS, count
from mixcrush.errors import BadInput, Unavailable, unknown
from mixcrush.generators.builtin.mixmax import MAX_SKIP, MIN_N
from mixcrush.generators.mixmax_spec import canonical_spec
from mixcrush.progress import Progress
from mixcrush.theory.irreducibility import MAX_N
from mixcrush.theory.matrix import Matrix
from mixcrush.theory.memo import Memo
from mixcrush.theory.period import DEFAULT_SECONDS
from mixcrush.theory.search import Space, qualifies
from mixcrush.workers.resources import usable_cores
from mixcrush.workers.worker import Worker, wait_for_news

if TYPE_CHECKING:
    import pandas as pd

MAX_CANDIDATES, MAX_JOBS = 10**8, 4096
#: Larger is better. No relation in the window is better than any.
MERITS: dict[str, Callable[[Analysis], float]] = {
    "entropy": lambda row: row.entropy or 0,
    "period": lambda row: row.log10_period_lower_bound or 0,
    "relation": lambda row: row.shortest_relation or inf,
}


def _space(N: Values, s: Values, k: Values | None, m: Values | None, b: Values | None) -> Space:
    most = 2**MAX_INTEGER_BITS
    powers = [] if k is None else parse_values(k, "k", 0, MAX_INTEGER_BITS - 1)
    others = [] if m is None else parse_values(m, "m", -most, most)
    space = Space(
        parse_values(N, "N", MIN_N, MAX_N),
        parse_values(s, "s", -most, most),
        list(dict.fromkeys([*others, *(2**power + 1 for power in powers)])) or [1],
        [None] if b is None else parse_values(b, "b", -most, most),
    )
    if space.size > MAX_CANDIDATES:
        raise BadInput(f"these ranges hold {space.size:,} candidates; the limit is 10^8")
    return space


def _memo(batch: list[Matrix], skips: list[int], seconds: float) -> Memo:
    return Memo("search", batch, skips, float(seconds))


def _examine(batch: list[Matrix], skips: list[int], seconds: float) -> list[dict[str, Any]]:
    """Runs in a worker."""
    specs = [canonical_spec(each, skip=skip) for each in filter(qualifies, batch) for skip in skips]
    found = [asdict(row) for row in analyses(specs, seconds=seconds, full=True)] if specs else []
    _memo(batch, skips, seconds).save("found", found)
    return found


def _findings(
    space: Space, skips: list[int], seconds: float, jobs: int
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
            if (known := _memo(batch, skips, seconds).load("found")) is not None:
                yield len(batch), known
                continue
            while not idle:
                yield from finished()
            worker = idle.pop()
            busy[worker] = batch
            worker.submit(_examine, batch, skips, seconds, source_patience=inf, test_patience=inf)
        while busy:
            yield from finished()


def find_generators(
    N: Values,
    *,
    s: Values = 0,
    k: Values | None = None,
    m: Values | None = None,
    b: Values | None = None,
    skip: Values = 0,
    rank_by: str = "entropy",
    proved: bool = False,
    top: int | str | None = None,
    seconds: float | str = DEFAULT_SECONDS,
    jobs: int | str | None = None,
    progress: bool = False,
) -> list[Analysis]:
    """The rows of `search`, as records."""
    space = _space(N, s, k, m, b)
    skips = parse_values(skip, "skip", 0, MAX_SKIP)
    seconds = checked_seconds(seconds)
    if str(rank_by) not in MERITS:
        raise unknown("ranking", str(rank_by), MERITS)
    top = None if top is None else count(top, "--top", 1)
    jobs = None if jobs is None else count(jobs, "--jobs", 1, MAX_JOBS)

    def rank(row: Analysis) -> tuple[list[float], str]:
        return [-round(MERITS[name](row), 3) for name in (rank_by, *MERITS)], row.generator

    kept: list[Analysis] = []
    total = 0
    with Progress("search", space.size, show=progress) as bar:
        for size, found in _findings(space, skips, seconds, jobs or usable_cores()):
            rows = map(Analysis.from_json, found)
            wanted = [row for row in rows if row.period_proved or not proved]
            kept += wanted
            total += len(wanted) // len(skips)
            if top and len(kept) > 2 * top:
                kept = sorted(kept, key=rank)[:top]
            bar.advance(size, f"{total} found")
        bar.say(f"{total:,} of {space.size:,} candidates qualify")
    return sorted(kept, key=rank)[:top]


def search(
    N: Values,
    *,
    s: Values = 0,
    k: Values | None = None,
    m: Values | None = None,
    b: Values | None = None,
    skip: Values = 0,
    rank_by: Literal["entropy", "period", "relation"] = "entropy",
    proved: bool = False,
    top: int | str | None = None,
    seconds: float | str = DEFAULT_SECONDS,
    jobs: int | str | None = None,
    progress: bool = False,
) -> pd.DataFrame:
    """Find MIXMAX matrices that are irreducible and meet the C-condition. The same call resumes.

    Parameters
    ----------
    N, s, m, b
        The matrix's parameters. Each is an integer, an iterable, or text such as "-3..3,2^20".
        By default s is 0, m is 1, and b is 2 − 2m.
    k
        Powers, which add m = 2^k + 1 to the values of m.
    skip
        How many vectors to discard after each emitted one. Each matrix gets a row for each value.
    rank_by
        entropy, period (its proved lower bound) or relation (the length of the shortest one).
        The other two break ties.
    proved
        Whether to keep only those whose period is proved.
    top
        How many of the best to keep; by default all.
    seconds
        The CPU time for the period of each matrix that is found.
    jobs
        The number of worker processes; by default one a core.
    progress
        Whether to show progress on stderr.

    Returns
    -------
    pandas.DataFrame
        The best first, with the columns of `analyze`.

    Examples
    --------
    >>> mixcrush.search(8, k="52..53", seconds=0).generator.tolist()
    ['mixmax8']
    """
    ranges: dict[str, Any] = {"s": s, "k": k, "m": m, "b": b, "skip": skip}
    choice: dict[str, Any] = {"rank_by": rank_by, "proved": proved, "top": top}
    found = find_generators(N, **ranges, **choice, seconds=seconds, jobs=jobs, progress=progress)
    return as_frame(found)
