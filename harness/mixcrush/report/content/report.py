"""Everything that the page shows."""

import os
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mixcrush.report.content.batteries import BatteryResults, by_battery
from mixcrush.report.content.entries import entries_of
from mixcrush.report.content.generators import generator_rows
from mixcrush.report.content.threshold import threshold_of
from mixcrush.runs.stored import Run
from mixcrush.text import counted, printable
from mixcrush.verdicts.thresholds import worst

if TYPE_CHECKING:
    from mixcrush.analysis import Claim

MACHINE_FORMS = {
    "cpu": "{}",
    "vector_path": "{} path",
    "system": "{}",
    "mixcrush": "mixcrush {}",
    "testu01": "TestU01 {}",
    "python": "Python {}",
    "numpy": "NumPy {}",
}
#: The paper's figures and audit go on a page that compares so many of its rows.
MIN_PAPER_ROWS = 2


def _machine_text(machine: Mapping[str, Any]) -> str:
    known = (form.format(machine[key]) for key, form in MACHINE_FORMS.items() if key in machine)
    return ", ".join(known)


def _folder_names(runs: Sequence[Run]) -> dict[Run, str]:
    """As far as they differ, and never whole paths, since reports get published."""
    paths = [run.folder.resolve() for run in runs]
    shared = len(Path(os.path.commonpath([path.parent for path in paths])).parts)
    names = (printable("/".join(path.parts[shared:][-2:])) for path in paths)
    return dict(zip(runs, names, strict=True))


class Report:
    def __init__(self, runs: Sequence[Run]) -> None:
        self.runs = runs
        self.name_of = _folder_names(runs)
        self.entries = entries_of(runs)
        self.batteries = by_battery(self.entries)
        self.changes = [change for battery in self.batteries for change in battery.changes]
        self.rows = generator_rows(self.batteries)
        self.row_of = {row.label: row for row in self.rows}
        self.threshold = threshold_of(self.rows)
        self.seeds = sorted({run.plan.seed for run in runs})
        self.thresholds = list(dict.fromkeys(run.plan.thresholds for run in runs))
        self.incomplete = [
            (number, run)
            for number, run in enumerate(runs, 1)
            if run.damaged or not run.is_complete
        ]

    @property
    def title(self) -> str:
        names = list(dict.fromkeys(entry.subject.generator for entry in self.entries))
        who = self.entries[0].label if len(self.entries) == 1 else counted(len(names), "generator")
        first, *others = (battery.title for battery in self.batteries)
        if len(others) > 1:
            return f"{first} and {len(others)} more batteries on {who}"
        return f"{' and '.join([first, *others])} on {who}"

    @property
    def has_mixmax(self) -> bool:
        return any(row.is_mixmax for row in self.rows)

    @property
    def shows_paper(self) -> bool:
        theories = (row.theory for row in self.rows if row.theory)
        return len({each.matrix for each in theories if each.printed_entropy}) >= MIN_PAPER_ROWS

    def paper_verdicts(self, battery: BatteryResults) -> Counter[str]:
        """The paper's parameter sets, unaltered, each by the worst of its runs."""
        return Counter(
            worst(entry.verdict for entry in row.entries[battery])
            for row in self.rows
            if battery in row.entries and row.is_plain and row.theory and row.theory.printed_entropy
        )

    @property
    def audit(self) -> "list[Claim]":
        from mixcrush.analysis import claims

        return claims()

    @property
    def machines(self) -> list[tuple[str, set[int]]]:
        """Each with the numbers of the runs that it worked on."""
        runs_of: dict[str, set[int]] = {}
        for number, run in enumerate(self.runs, 1):
            for machine in run.machines.values():
                runs_of.setdefault(_machine_text(machine), set()).add(number)
        return list(runs_of.items())
