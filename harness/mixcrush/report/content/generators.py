"""The rows of the comparison: each generator once, with its theory and its results."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from mixcrush.generators.specs import is_builtin
from mixcrush.report.content.batteries import BatteryResults
from mixcrush.report.content.entries import Entry
from mixcrush.runs.plan import Subject

if TYPE_CHECKING:
    from mixcrush.analysis import Analysis

REFERENCE = "mt19937"


@dataclass(eq=False)
class GeneratorRow:
    label: str
    #: None for a user's generator, of which only the output is known.
    theory: Analysis | None
    #: Whether it is the bare recurrence in the default view, of which the paper speaks.
    is_plain: bool
    is_reference: bool
    entries: dict[BatteryResults, list[Entry]] = field(default_factory=dict)

    @property
    def all_entries(self) -> list[Entry]:
        return [entry for entries in self.entries.values() for entry in entries]

    @property
    def nanoseconds(self) -> float | None:
        """The least that any run measured, since a busy machine only adds to it."""
        speeds = (entry.subject.nanoseconds_per_output for entry in self.all_entries)
        return min(filter(None, speeds), default=None)

    @property
    def is_mixmax(self) -> bool:
        return bool(self.theory and self.theory.matrix)


def _theory(spec: str) -> Analysis | None:
    from mixcrush.analysis import QUICK_SECONDS, analyses

    return analyses([spec], seconds=QUICK_SECONDS)[0]


def _row(label: str, subject: Subject) -> GeneratorRow:
    spec = subject.spec or ""
    # Interleaved streams are another generator than the one that the spec names.
    theory = _theory(spec) if is_builtin(spec) and not subject.options else None
    is_plain = subject.view == "high" and not (theory and (theory.skip or theory.first == 0))
    return GeneratorRow(label, theory, is_plain, spec == REFERENCE)


def generator_rows(batteries: Sequence[BatteryResults]) -> list[GeneratorRow]:
    """MT19937 stands beside MIXMAX generators even if it was not run."""
    rows: dict[str, GeneratorRow] = {}
    for battery in batteries:
        for entry in battery.entries:
            if entry.label not in rows:
                rows[entry.label] = _row(entry.label, entry.subject)
            rows[entry.label].entries.setdefault(battery, []).append(entry)
    if REFERENCE not in rows and any(row.is_mixmax for row in rows.values()):
        rows[REFERENCE] = GeneratorRow(REFERENCE, _theory(REFERENCE), True, True)
    return sorted(rows.values(), key=lambda row: not row.is_reference)
