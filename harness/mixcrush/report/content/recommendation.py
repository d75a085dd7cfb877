"""Which generator to use, as far as the runs on the page can say."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from mixcrush.report.content.generators import GeneratorRow, distinct_recurrences
from mixcrush.verdicts.thresholds import PASS

#: With fewer there is no choice to make.
MIN_SWEPT = 3
#: The matrix that Geant4 uses, with its authors' seeding and with Geant4's.
DEPLOYED = ("mixmax17", "geant4")


def _time(row: GeneratorRow) -> float:
    return row.nanoseconds or math.inf


def _relation(row: GeneratorRow) -> float:
    """A window in which algebra finds none is the best that there is."""
    return (row.mixmax.shortest_relation if row.mixmax else None) or math.inf


def _passed_bigcrush(row: GeneratorRow) -> bool:
    return any(entry.is_decided for entry in row.entries_on("big"))


@dataclass(frozen=True)
class Recommendation:
    """The lattice battery has no say, since only MIXMAX gets tests that are aimed at it."""

    rows: Sequence[GeneratorRow]

    @cached_property
    def _clean(self) -> list[GeneratorRow]:
        """Those whose every run has finished and passed, the fastest first."""
        rows = (row for row in self.rows if {e.verdict for e in row.blind_entries} == {PASS})
        return sorted(rows, key=_time)

    @cached_property
    def size(self) -> int:
        """The most bytes that any of those passed."""
        return max((row.bytes_passed for row in self._clean), default=0)

    @cached_property
    def _farthest(self) -> list[GeneratorRow]:
        return [row for row in self._clean if row.bytes_passed == self.size > 0]

    @property
    def needs_bigcrush(self) -> bool:
        return any(map(_passed_bigcrush, self._farthest))

    @cached_property
    def best(self) -> list[GeneratorRow]:
        """Those with the most evidence for them and none against, the fastest first."""
        return [row for row in self._farthest if _passed_bigcrush(row) or not self.needs_bigcrush]

    @property
    def less_tested(self) -> list[GeneratorRow]:
        return [row for row in self._clean if row not in self.best]

    @property
    def failed(self) -> list[GeneratorRow]:
        return [row for row in self.rows if row.has_failed]

    @property
    def unfinished(self) -> list[GeneratorRow]:
        return [row for row in self.rows if not row.has_failed and row not in self._clean]

    @property
    def mixmax(self) -> list[GeneratorRow]:
        """The best MIXMAX generators: the one in use, and then by the longest relation.

        A longer relation in one window is no reason to leave a generator that passes every test.
        """
        rows = (row for row in self.best if row.mixmax)
        places = {label: place for place, label in enumerate(DEPLOYED)}
        return sorted(rows, key=lambda row: (places.get(row.label, len(places)), -_relation(row)))

    @property
    def others(self) -> list[GeneratorRow]:
        return [row for row in self.best if not row.mixmax]

    @property
    def picks(self) -> list[GeneratorRow]:
        """One of each kind. Without speeds, nothing sets one of the others above the rest."""
        others = self.others[:1] if self.is_timed or len(self.others) == 1 else []
        return sorted(others + self.mixmax[:1], key=_time)

    @property
    def is_timed(self) -> bool:
        return all(row.nanoseconds for row in self.best)

    @property
    def ranked(self) -> list[GeneratorRow]:
        """The picks first, and the earliest failures last."""
        failed = sorted(self.failed, key=lambda row: -row.bytes_passed)
        groups = self.picks, self.best, self.less_tested, self.unfinished, failed
        return list(dict.fromkeys(row for group in groups for row in group))

    @property
    def papers(self) -> list[GeneratorRow]:
        return [row for row in distinct_recurrences(self.rows) if row.is_papers]

    @property
    def deployed(self) -> list[GeneratorRow]:
        return [row for row in self.rows if row.label in DEPLOYED]


def recommendation_of(rows: Sequence[GeneratorRow]) -> Recommendation | None:
    """Files are data, and no generators that someone could choose."""
    rows = [row for row in rows if any(not entry.subject.is_data for entry in row.blind_entries)]
    if sum(bool(row.sweep) for row in rows) < MIN_SWEPT:
        return None
    return Recommendation(rows)
