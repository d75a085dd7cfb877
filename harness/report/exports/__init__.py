"""Results as text for other programs. Whatever a user wrote stays text in each format."""

import os
from collections.abc import Callable, Iterable, Sequence

from harness.errors import unknown
from harness.gating import PolicyLike, stored_runs
from harness.report.exports.junit import junit_text
from harness.report.exports.markdown import markdown_text
from harness.report.exports.tables import csv_text, json_text
from harness.report.exports.testu01 import summary_text
from harness.runs.planning import as_items
from harness.runs.stored import Run
from harness.verdicts.decision import Decision
from harness.verdicts.excuses import Excuses
from harness.verdicts.judging import judge
from harness.verdicts.policy import Policy, as_policy

__all__ = ["csv_text", "export", "export_runs", "junit_text", "markdown_text"]

OF_RUNS: dict[str, Callable[[Iterable[Run]], str]] = {
    "csv": csv_text,
    "json": json_text,
    "testu01": summary_text,
}
OF_DECISIONS: dict[str, Callable[[Decision], str]] = {
    "junit": junit_text,
    "markdown": markdown_text,
}


def export_runs(runs: Sequence[Run], format: str, policy: Policy) -> str:
    if format in OF_RUNS:
        return OF_RUNS[format](runs)
    if format in OF_DECISIONS:
        excuses = Excuses(policy, [run.plan for run in runs])
        return OF_DECISIONS[format](judge(runs, policy, excuses))
    raise unknown("format", format, OF_RUNS | OF_DECISIONS)


def export(
    folders: str | os.PathLike[str] | Iterable[str | os.PathLike[str]],
    format: str,
    *,
    policy: PolicyLike = None,
) -> str:
    """Stored results as csv, json, junit, markdown or testu01. The policy shapes the verdicts."""
    policy = as_policy(policy)
    return export_runs(stored_runs(as_items(folders), policy), format, policy)
