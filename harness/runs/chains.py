"""A chain is work that must go in order: a test and its retests, or a whole sequential stream."""

import heapq
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from harness.runs.engines import choose_engine, expected_bytes, expected_seconds
from harness.runs.options import RESTARTED, SEQUENTIAL
from harness.runs.plan import Plan, Slot
from harness.runs.result import Key, Result, key_of
from harness.verdicts.retests import final_verdicts
from harness.verdicts.thresholds import SUSPECT


class Step(NamedTuple):
    slot: Slot
    attempt: int
    #: The words of the stream that go before it.
    position: int


@dataclass(frozen=True, eq=False)
class Chain:
    plan: Plan
    slots: tuple[Slot, ...]

    def engine(self, slot: Slot) -> str:
        return choose_engine(self.plan.engine, slot.test, slot.subject.view)

    def slot_seconds(self, slot: Slot) -> float:
        return expected_seconds(slot.test, self.engine(slot))

    @cached_property
    def seconds(self) -> float:
        return sum(map(self.slot_seconds, self.slots))

    @cached_property
    def bytes(self) -> float:
        return max(expected_bytes(slot.test, self.engine(slot)) for slot in self.slots)

    def walk(self, results: Mapping[Key, Result]) -> Iterator[Step]:
        """The steps in order. Each depends on the result of the one before, as it then stands in
        `results`; the walk ends where that is absent or an error."""
        subject, position, open_slots = self.slots[0].subject, 0, self.slots
        for attempt in range(subject.most_retests + 1):
            for slot in open_slots:
                if subject.streams == RESTARTED:
                    position = (attempt * self.plan.repeat + slot.repetition) * slot.test.words
                step = Step(slot, attempt, position)
                yield step
                result = result_of(step, results)
                if not result or result.error:
                    return
                if subject.streams == SEQUENTIAL:
                    position += result.words or 0
            open_slots = tuple(slot for slot in open_slots if self._is_open(slot, attempt, results))

    def _is_open(self, slot: Slot, attempt: int, results: Mapping[Key, Result]) -> bool:
        attempts = [results[key_of(slot, each)].p_values for each in range(attempt + 1)]
        return SUSPECT in final_verdicts(slot.test, attempts, self.plan.thresholds)


def result_of(step: Step, results: Mapping[Key, Result]) -> Result | None:
    result = results.get(key_of(step.slot, step.attempt))
    return result if result and result.position == step.position else None


def chains_of(plan: Plan) -> list[Chain]:
    chains = []
    for subject in plan.subjects:
        slots = tuple(plan.slots(subject))
        groups = [slots] if subject.streams == SEQUENTIAL else [(slot,) for slot in slots]
        chains += [Chain(plan, group) for group in groups]
    return chains


def longest_first(chains: list[Chain]) -> list[Chain]:
    return sorted(chains, key=lambda chain: (-chain.seconds, key_of(chain.slots[0], 0)))


def shard_of(chains: list[Chain], index: int, count: int) -> list[Chain]:
    """Part `index` of `count`, from 1: each chain, longest first, joins the lightest part."""
    loads, chosen = [(0.0, part) for part in range(1, count + 1)], []
    for chain in longest_first(chains):
        load, part = loads[0]
        heapq.heapreplace(loads, (load + chain.seconds, part))
        if part == index:
            chosen.append(chain)
    return chosen
