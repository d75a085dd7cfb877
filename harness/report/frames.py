"""A run as rows, and as pandas frames of them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from harness.runs.stored import Run
from harness.verdicts.thresholds import ERROR, FAIL, MISSING, PASS, SUSPECT, worst

if TYPE_CHECKING:
    import pandas as pd

STATISTIC_COLUMNS = (
    *("generator", "view", "battery", "test", "repetition", "attempt", "statistic_index"),
    *("statistic", "p_value", "verdict", "final_verdict", "words", "cpu_seconds", "engine"),
    *("family", "discrete", "seed", "error"),
)


def statistic_rows(run: Run) -> Iterator[dict[str, Any]]:
    """One for each statistic and attempt that has a result, in TestU01's order."""
    for trial in run.trials:
        subject, test, repetition = trial.slot
        for result in trial.attempts:
            for index, p_value in enumerate(result.p_values):
                values = (
                    *(subject.generator, subject.view, run.plan.battery, test.number, repetition),
                    *(result.attempt, index, test.statistics[index], p_value),
                    *(run.plan.thresholds.verdict(p_value), trial.final_verdicts[index]),
                    *(result.words, result.cpu_seconds, result.engine, test.family),
                    *(index in test.discrete, run.plan.seed, result.error),
                )
                yield dict(zip(STATISTIC_COLUMNS, values, strict=True))


def summary_rows(run: Run) -> Iterator[dict[str, Any]]:
    """One for each subject. The counts are of first attempts; `verdict` is after retests."""
    for subject, trials in run.by_subject.items():
        counts = Counter(verdict for trial in trials for verdict in trial.verdicts)
        attempts = [attempt for trial in trials for attempt in trial.attempts]
        yield {
            "generator": subject.generator,
            "view": subject.view,
            "battery": run.plan.battery,
            "statistics": counts.total(),
            "passes": counts[PASS],
            "suspects": counts[SUSPECT],
            "fails": counts[FAIL],
            "errors": counts[ERROR],
            "missing": counts[MISSING],
            "pass_rate": counts[PASS] / counts.total(),
            "suspects_by_chance": counts.total() * 2 * run.plan.thresholds.suspect,
            "retests": sum(attempt.attempt > 0 for attempt in attempts),
            "verdict": worst(trial.verdict for trial in trials),
            "failed_tests": sorted({t.slot.test.number for t in trials if t.verdict == FAIL}),
            "cpu_seconds": sum(attempt.cpu_seconds or 0 for attempt in attempts),
            "nanoseconds_per_output": subject.nanoseconds_per_output,
        }


def statistics_frame(run: Run) -> pd.DataFrame:
    import pandas as pd

    frame = pd.DataFrame(list(statistic_rows(run)), columns=list(STATISTIC_COLUMNS))
    return frame.astype({"p_value": "float64", "words": "Int64", "cpu_seconds": "float64"})


def summary_frame(run: Run) -> pd.DataFrame:
    import pandas as pd

    return pd.DataFrame(list(summary_rows(run))).astype({"nanoseconds_per_output": "float64"})
