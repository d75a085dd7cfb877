"""Runs become one HTML file that needs nothing else."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from jinja2 import Environment, PackageLoader

from harness.errors import BadInput
from harness.files import write_atomically
from harness.report.frames import summary_rows
from harness.runs.folder import PLAN, REPORT
from harness.runs.merging import join_alike
from harness.runs.stored import Run, load

RunLike = Run | str | os.PathLike[str]


def _runs_in(folder: Path) -> list[Run]:
    below = [] if os.path.lexists(folder / PLAN) else sorted(folder.glob(f"**/{PLAN}"))
    return [load(plan.parent) for plan in below] or [load(folder)]


def gather_runs(runs: Sequence[RunLike]) -> list[Run]:
    return join_alike(
        run for each in runs for run in ([each] if isinstance(each, Run) else _runs_in(Path(each)))
    )


def write_report(
    runs: RunLike | Iterable[RunLike], path: str | os.PathLike[str] | None = None
) -> Path:
    """Writes the report on runs or run folders, and returns its path."""
    given = [runs] if isinstance(runs, Run | str | os.PathLike) else list(runs)
    if not given:
        raise BadInput("there is no run to report")
    first = given[0].folder if isinstance(given[0], Run) else Path(given[0])
    target = Path(path or (first / REPORT if len(given) == 1 else REPORT))
    environment = Environment(loader=PackageLoader("harness.report"), autoescape=True)
    rows = [row for run in gather_runs(given) for row in summary_rows(run)]
    write_atomically(target, environment.get_template("page.html.j2").render(rows=rows))
    return target
