"""The rows of the comparison: each generator once, with its theory and its results."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from mixcrush.generators.builtin.mixmax import Mixmax
from mixcrush.generators.builtin.table import builtin
from mixcrush.generators.specs import is_builtin
from mixcrush.report.content.batteries import BatteryResults
from mixcrush.report.content.entries import Entry
from mixcrush.report.content.speeds import Speeds
from mixcrush.runs.plan import Subject
from mixcrush.text import printable

if TYPE_CHECKING:
    from mixcrush.analysis import Analysis
    from mixcrush.generators.base import Theory

REFERENCE = "mt19937"


@dataclass(eq=False)
class GeneratorRow:
    label: str
    #: These three are None for a user's generator, of which only the output is known.
    theory: Analysis | Theory | None = None
    state_bits: int | None = None
    #: The same as `theory`, for a MIXMAX generator.
    mixmax: Analysis | None = None
    #: The length of the shortest relation that a random matrix of its size would have.
    generic_relation: float | None = None
    nanoseconds: float | None = None
    #: In every view.
    entries: dict[BatteryResults, list[Entry]] = field(default_factory=dict)

    @property
    def is_reference(self) -> bool:
        return self.label == REFERENCE

    @property
    def is_plain(self) -> bool:
        """Whether it is a bare MIXMAX recurrence, of which the paper speaks."""
        return bool(self.mixmax and not self.mixmax.skip and self.mixmax.first != 0)

    @property
    def is_papers(self) -> bool:
        return bool(self.is_plain and self.mixmax and self.mixmax.printed_entropy)

    @property
    def all_entries(self) -> list[Entry]:
        return [entry for entries in self.entries.values() for entry in entries]

    def entries_on(self, *batteries: str) -> list[Entry]:
        return [entry for entry in self.all_entries if entry.plan.battery in batteries]


def _builtin_row(label: str, spec: str) -> GeneratorRow:
    generator = builtin(spec)
    if not isinstance(generator, Mixmax):
        return GeneratorRow(label, generator.theory(), generator.state_bits)
    # This imports FLINT, which only MIXMAX needs.
    from mixcrush.analysis import QUICK_SECONDS, analyses
    from mixcrush.analysis.relations import checked_lattice

    (analysis,) = analyses([spec], seconds=QUICK_SECONDS)
    generic = checked_lattice(generator).generic_length
    return GeneratorRow(label, analysis, analysis.state_bits, analysis, generic)


def _row(subject: Subject) -> GeneratorRow:
    label, spec = printable(subject.generator), subject.spec or ""
    # Interleaved streams are another generator than the one that the spec names.
    is_known = is_builtin(spec) and not subject.options
    return _builtin_row(label, spec) if is_known else GeneratorRow(label)


def generator_rows(batteries: Sequence[BatteryResults], speeds: Speeds) -> dict[str, GeneratorRow]:
    """By the generator's name. MT19937 stands beside MIXMAX generators even if it was not run."""
    rows: dict[str, GeneratorRow] = {}
    for battery in batteries:
        for entry in battery.entries:
            if (name := entry.subject.generator) not in rows:
                rows[name] = _row(entry.subject)
            rows[name].entries.setdefault(battery, []).append(entry)
    if REFERENCE not in rows and any(row.mixmax for row in rows.values()):
        rows[REFERENCE] = _builtin_row(REFERENCE, REFERENCE)
    for name, row in rows.items():
        row.nanoseconds = speeds.nanoseconds.get(name)
    return dict(sorted(rows.items(), key=lambda item: not item[1].is_reference))
