"""A gate's decision in plain text."""

from collections.abc import Sequence

from mixcrush.gating.findings import EXCUSED, FAILURE, NOTE, UNKNOWN, Finding, Kind, exit_status
from mixcrush.runs.stored import Run
from mixcrush.runs.text import plan_title, summary_table
from mixcrush.text import printable, table_text

#: From the least grave kind of finding to the most.
HEADINGS: dict[Kind, str] = {
    NOTE: "note",
    EXCUSED: "allowed",
    UNKNOWN: "not passed",
    FAILURE: "failed",
}


def conclusion(runs: Sequence[Run], findings: Sequence[Finding]) -> str:
    if not (status := exit_status(findings)):
        statistics = sum(run.plan.statistic_count for run in runs)
        excused = sum(finding.kind == EXCUSED for finding in findings)
        but = f", but in {excused} tests where the policy allows it" if excused else ""
        return f"PASS: no failure in {statistics} statistics{but}"
    kind = FAILURE if status == 1 else UNKNOWN
    names = ", ".join(dict.fromkeys(each.about for each in findings if each.kind == kind))
    return f"FAIL: {names}" if kind == FAILURE else f"NOT PASSED: results are lacking for {names}"


def decision_text(runs: Sequence[Run], findings: Sequence[Finding]) -> str:
    """What matters most comes last, where a CI log shows it."""
    parts = []
    for run in runs:
        parts.append(printable(f"{plan_title(run.plan)}, in {run.folder}"))
        parts.append(table_text(summary_table(run), left=(0, 6)))
    lines = []
    for kind, heading in HEADINGS.items():
        for finding in (each for each in findings if each.kind == kind):
            lines.append(f"{heading}: {finding.about}: {finding.text}")
            lines += [f"    {finding.command}"] if finding.command else []
    return "\n".join([*parts, *map(printable, [*lines, conclusion(runs, findings)])])
