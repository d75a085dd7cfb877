"""A run as it stands in its folder, whole or not, with a verdict for each planned statistic."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from harness.runs.chains import Chain, chains_of, result_of
from harness.runs.folder import RunFolder
from harness.runs.plan import Plan, Slot, Subject
from harness.runs.result import Key, Result, key_of
from harness.verdicts.retests import final_verdicts
from harness.verdicts.thresholds import ERROR, MISSING, SUSPECT, worst

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Trial:
    """A planned run of a test, with what has come of it."""

    slot: Slot
    #: The first attempt, then the retests. Only the last can be an error.
    attempts: tuple[Result, ...]
    #: For each statistic: of the first attempt, and after retests. `missing` until there is a
    #: result, and a final `suspect` is one that retests have not decided.
    verdicts: tuple[str, ...]
    final_verdicts: tuple[str, ...]

    @property
    def verdict(self) -> str:
        return worst(self.final_verdicts)

    @property
    def error(self) -> str | None:
        if self.attempts and self.attempts[-1].error:
            return self.attempts[-1].error
        return "TestU01 gives no p-value for these words" if ERROR in self.final_verdicts else None

    @property
    def is_complete(self) -> bool:
        """Whether a resume has nothing to add."""
        if not self.attempts or self.attempts[-1].error:
            return False
        exhausted = len(self.attempts) > self.slot.subject.most_retests
        return exhausted or SUSPECT not in self.final_verdicts

    def p_values(self, index: int) -> list[float | None]:
        """One statistic's, for each attempt."""
        return [attempt.p_values[index] for attempt in self.attempts]


def _trial(plan: Plan, slot: Slot, attempts: list[Result]) -> Trial:
    if not attempts:
        missing = (MISSING,) * len(slot.test.statistics)
        return Trial(slot, (), missing, missing)
    finished = [each.p_values for each in attempts if not each.error] or [attempts[0].p_values]
    finals = final_verdicts(slot.test, finished, plan.thresholds)
    if attempts[-1].error:
        finals = [ERROR if verdict == SUSPECT else verdict for verdict in finals]
    firsts = tuple(map(plan.thresholds.verdict, attempts[0].p_values))
    return Trial(slot, tuple(attempts), firsts, tuple(finals))


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    folder: Path
    plan: Plan
    results: dict[Key, Result]
    #: A sentence for each file that could not be used.
    damaged: list[str]
    machines: dict[str, dict[str, Any]]
    #: The chains of the shard that this process ran; None for a run that was only read.
    part: list[Chain] | None = None

    @classmethod
    def read(cls, folder: RunFolder, part: list[Chain] | None = None) -> Run:
        plan = folder.read_plan()
        return cls(folder.path, plan, *folder.read_results(plan), folder.read_machines(), part)

    def __repr__(self) -> str:
        return f"<{self.plan.title} run in {self.folder}>"

    def _trials(self, chains: Iterable[Chain]) -> Iterator[Trial]:
        for chain in chains:
            attempts: dict[Key, list[Result]] = {key_of(slot, 0): [] for slot in chain.slots}
            for step in chain.walk(self.results):
                if result := result_of(step, self.results):
                    attempts[key_of(step.slot, 0)].append(result)
            for slot in chain.slots:
                yield _trial(self.plan, slot, attempts[key_of(slot, 0)])

    @cached_property
    def trials(self) -> list[Trial]:
        """By subject, test and repetition."""
        return list(self._trials(chains_of(self.plan)))

    @cached_property
    def by_subject(self) -> dict[Subject, list[Trial]]:
        trials: dict[Subject, list[Trial]] = {subject: [] for subject in self.plan.subjects}
        for trial in self.trials:
            trials[trial.slot.subject].append(trial)
        return trials

    @property
    def is_complete(self) -> bool:
        return all(trial.is_complete for trial in self.trials)

    @property
    def exit_status(self) -> int:
        """3 if its own part has an error or lacks a result; else 0, whatever the verdicts."""
        trials = self.trials if self.part is None else self._trials(self.part)
        return 0 if all(trial.is_complete and not trial.error for trial in trials) else 3

    def statistics(self) -> pd.DataFrame:
        """One row a statistic and attempt: the columns of `export --format csv`."""
        from harness.report.frames import statistics_frame

        return statistics_frame(self)

    def summary(self) -> pd.DataFrame:
        """One row a generator and view: the counts of verdicts, the pass rate, the verdict."""
        from harness.report.frames import summary_frame

        return summary_frame(self)


def load(folder: str | os.PathLike[str]) -> Run:
    """Reads a run folder."""
    return Run.read(RunFolder(folder))
