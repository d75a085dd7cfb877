"""Carries out a sweep: level by level, with retests, until a failure, the size or the budget."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from mixcrush.batteries.sweep.levels import FIRST_LEVEL, outputs_per_word, word_width, words_through
from mixcrush.batteries.sweep.tests import (
    bytes_through,
    is_rest,
    is_seeding,
    level_of,
    stretch_of,
    sweep_tests,
)
from mixcrush.errors import BadInput
from mixcrush.progress import Progress
from mixcrush.runs.chains import chains_of, job_for
from mixcrush.runs.folder import RunFolder
from mixcrush.runs.job import Job
from mixcrush.runs.options import Settings
from mixcrush.runs.plan import Plan, Subject
from mixcrush.runs.planning import Draft
from mixcrush.runs.result import Key, Result
from mixcrush.runs.sweep_job import run_sweep_jobs
from mixcrush.runs.sweep_plan import last_level
from mixcrush.runs.trial import Trial
from mixcrush.text import duration_text, size_text
from mixcrush.verdicts.thresholds import FAIL
from mixcrush.workers.process import Reply
from mixcrush.workers.resources import usable_cores
from mixcrush.workers.worker import Worker, wait_for_news

#: Whether a failure of this trial is allowed, so that the sweep goes on past it.
MayFail = Callable[[Trial], bool]
#: A sweep that will take longer than this says so.
SLOW_SECONDS = 30
#: What the tests take for each word, on one core.
TESTS_SECONDS_PER_WORD = 4e-9


@dataclass
class Sweeper:
    """`plan` is kept in step with the folder's, which grows and shrinks with the sweep."""

    draft: Draft
    plan: Plan
    folder: RunFolder
    results: dict[Key, Result]
    settings: Settings
    progress: Progress
    may_fail: MayFail

    def sweep_all(self, slugs: Sequence[str]) -> Plan:
        """A budget is shared evenly among the generators that are left."""
        budget, start = self.settings.budget, time.monotonic()
        for slug in slugs:
            self._plan_through(slug, self._first_planned(slug))
        for done, slug in enumerate(slugs):
            now = time.monotonic()
            deadline = budget and now + (start + budget - now) / (len(slugs) - done)
            with Worker() as self._stream_worker, Worker() as self._seeding_worker:
                self._sweep(slug, deadline)
        return self.plan

    def _subject(self, slug: str) -> Subject:
        return next(each for each in self.plan.subjects if each.slug == slug)

    def _last_stored(self, slug: str) -> int:
        levels = {test.number: level_of(test) for test in self._subject(slug).tests}
        done = (
            key[1] for key, result in self.results.items() if key[0] == slug and not result.error
        )
        return max((levels.get(number, FIRST_LEVEL) for number in done), default=FIRST_LEVEL)

    def _first_planned(self, slug: str) -> int:
        """A shorter sweep never hides what a longer one has stored."""
        asked = next(each for each in self.draft.plan.subjects if each.slug == slug)
        return max(level_of(asked.tests[-1]), self._last_stored(slug))

    def _plan_through(self, slug: str, last: int) -> None:
        old = self._subject(slug)
        if level_of(old.tests[-1]) != last:
            new = replace(old, tests=tuple(sweep_tests(self.draft.generators[old.generator], last)))
            subjects = tuple(new if each is old else each for each in self.plan.subjects)
            self.plan = replace(self.plan, subjects=subjects)
            self.folder.write_plan(self.plan)

    def _sweep(self, slug: str, deadline: float | None) -> None:
        subject = self._subject(slug)
        generator = self.draft.generators[subject.generator]
        planned = level_of(subject.tests[-1])
        last = max(last_level(generator, self.settings), planned) if deadline else planned
        words_left = 0 if deadline else words_through(last, word_width(subject.width))
        self.progress.grow(words_left)
        warned = self._warn_if_slow(subject, words_left, subject.nanoseconds_per_output)
        seconds = 0.0
        for number in range(FIRST_LEVEL, last + 1):
            if number > level_of(self._subject(slug).tests[-1]):
                if deadline and time.monotonic() + 2 * seconds > deadline:
                    return
                self._plan_through(slug, number)
            start, self._has_run, self._data_ended = time.monotonic(), False, False
            if not (trials := self._level(self._subject(slug), number)):
                if self._data_ended:
                    self._plan_through(slug, number - 1)
                return
            failed = [each for each in trials if each.verdict == FAIL and not is_seeding(each.test)]
            is_over = not self.settings.keep_going and not all(map(self.may_fail, failed))
            if (
                is_over
                or is_rest(trials[0].test)
                or any(each.error for each in trials if not is_seeding(each.test))
            ):
                return
            words_left -= trials[0].test.words
            if not self._has_run:  # it was stored, and the stream must first be brought here
                seconds = sum(each.attempts[0].cpu_seconds or 0 for each in trials) / self._threads
                continue
            before, seconds = seconds, time.monotonic() - start
            # Once a level takes about twice as long as the last, the time goes with the words.
            if not warned and 0.5 < 1.5 * before < seconds < 3 * before:
                outputs = trials[0].test.words * outputs_per_word(subject.width)
                nanoseconds = 2e9 * (seconds - before) / outputs
                warned = self._warn_if_slow(subject, words_left, nanoseconds)

    @property
    def _threads(self) -> int:
        return self.settings.jobs or usable_cores()

    def _warn_if_slow(self, subject: Subject, words: int, nanoseconds: float | None) -> bool:
        generating = words * outputs_per_word(subject.width) * (nanoseconds or 0) / 1e9
        seconds = generating + words * TESTS_SECONDS_PER_WORD * (self._threads == 1)
        if is_slow := seconds > SLOW_SECONDS:
            size = size_text(bytes_through(subject.tests[-1]))
            self.progress.say(
                f"{subject.label} is slow: unless it fails first, {size} will take about "
                f"{duration_text(seconds)}. --budget SECONDS sets a limit"
            )
        return is_slow

    def _trials(self, subject: Subject, number: int) -> list[Trial]:
        tests = tuple(test for test in subject.tests if level_of(test) == number)
        (chain,) = chains_of(replace(self.plan, subjects=(replace(subject, tests=tests),)))
        return chain.judged(self.results)

    def _level(self, subject: Subject, number: int) -> list[Trial]:
        """Runs what the level lacks, in rounds of attempts. Nothing if the data ends before it."""
        for attempt in range(subject.most_retests + 1):
            trials = self._trials(subject, number)
            wanted = [trial for trial in trials if _wants(trial, attempt)]
            stream = [trial for trial in wanted if not is_seeding(trial.test)]
            calls = {
                self._stream_worker: self._jobs(stream, attempt, _position(trials, attempt)),
                self._seeding_worker: self._jobs(
                    [t for t in wanted if t not in stream], attempt, 0
                ),
            }
            hints = {trial.test.number: _hint(trial) for trial in stream if attempt}
            self._call({worker: jobs for worker, jobs in calls.items() if jobs}, hints, subject)
            if self._data_ended and not attempt:
                return []
            if not any(len(trial.attempts) > attempt for trial in trials) and not wanted:
                break
        return self._trials(subject, number)

    def _jobs(self, trials: Sequence[Trial], attempt: int, position: int) -> list[Job]:
        return [
            job_for(
                self.plan,
                self.draft.generators[trial.subject.generator],
                trial,
                attempt,
                position,
                self.settings.timeout,
            )
            for trial in trials
        ]

    def _call(
        self,
        calls: dict[Worker, list[Job]],
        hints: dict[int, list[list[list[object]]]],
        subject: Subject,
    ) -> None:
        """The tests of seeding run beside the others, unless there is one core."""
        if failure := self.draft.failures.get(subject.generator):
            for jobs in calls.values():
                self._record(subject, jobs, Reply(error=failure))
            return
        waiting, shown = list(calls), 0
        busy: list[Worker] = []
        while waiting or busy:
            while waiting and len(busy) < self._threads:
                busy.append(worker := waiting.pop(0))
                jobs, self._has_run = calls[worker], True
                worker.submit(run_sweep_jobs, jobs, hints, self._threads, **jobs[0].patience())
            wait_for_news(busy)
            for worker in list(busy):
                job, reply = calls[worker][0], worker.poll()
                if worker is self._stream_worker and not job.attempt:
                    done = (
                        job.test.words
                        if reply
                        else max(worker.heartbeat.words - job.position, shown)
                    )
                    status = f"{subject.label} at {size_text(bytes_through(job.test))}"
                    self.progress.advance(done - shown, status)
                    shown = done
                if reply:
                    busy.remove(worker)
                    self._record(subject, calls[worker], reply)

    def _record(self, subject: Subject, jobs: Sequence[Job], reply: Reply) -> None:
        if reply.bad_input:
            raise BadInput(reply.error)
        first = jobs[0]
        if reply.value:
            results, machine = reply.value
            self.folder.write_machine(machine)
        elif reply.error:
            results = [job.result(error=reply.error) for job in jobs]
        elif first.attempt or self.settings.size or level_of(first.test) == FIRST_LEVEL:
            size = size_text(bytes_through(first.test))
            what = f"a retest at {size}" if first.attempt else size
            results = [job.result(error=f"the data ends too soon for {what}") for job in jobs]
        else:
            self._data_ended, results = True, []
        for result in results:
            key = subject.slug, result.test, 0, result.attempt
            self.folder.write_result(key, result)
            self.results[key] = result


def _wants(trial: Trial, attempt: int) -> bool:
    """A failure gets one retest too, since a cause is named only if fresh words show it again."""
    finished = [each for each in trial.attempts if not each.error]
    if len(finished) != attempt:
        return False
    if not attempt:
        return True
    if is_rest(trial.test):
        return False
    return attempt == 1 if trial.verdict == FAIL else not trial.is_complete


def _position(trials: Sequence[Trial], attempt: int) -> int:
    """A round of retests starts where the round before it ended."""
    stream = [trial for trial in trials if not is_seeding(trial.test)]
    level = stretch_of(stream[0].test)
    before = (each for trial in stream for each in trial.attempts[1:attempt])
    end = level.start + level.words * bool(attempt)
    return max([end, *(each.position + (each.words or 0) for each in before)])


def _hint(trial: Trial) -> list[list[list[object]]]:
    found = trial.attempts[0].found or [None] * len(trial.test.statistics)
    return [each["items"] if each else [] for each in found]
