"""A run in a few lines of plain text."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from harness.batteries.battery import LATTICE
from harness.report.frames import summary_rows
from harness.runs.folder import REPORT
from harness.runs.options import format_tests
from harness.runs.plan import Plan
from harness.runs.stored import Run, Trial
from harness.verdicts.decision import EXCUSED, FAILURE, NOTE, UNKNOWN, Decision
from harness.verdicts.thresholds import PASS

#: From the least grave kind of finding to the most.
HEADINGS = {NOTE: "note", EXCUSED: "allowed", UNKNOWN: "not passed", FAILURE: "failed"}


def printable(text: str) -> str:
    """A generator's name or stderr can't move the cursor, or start a line of its own."""
    return "".join(each if each.isprintable() else repr(each)[1:-1] for each in text)


def table_text(rows: Sequence[Sequence[object]], left: Iterable[int] = (0,)) -> str:
    """Columns are aligned to the right, but for those in `left`."""
    cells, left = [[printable(str(cell)) for cell in row] for row in rows], set(left)
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join(
        "  ".join(
            cell.ljust(widths[k]) if k in left else cell.rjust(widths[k])
            for k, cell in enumerate(row)
        ).rstrip()
        for row in cells
    )


def summary_table(run: Run) -> list[list[object]]:
    rows: list[list[object]] = [
        ["generator", "passed", "suspect", "fail", "error", "missing", "after retests"]
    ]
    for subject, row in zip(run.plan.subjects, summary_rows(run), strict=True):
        where = f" (test {format_tests(row['failed_tests'])})" if row["failed_tests"] else ""
        counts = [row[name] for name in ("suspects", "fails", "errors", "missing")]
        if row["verdict"] == PASS and run.plan.battery == LATTICE:
            from harness.batteries.lattice import PASS_MEANS

            where = f": {PASS_MEANS}"
        passed = f"{row['passes']}/{row['statistics']}"
        rows.append([subject.label, passed, *counts, row["verdict"] + where])
    return rows


def error_lines(trials: Iterable[Trial]) -> list[str]:
    """One for each generator and reason."""
    tests = defaultdict(set)
    for trial in trials:
        if trial.error:
            tests[trial.slot.subject.label, trial.error].add(trial.slot.test.number)
    return [
        f"error: {label}, test {format_tests(numbers)}: {reason}"
        for (label, reason), numbers in tests.items()
    ]


def incompleteness(run: Run) -> list[str]:
    """What keeps a run from being whole, if anything does."""
    unfinished = sum(not trial.is_complete for trial in run.trials)
    sentence = f"{run.folder} is incomplete: {unfinished} of {len(run.trials)} tests are unfinished"
    return [*run.damaged, *([sentence] if unfinished else [])]


def run_text(run: Run) -> str:
    lines = [*error_lines(run.trials), *incompleteness(run), f"Report: {run.folder / REPORT}"]
    return "\n".join([table_text(summary_table(run), left=(0, 6)), *map(printable, lines)])


def plan_title(plan: Plan) -> str:
    numbers = {test.number for subject in plan.subjects for test in subject.tests}
    part = "" if plan.whole_battery else f" (only test {format_tests(numbers)})"
    return f"{plan.title}{part}, seed {plan.seed}"


def conclusion(decision: Decision) -> str:
    if decision.passed:
        statistics = sum(run.plan.statistic_count for run in decision.runs)
        excused = sum(finding.kind == EXCUSED for finding in decision.findings)
        but = f", but in {excused} tests where the policy allows it" if excused else ""
        return f"PASS: no failure in {statistics} statistics{but}"
    kind = FAILURE if decision.exit_status == 1 else UNKNOWN
    names = ", ".join(dict.fromkeys(each.about for each in decision.findings if each.kind == kind))
    return f"FAIL: {names}" if kind == FAILURE else f"NOT PASSED: results are lacking for {names}"


def decision_text(decision: Decision) -> str:
    """What matters most comes last, where a CI log shows it."""
    parts = []
    for run in decision.runs:
        parts.append(printable(f"{plan_title(run.plan)}, in {run.folder}"))
        parts.append(table_text(summary_table(run), left=(0, 6)))
    lines = []
    for kind, heading in HEADINGS.items():
        for finding in (each for each in decision.findings if each.kind == kind):
            lines.append(f"{heading}: {finding.about}: {finding.text}")
            lines += [f"    {finding.command}"] if finding.command else []
    return "\n".join([*parts, *map(printable, [*lines, conclusion(decision)])])
