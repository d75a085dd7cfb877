"""The search for a better MIXMAX: its trade of speed against the shortest relation."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mixcrush.report.content.attachments import attachment, positive
from mixcrush.text import printable


@dataclass(frozen=True)
class Candidate:
    spec: str
    skip: int
    #: For an output, as a multiple of the baseline's in the search's own timing.
    time: float
    #: The shortest lengths in two vectors, and in a window of 48 outputs.
    relation: float
    wider_relation: float
    #: The length of the second shortest in three vectors, where it was sought.
    second_relation: float | None
    log10_period: float
    period_proved: bool
    on_frontier: bool


@dataclass(frozen=True)
class Frontier:
    ranges: str
    rule: str
    tried: int
    points: list[Candidate]
    baseline: Candidate
    winner: Candidate | None

    @property
    def is_clear_gain(self) -> bool:
        """Whether the winner is no worse than the baseline outside the window that chose it."""
        winner, baseline = self.winner, self.baseline
        return bool(
            winner
            and winner.wider_relation >= baseline.wider_relation
            and (winner.second_relation or math.inf) >= (baseline.second_relation or 0)
        )

    @property
    def listed(self) -> list[Candidate]:
        named = self.baseline, self.winner
        return [each for each in self.points if each.on_frontier or each in named]


def _parse(data: Any) -> Frontier:
    records = {record["spec"]: record for record in data["points"]}
    unit = positive(records[data["baseline"]]["nanoseconds_per_output"])
    points = {
        spec: Candidate(
            printable(str(spec)),
            abs(int(record["skip"])),
            positive(record["nanoseconds_per_output"]) / unit,
            positive(record["shortest_relation"]),
            positive(record["relation_in_48_outputs"]),
            positive(second)
            if (second := record.get("second_relation_in_three_vectors"))
            else None,
            positive(record["log10_period"]),
            bool(record["period_proved"]),
            bool(record["on_frontier"]),
        )
        for spec, record in records.items()
    }
    winner = points[data["winner"]] if data["winner"] else None
    texts = printable(str(data["ranges"])), printable(str(data["rule"]))
    tried = int(positive(data["candidates"]))
    return Frontier(*texts, tried, list(points.values()), points[data["baseline"]], winner)


def frontier_in(folders: Iterable[Path]) -> Frontier | None:
    return attachment(folders, "frontier.json", "python reports/frontier.py", _parse)
