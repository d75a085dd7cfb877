"""Which number of a MIXMAX generator predicts how it fares in tests?

A pass only bounds a generator's quality from below, so the measure is the concordance of survival
analysis (Harrell's C): of the pairs that the tests tell apart, the share that a number puts in the
same order. A tie counts as half.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import permutations
from operator import attrgetter

from mixcrush.report.content.generators import GeneratorRow, distinct_recurrences
from mixcrush.report.content.threshold import CRUSHES
from mixcrush.verdicts.thresholds import FAIL

MIN_PAIRS = 10
#: Shares that differ by less than this do not put one predictor above another.
MIN_LEAD = 0.05
Predictor = Callable[[GeneratorRow], float | None]
PREDICTORS: dict[str, Predictor] = {
    "entropy of a step": attrgetter("mixmax.entropy"),
    "entropy of an output": attrgetter("mixmax.entropy_per_output"),
    "length of the shortest relation": attrgetter("mixmax.shortest_relation"),
}


@dataclass(frozen=True)
class Span:
    """On some scale of difficulty: the most that a generator passed, and the least it failed."""

    passed: float = -math.inf
    failed: float = math.inf


def sweep_span(row: GeneratorRow) -> Span:
    return Span(row.bytes_passed, row.sweep.failed or math.inf) if row.sweep else Span()


def crush_span(row: GeneratorRow) -> Span:
    entries = (entry for entry in row.entries_on(*CRUSHES) if entry.subject.view == "high")
    ranks = [(-CRUSHES.index(e.plan.battery), e.verdict == FAIL) for e in entries if e.is_decided]
    failed = min((rank for rank, has_failed in ranks if has_failed), default=math.inf)
    passed = (rank for rank, _ in ranks if rank < failed)
    return Span(max(passed, default=-math.inf), failed)


@dataclass(frozen=True)
class Prediction:
    #: The tests that judge, as a noun phrase.
    judge: str
    pairs: int
    #: By predictor.
    shares: dict[str, float]

    @property
    def leaders(self) -> list[str]:
        most = max(self.shares.values())
        return [name for name, share in self.shares.items() if share > most - MIN_LEAD]


def _concordance(pairs: Sequence[tuple[GeneratorRow, ...]], predictor: Predictor) -> float:
    # Values that differ only by rounding, as for all m = 1 at a large N, are a tie.
    values = [[float(f"{predictor(row) or math.inf:.3g}") for row in pair] for pair in pairs]
    return sum((worse < better) + (worse == better) / 2 for worse, better in values) / len(pairs)


def _prediction(
    judge: str, rows: Sequence[GeneratorRow], span: Callable[[GeneratorRow], Span]
) -> Prediction | None:
    spans = {row: span(row) for row in rows}
    pairs = [(a, b) for a, b in permutations(rows, 2) if spans[a].failed <= spans[b].passed]
    if len(pairs) < MIN_PAIRS:
        return None
    shares = {name: _concordance(pairs, each) for name, each in PREDICTORS.items()}
    return Prediction(judge, len(pairs), shares)


def predictions_of(rows: Sequence[GeneratorRow]) -> list[Prediction]:
    """By the sweep and by the Crush batteries, where they tell enough generators apart."""
    mixmax = [row for row in distinct_recurrences(rows) if row.mixmax and row.mixmax.entropy]
    judges = {"the sweep": sweep_span, "the Crush batteries": crush_span}
    return list(filter(None, (_prediction(name, mixmax, each) for name, each in judges.items())))
