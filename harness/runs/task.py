"""A chain in progress: it offers the next job, and stores each reply as a result."""

import math
from dataclasses import dataclass

from harness.errors import BadInput
from harness.progress import Progress
from harness.runs.chains import Chain, Step, result_of
from harness.runs.folder import RunFolder
from harness.runs.job import Job, Outcome
from harness.runs.options import INDEPENDENT
from harness.runs.planning import Draft
from harness.runs.result import Key, Result, key_of
from harness.runs.worker_process import Reply

#: Progress within a job is told by its words, which most tests read well before they end.
MOST_CREDIT_IN_ADVANCE = 0.9


@dataclass
class Ledger:
    """What the tasks of one run share."""

    draft: Draft
    folder: RunFolder
    results: dict[Key, Result]
    progress: Progress
    timeout: float | None
    jobs_done: int = 0
    jobs_planned: int = 0

    def status(self) -> str:
        return f"{self.jobs_done} of {self.jobs_planned} jobs"


class Task:
    def __init__(self, chain: Chain, ledger: Ledger) -> None:
        self.chain, self._ledger = chain, ledger
        self._steps = chain.walk(ledger.results)
        self._undone = {key_of(slot, 0): slot for slot in chain.slots}
        for key in list(self._undone):
            if key in ledger.results and not ledger.results[key].error:
                del self._undone[key]
        ledger.jobs_planned += len(self._undone)
        ledger.progress.grow(sum(map(chain.slot_seconds, self._undone.values())))
        self._words_undone = sum(slot.test.words for slot in self._undone.values())
        #: None once the chain has ended.
        self.job: Job | None = None
        self._advance()

    def _advance(self) -> None:
        self.job, self._credit = None, 0.0
        for step in self._steps:
            result = result_of(step, self._ledger.results)
            if result and not result.error:
                continue
            if self._undone.pop(key_of(step.slot, step.attempt), None):
                self._words_undone -= step.slot.test.words
            else:
                self._ledger.jobs_planned += 1
                self._ledger.progress.grow(self.chain.slot_seconds(step.slot))
            self._step, self.job = step, self._job(step)
            return

    def _job(self, step: Step) -> Job:
        plan, (subject, test, repetition) = self.chain.plan, step.slot
        spawn_key = (plan.battery_key, test.number, repetition, step.attempt)
        return Job(
            self._ledger.draft.generators[subject.generator],
            subject.view,
            test,
            self.chain.engine(step.slot),
            plan.seed,
            spawn_key if subject.streams == INDEPENDENT else None,
            step.position,
            self._ledger.timeout,
            self._words_undone,
        )

    def show_progress(self, words_produced: int) -> None:
        share = (words_produced - self._step.position) / max(self._step.slot.test.words, 1)
        self._give_credit(MOST_CREDIT_IN_ADVANCE * min(share, 1))

    def _give_credit(self, share: float) -> None:
        gain, self._credit = max(share - self._credit, 0), max(share, self._credit)
        seconds = gain * self.chain.slot_seconds(self._step.slot)
        self._ledger.progress.advance(seconds, self._ledger.status())

    def record(self, reply: Reply) -> None:
        """Stores the reply to `job`, and moves on to the next one."""
        if reply.bad_input:
            raise BadInput(reply.error)
        key, result = key_of(self._step.slot, self._step.attempt), self._result(reply)
        self._ledger.folder.write_result(key, result)
        self._ledger.results[key] = result
        self._ledger.jobs_done += 1
        self._give_credit(1)
        self._advance()

    def _result(self, reply: Reply) -> Result:
        (subject, test, repetition), attempt, position = self._step
        outcome: Outcome | None = reply.value
        p_values = outcome.p_values if outcome else [math.nan] * len(test.statistics)
        return Result(
            generator=subject.generator,
            view=subject.view,
            test=test.number,
            repetition=repetition,
            attempt=attempt,
            family=test.family,
            parameters=test.parameters,
            statistics=list(test.statistics),
            p_values=[p_value if math.isfinite(p_value) else None for p_value in p_values],
            error=reply.error,
            position=position,
            words=outcome.words if outcome else None,
            cpu_seconds=round(outcome.cpu_seconds, 4) if outcome else None,
            engine=self.chain.engine(self._step.slot),
            machine=self._ledger.folder.write_machine(outcome.machine) if outcome else None,
            subject_id=self.chain.plan.subject_ids[subject.slug],
        )
