"""Does a MIXMAX generator pass where its entropy is above about 50, as the paper says?"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import ClassVar

from mixcrush.report.content.entries import Entry
from mixcrush.report.content.generators import GeneratorRow, distinct_recurrences
from mixcrush.verdicts.thresholds import FAIL

#: The batteries that the claim is about, the hardest first.
CRUSHES = ("big", "crush", "small")


@dataclass(frozen=True)
class Witness:
    row: GeneratorRow
    entry: Entry
    entropy: float
    has_multiplier: bool

    @property
    def failed(self) -> bool:
        return self.entry.verdict == FAIL


@dataclass(frozen=True)
class Threshold:
    LEVEL: ClassVar[int] = 50
    #: By entropy.
    witnesses: list[Witness]

    @property
    def below(self) -> list[Witness]:
        return [each for each in self.witnesses if each.entropy <= self.LEVEL]

    @property
    def above(self) -> list[Witness]:
        return [each for each in self.witnesses if each.entropy > self.LEVEL]

    @property
    def above_failed(self) -> list[Witness]:
        return [each for each in self.above if each.failed]

    @property
    def above_swept(self) -> list[GeneratorRow]:
        """Those above it whose stream the sweep has judged, by entropy."""
        rows = (each.row for each in self.above)
        return [row for row in rows if row.sweep and (row.sweep.failed or row.sweep.passed)]


def _witness(row: GeneratorRow) -> Witness | None:
    """Its hardest battery that failed it, or else the hardest that it passed whole."""
    theory = row.mixmax
    if not (row.is_plain and theory and theory.entropy):
        return None
    entries = row.entries_on(*CRUSHES)
    decided = [entry for entry in entries if entry.subject.view == "high" and entry.is_decided]
    if not decided:
        return None
    entry = min(decided, key=lambda each: (each.verdict != FAIL, CRUSHES.index(each.plan.battery)))
    return Witness(row, entry, theory.entropy, theory.m != 1)


def threshold_of(rows: Iterable[GeneratorRow]) -> Threshold | None:
    """None for a few generators, or for nothing but passes above it: they don't test it."""
    witnesses = sorted(
        filter(None, map(_witness, distinct_recurrences(rows))), key=lambda each: each.entropy
    )
    found = Threshold(witnesses)
    return found if len(witnesses) >= 3 and (found.below or found.above_failed) else None
