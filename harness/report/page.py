"""Runs become one HTML file that needs nothing else."""

import os
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from harness.errors import BadInput
from harness.files import write_atomically
from harness.report.charts import draw
from harness.report.content import numbers
from harness.report.content.batteries import chance_of_any, chance_range
from harness.report.content.families import particulars, what_it_detects
from harness.report.content.report import Report
from harness.report.exports.tables import csv_text
from harness.runs.commands import run_command, slot_command
from harness.runs.folder import MACHINES, PLAN, REPORT, RESULTS
from harness.runs.merging import join_alike
from harness.runs.stored import Run, load

RunLike = Run | str | os.PathLike[str]
NUMBER_FILTERS = (
    *(numbers.amount, numbers.counted, numbers.duration, numbers.figure, numbers.listed),
    *(numbers.p_value, numbers.percent, numbers.significant, numbers.test_numbers),
    *(numbers.breakable, numbers.matrix_text),
)


def _natural_order(path: Path) -> list[str | int]:
    """mixmax8 before mixmax17."""
    parts = re.split(r"([0-9]+)", str(path.parent))
    return [int(part) if place % 2 else part for place, part in enumerate(parts)]


def _runs_in(folder: Path) -> list[Run]:
    below = [] if os.path.lexists(folder / PLAN) else _plans_below(folder)
    return [load(plan.parent) for plan in sorted(below, key=_natural_order)] or [load(folder)]


def _plans_below(folder: Path) -> list[Path]:
    plans = []
    for parent, folders, files in os.walk(folder):
        # Results that have lost their plan must be refused, not left out in silence.
        if PLAN in files or {RESULTS, MACHINES} <= set(folders):
            plans.append(Path(parent, PLAN))
            folders.clear()
        folders[:] = [name for name in folders if not name.startswith(".")]
    return plans


def gather_runs(given: Iterable[RunLike]) -> list[Run]:
    """Shards of one plan become one run, and a folder of run folders stands for all of them."""
    found = ([each] if isinstance(each, Run) else _runs_in(Path(each)) for each in given)
    return join_alike(run for runs in found for run in runs)


def report_path(given: Sequence[RunLike], path: str | os.PathLike[str] | None) -> Path:
    if not given:
        raise BadInput("there is no run to report")
    folder = given[0].folder if isinstance(given[0], Run) else Path(given[0])
    target = (
        Path(path) if path is not None else folder / REPORT if len(given) == 1 else Path(REPORT)
    )
    if os.path.isdir(target):  # noqa: PTH112 (it never raises)
        raise BadInput(f"{target} is a folder; name the file to write, such as {target / REPORT}")
    if target.suffix == ".json":
        raise BadInput(f"the report is HTML, and would replace data if it were written to {target}")
    return target


def _without_parents(sentence: str) -> str:
    return re.sub(rf"^.*/(?=[^/]*/{RESULTS}/)", "", sentence)


def render(runs: Sequence[Run]) -> str:
    environment = Environment(
        loader=PackageLoader("harness.report"),
        autoescape=True,
        extensions=["jinja2.ext.do"],
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {each.__name__: each for each in (*NUMBER_FILTERS, particulars)}
    environment.filters |= {"without_parents": _without_parents}
    helpers = (chance_of_any, chance_range, run_command, slot_command, what_it_detects)
    environment.globals |= {each.__name__: each for each in (*helpers, draw)}
    return environment.get_template("page.html.j2").render(report=Report(runs), csv=csv_text(runs))


def write_report(
    runs: RunLike | Iterable[RunLike], path: str | os.PathLike[str] | None = None
) -> Path:
    """Writes the HTML report on one or several runs or run folders, and returns its path.

    That is by default report.html: in the folder if there is one, else in the working directory.
    """
    given = [runs] if isinstance(runs, Run | str | os.PathLike) else list(runs)
    target = report_path(given, path)
    write_atomically(target, render(gather_runs(given)))
    return target
