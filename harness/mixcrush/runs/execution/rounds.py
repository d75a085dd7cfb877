"""Sends the rounds of one subject's levels to its workers, and checks what is stored as it goes."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

from mixcrush.errors import BadInput
from mixcrush.generators.base import Generator
from mixcrush.runs.execution.confirming import may_change, witnesses
from mixcrush.runs.execution.job import Job, job_for
from mixcrush.runs.levels import level_of, stands_apart
from mixcrush.runs.plan import Plan, Subject
from mixcrush.runs.planning.chains import Attempt, LevelChain, Results
from mixcrush.runs.planning.levels import Ending, Levels, Outcome, Round
from mixcrush.runs.result import Result
from mixcrush.runs.storage.machine import Machine, describe_machine, machine_name
from mixcrush.runs.trial import Trial
from mixcrush.verdicts.thresholds import FAIL, Thresholds
from mixcrush.workers.process import Reply
from mixcrush.workers.worker import Worker, wait_for_news

#: Release 0.2 stored no digests. Two tests of a level up to this one are repeated in their place.
MAX_WITNESS_LEVEL = 28


class WordsChanged(Exception):
    """The generator no longer gives the words that the stored results are about."""


@dataclass(frozen=True)
class Call:
    """One worker's share of a round."""

    asked: Round
    #: One for each of the round's trials, and one that stands for the whole call.
    jobs: list[Job]
    lead: Job
    #: The stored first attempts of its tests, which must still hold.
    stored: Mapping[int, Result]
    thresholds: Thresholds

    @property
    def reads_stream(self) -> bool:
        return not stands_apart(self.lead.test)

    @property
    def key(self) -> object:
        return self.lead.test.number, self.asked.attempt, *(job.test.number for job in self.jobs)

    def _confirms(self, again: Result, stored: Result) -> bool:
        if self.reads_stream:
            return replace(again, digest=None).agrees_with(stored)
        # Streams that are derived with fresh entropy differ each time, and may be sound.
        now, then = (list(map(self.thresholds.verdict, each.p_values)) for each in (again, stored))
        return all(new == old or FAIL not in (new, old) for new, old in zip(now, then, strict=True))

    def new_results(self, outcome: Outcome, machine: Machine) -> list[tuple[Trial, Result]]:
        if len({outcome.digest, *(each.digest for each in self.stored.values())} - {None}) > 1:
            raise WordsChanged
        new = []
        for trial, job, measured in zip(
            self.asked.trials, self.jobs, outcome.measured, strict=True
        ):
            about = {"digest": outcome.digest, "machine": machine_name(machine)}
            result = job.result(**measured._asdict(), **about)
            if result.test not in self.stored:
                new.append((trial, result))
            elif not self._confirms(result, self.stored[result.test]):
                raise WordsChanged
        return new


def _run(levels: Levels, asked: Round, lead: Job) -> tuple[Outcome | Ending, Machine]:
    return levels.run(asked), describe_machine(lead.engine)


class Workers:
    """The stream stays open in one worker, and the tests that stand apart run in another."""

    def __init__(
        self, levels: Levels, generator: Generator, timeout: float | None, threads: int = 1
    ) -> None:
        self.levels, self.generator, self.timeout, self.threads = (
            levels,
            generator,
            timeout,
            threads,
        )
        self._stream, self._apart = Worker(), Worker()
        self._busy: dict[Worker, Call] = {}
        #: By key, until they are asked for.
        self._replies: dict[object, Reply] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._stream.close()
        self._apart.close()

    def calls(
        self, chain: LevelChain, attempts: Sequence[Attempt], results: Results, goes_on: bool
    ) -> Iterator[Call]:
        """They make those of a round's attempts that have no result.

        Stored first attempts are confirmed too: the stream's by its digest, and those that stand
        apart by making them again.
        """
        is_checked = may_change(self.generator)
        for apart in (False, True):
            if not (own := [each for each in attempts if stands_apart(each[0].test) == apart]):
                continue
            planned, attempt, position = own[0]
            trials = [trial for trial, _, _ in own]
            done = [
                chain.with_attempts(each[0], results, 1)
                for each in own
                if chain.finished(each, results)
            ]
            stored = {} if attempt else {t.test.number: t.attempts[0] for t in done}
            repeated: Sequence[Trial] = ()
            if stored and is_checked:
                repeated = done if apart else self._witnesses(done)
            finished = {t.test.number for t in done} - {t.test.number for t in repeated}
            wanted = [each for each in trials if each.test.number not in finished]
            if not wanted and (apart or attempt or not (is_checked or goes_on)):
                continue
            tests = tuple(
                t.test
                for t in chain.levels[level_of(planned.test)]
                if stands_apart(t.test) == apart
            )
            subject = replace(chain.subject, tests=tests)
            lead, *jobs = (
                job_for(chain.plan, self.generator, each, attempt, position, self.timeout)
                for each in (planned, *wanted)
            )
            earlier = [
                replace(chain.with_attempts(t, results, attempt), subject=subject) for t in wanted
            ]
            asked = Round(
                subject=subject,
                generator=self.generator,
                source=lead.source,
                seed=lead.seed,
                attempt=attempt,
                position=position,
                trials=earlier,
                goes_on=goes_on,
                threads=self.threads,
                wants_digest=is_checked,
            )
            yield Call(asked, jobs, lead, stored, chain.plan.thresholds)

    def _witnesses(self, done: Sequence[Trial]) -> Sequence[Trial]:
        has_digest = any(trial.attempts[0].digest for trial in done)
        return () if has_digest or level_of(done[0].test) > MAX_WITNESS_LEVEL else witnesses(done)

    def _start(self, wanted: Sequence[Call], later: Iterator[Call]) -> None:
        for call in wanted:
            worker = self._stream if call.reads_stream else self._apart
            if worker in self._busy and self._busy[worker].key != call.key:
                del self._busy[worker]
                worker.close()  # a retest does not wait for a level that may never come
            if worker not in self._busy and len(self._busy) < self.threads:
                self._submit(worker, call)
        unmade = (each for each in later if each.key not in self._replies)
        is_free = self._apart not in self._busy and len(self._busy) < self.threads
        if is_free and (early := next(unmade, None)):
            self._submit(self._apart, early)

    def _submit(self, worker: Worker, call: Call) -> None:
        worker.submit(_run, self.levels, call.asked, call.lead, **call.lead.patience())
        self._busy[worker] = call

    def replies(
        self,
        calls: Sequence[Call],
        show: Callable[[Call, int], None] = lambda call, words: None,
        later: Iterable[Call] = (),
    ) -> list[tuple[Call, Reply]]:
        """The calls run side by side, unless there is one core. `show` is told the words read.

        A core that is free begins the `later` calls, which stand apart. They go on between rounds.
        """
        later = iter(later)
        while True:
            made = [(each, self._replies[each.key]) for each in calls if each.key in self._replies]
            if refusal := next((reply.error for _, reply in made if reply.bad_input), None):
                raise BadInput(refusal)
            if len(made) == len(calls):
                return [(call, self._replies.pop(call.key)) for call in calls]
            self._start([each for each in calls if each.key not in self._replies], later)
            wait_for_news(list(self._busy))
            for worker, call in list(self._busy.items()):
                if reply := worker.poll():
                    self._replies[self._busy.pop(worker).key] = reply
                else:
                    show(call, worker.heartbeat.words - call.asked.position)


def confirmed_through(
    plan: Plan, subject: Subject, results: Results, workers: Workers, is_late: Callable[[int], bool]
) -> int | None:
    """Makes no new result. Gives the last level that was compared, if `is_late` cut that short."""
    chain = LevelChain.of(plan, subject)
    for number in chain.levels if may_change(workers.generator) else ():
        first = next(chain.rounds(number, results))
        if not (done := [each for each in first if chain.finished(each, results)]):
            return None
        if is_late(number):
            return number - 1
        for call, reply in workers.replies(list(workers.calls(chain, done, results, False))):
            outcome, machine = reply.value_or_raise()
            if isinstance(outcome, Ending):
                raise WordsChanged
            call.new_results(outcome, machine)
    return None
