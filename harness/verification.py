"""Both engines on the same streams, compared."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

from harness.errors import BadInput
from harness.runs.engines import choose_engine
from harness.runs.options import Options, with_defaults
from harness.runs.planning import draft_plan, with_fingerprints
from harness.runs.result import Result
from harness.runs.runner import carry_out, new_folder
from harness.runs.stored import Run
from harness.verdicts.thresholds import PASS, Thresholds

if TYPE_CHECKING:
    import pandas as pd

EQUAL, DIFFERENT, NOT_RUN, NO_KERNEL = "equal", "different", "not run", "no kernel"
#: Neither engine passes words on which TestU01 exits or never ends.
BOTH_REFUSE = "both refuse"


def _outcome(stock: Result | None, fast: Result | None) -> str:
    if not stock or not fast:
        return NOT_RUN
    if fast.engine != "fast":
        return NO_KERNEL
    if stock.error or fast.error:
        verdicts = map(Thresholds().verdict, stock.p_values + fast.p_values)
        return DIFFERENT if PASS in verdicts else BOTH_REFUSE
    return EQUAL if stock.agrees_with(fast) else DIFFERENT


def _largest_difference(stock: Result | None, fast: Result | None) -> float | None:
    pairs = zip(stock.p_values, fast.p_values, strict=True) if stock and fast else ()
    return max((abs(a - b) for a, b in pairs if a is not None and b is not None), default=None)


def comparison_rows(stock_run: Run, fast_run: Run) -> Iterator[dict[str, Any]]:
    """One for each test and attempt."""
    for stock_trial, fast_trial in zip(stock_run.trials, fast_run.trials, strict=True):
        subject, test, repetition = stock_trial.slot
        attempts = [dict(enumerate(trial.attempts)) for trial in (stock_trial, fast_trial)]
        for attempt in range(max(1, *map(len, attempts))):
            stock, fast = (each.get(attempt) for each in attempts)
            row: dict[str, Any] = {
                "generator": subject.generator,
                "view": subject.view,
                "test": test.number,
                "family": test.family,
                "repetition": repetition,
                "attempt": attempt,
                "outcome": _outcome(stock, fast),
                "largest_difference": _largest_difference(stock, fast),
            }
            for engine, result in (("testu01", stock), ("fast", fast)):
                for name in ("p_values", "words", "cpu_seconds", "error"):
                    row[f"{engine}_{name}"] = getattr(result, name, None)
            timed = stock and fast and stock.cpu_seconds and fast.cpu_seconds
            row["speed_ratio"] = (
                row["testu01_cpu_seconds"] / row["fast_cpu_seconds"] if timed else None
            )
            yield row


def run_both(generators: Any, given: Options) -> tuple[Run, Run]:
    """On TestU01 and on the fast engine, in the folders `testu01` and `fast` under `out`."""
    if given.get("engine") or given.get("shard"):
        raise BadInput("verify runs both engines on a whole plan, so it takes no engine or shard")
    options = with_defaults(given)
    draft = draft_plan(generators, options)
    if draft.pipes:
        raise BadInput("verify reads each stream twice, which a pipe can't give: save it as a file")
    tests = ((test, each.view) for each in draft.plan.subjects for test in each.tests)
    if all(choose_engine("auto", test, view) != "fast" for test, view in tests):
        raise BadInput("the fast engine has no kernel for any of these tests in this view")
    draft = with_fingerprints(draft, options["timeout"])
    folder = Path(options["out"] or new_folder("verify"))
    fast = carry_out(draft, folder / "fast", options)
    draft = replace(draft, plan=replace(fast.plan, engine="testu01"))
    return carry_out(draft, folder / "testu01", options), fast


def verify(generators: Any = None, **options: Unpack[Options]) -> pd.DataFrame:
    """Runs both engines on the same streams. One row a test and attempt, with its `outcome`."""
    import pandas as pd

    return pd.DataFrame(list(comparison_rows(*run_both(generators, options))))
