"""Runs levels that double, until a failure, the size, the budget or the end of the data."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from mixcrush.errors import SourceFailed
from mixcrush.runs.execution.ledger import Ledger
from mixcrush.runs.execution.pace import Pace
from mixcrush.runs.execution.rounds import Call, WordsChanged, Workers
from mixcrush.runs.levels import NO_DATA_LEFT, is_rest, level_of, stands_apart
from mixcrush.runs.plan import Plan, Subject
from mixcrush.runs.planning.chains import LevelChain
from mixcrush.runs.planning.levels import Ending, Levels, Outcome
from mixcrush.runs.planning.options import Settings
from mixcrush.runs.trial import Trial
from mixcrush.text import duration_text
from mixcrush.verdicts.thresholds import FAIL
from mixcrush.workers.process import Reply
from mixcrush.workers.resources import usable_cores

#: A run that will take longer than this says so.
SLOW_SECONDS = 30


class _Replanned(Exception):
    """The subject's tests have changed, and its run goes on from this level."""

    def __init__(self, level: int) -> None:
        self.level = level


@dataclass
class _SubjectRun:
    """`plan` is kept in step with the folder's, which grows and shrinks with the run."""

    plan: Plan
    slug: str
    ledger: Ledger
    settings: Settings
    workers: Workers
    #: Whether a failure of this trial is allowed, so that the run goes on past it.
    may_fail: Callable[[Trial], bool]
    deadline: float | None = None
    _has_seen_the_end: bool = False
    _has_warned: bool = False
    #: The words of the current level that the progress has counted.
    _shown: int = 0
    #: The run reads at least so many words, even past a failure.
    _must_reach: int = 0

    @property
    def levels(self) -> Levels:
        return self.workers.levels

    @property
    def subject(self) -> Subject:
        return self.plan.subject(self.slug)

    @property
    def _planned(self) -> int:
        return level_of(self.subject.tests[-1])

    def _change(self, **fields: Any) -> None:
        if any(getattr(self.subject, name) != value for name, value in fields.items()):
            self.plan = self.plan.with_subject(replace(self.subject, **fields))
            self.ledger.folder.write_plan(self.plan)

    def _plan_through(self, last: int) -> None:
        """The tests that it has stay as they are, since the end of a pipe may have shaped them."""
        tests = [test for test in self.subject.tests if level_of(test) <= last]
        if last > self._planned and not any(map(is_rest, tests)):
            longer = self.levels.tests(self.workers.generator, self.subject, last)
            tests += [test for test in longer if level_of(test) > self._planned]
        self._change(tests=tuple(tests))

    def plan_as_asked(self) -> None:
        """A shorter run never hides what a longer one has stored."""
        results = self.ledger.results.items()
        done = {key[1] for key, result in results if key[0] == self.slug and not result.error}
        stored = (test for test in self.subject.tests if test.number in done)
        asked = self.ledger.draft.plan.subject(self.slug).tests[-1]
        self._plan_through(max(map(level_of, [asked, *stored])))

    def run(self) -> None:
        number = self.levels.first_level
        while True:
            try:
                return self._run_from(number)
            except WordsChanged:
                place = self.ledger.forget(self.slug, keep=True)
                self.ledger.progress.say(
                    f"{self.subject.label} no longer gives the numbers that were tested, so it is "
                    f"tested again; the old results are in {place}"
                )
                asked = self.ledger.draft.plan.subject(self.slug)
                self._change(tests=asked.tests, outputs=asked.outputs, ends_early=False)
                number = self.levels.first_level
            except _Replanned as new:
                number = new.level

    def _run_from(self, number: int) -> None:
        last, pace = self.levels.last_level(self.subject, self.settings), Pace()
        words_left = (
            0 if self.deadline else LevelChain.of(self.plan, self.subject).words_from(number)
        )
        self.ledger.progress.grow(words_left)
        outputs_left = words_left * self.levels.outputs_per_word(self.subject)
        self._warn_if_slow(outputs_left * (self.subject.nanoseconds_per_output or 0) / 1e9)
        self._change(unreached=None)
        self._must_reach = 0
        while number <= self._planned:
            # A plan that is one level ahead shows a run that was killed to be incomplete.
            if number == self._planned < last:
                self._plan_through(number + 1)
            start, jobs_done = time.monotonic(), self.ledger.jobs_done
            stream = self._run_level(number)
            if self._ends_with(stream):
                return
            seconds = time.monotonic() - start
            words_left -= stream[0].test.words
            if self.ledger.jobs_done == jobs_done:  # it was all stored
                seconds = sum(t.attempts[0].cpu_seconds or 0 for t in stream) / self.workers.threads
            pace.seconds.append(seconds)
            if self.ledger.jobs_done > jobs_done:
                self._warn_if_slow(pace.seconds_for(words_left / stream[0].test.words))
            number += 1
            is_late = self.deadline and time.monotonic() + pace.next_seconds > self.deadline
            if is_late and number <= self._planned and not self._is_begun(number):
                return self._stop_for_time(number - 1, last)

    def _is_begun(self, number: int) -> bool:
        keys = (key for key in self.ledger.results if key[0] == self.slug)
        planned = {test.number for test in self.subject.tests if level_of(test) >= number}
        return any(key[1] in planned for key in keys)

    def _stop_for_time(self, number: int, last: int) -> None:
        sizes = [1 << last] if self.settings.size else []
        if self.subject.outputs:
            sizes.append(self.levels.size_of(self.subject, self.subject.outputs))
        tests = tuple(test for test in self.subject.tests if level_of(test) <= number)
        self._change(tests=tests, unreached=min(sizes, default=None))

    def _run_level(self, number: int) -> list[Trial]:
        """Makes what the level lacks, and gives its trials that read the stream."""
        chain, results = LevelChain.of(self.plan, self.subject), self.ledger.results
        later = (trial for trial in chain.trials if level_of(trial.test) > number)
        is_needed = any(trial.key() not in results or results[trial.key()].error for trial in later)
        goes_on, self._shown = is_needed or bool(self.deadline), 0
        for attempts in chain.rounds(number, results):
            calls = list(self.workers.calls(chain, attempts, results, goes_on))
            if failure := self.ledger.draft.failures.get(self.subject.generator):
                replies = [(call, Reply(error=failure)) for call in calls]
            else:
                replies = self.workers.replies(calls, self._show, self._later_calls(chain, number))
            # The stream's comes last, since the end of the data may change the plan.
            for call, reply in sorted(replies, key=lambda each: each[0].reads_stream):
                self._record(call, reply)
        stream = [each for each in chain.levels[number] if not stands_apart(each.test)]
        self.ledger.progress.advance(max(stream[0].test.words - self._shown, 0))
        return [chain.with_attempts(trial, results) for trial in stream]

    def _later_calls(self, chain: LevelChain, number: int) -> Iterator[Call]:
        """Small levels leave a core idle, and the tests that stand apart need no earlier result.
        Those past the default level are so long that they would delay an early failure."""
        for later, trials in chain.levels.items():
            if number < later <= self.levels.default_level(self.subject):
                attempts = [(each, 0, 0) for each in trials if stands_apart(each.test)]
                yield from self.workers.calls(chain, attempts, self.ledger.results, False)

    def _show(self, call: Call, words: int) -> None:
        if call.reads_stream and not call.asked.attempt:
            size = self.levels.size_text(self.levels.size_through(self.subject, call.lead.test))
            gain, self._shown = max(words - self._shown, 0), max(words, self._shown)
            self.ledger.progress.advance(gain, f"{self.subject.label} at {size}")

    def _record(self, call: Call, reply: Reply) -> None:
        outcome, machine = reply.value or (Outcome([]), {})
        error = self._at_the_end(call, outcome) if isinstance(outcome, Ending) else reply.error
        if not error:
            new = call.new_results(outcome, machine)
        elif call.stored and {job.test.number for job in call.jobs} <= call.stored.keys():
            raise SourceFailed(f"{self.subject.label} can't be resumed, since {error}")
        else:
            unmade = zip(call.asked.trials, call.jobs, strict=True)
            new = [
                (t, job.result(error=error))
                for t, job in unmade
                if t.test.number not in call.stored
            ]
        for trial, result in new:
            self.ledger.record(trial.key(result.attempt), result, machine)

    def _at_the_end(self, call: Call, ending: Ending) -> str:
        """Plans for data whose length is now known, or else gives the error of the call's jobs."""
        subject, is_retest = self.subject, bool(call.asked.attempt)
        if subject.outputs and is_retest:
            return NO_DATA_LEFT
        if not self._has_seen_the_end and (call.stored or (subject.ends_early and subject.outputs)):
            raise WordsChanged
        if subject.outputs or ending.outputs is None:
            return f"it had {subject.outputs:,} outputs, and its length has changed since"
        ended = replace(subject, outputs=ending.outputs, ends_early=True)
        if shortfall := self.levels.shortfall(ended, self.settings):
            return NO_DATA_LEFT if is_retest else f"the data ends too soon: it {shortfall}"
        self._has_seen_the_end, number = True, level_of(call.lead.test)
        last = self.levels.last_level(ended, self.settings)
        if ending.first_kept:
            whole = number if is_retest else number - 1
            tests = [test for test in subject.tests if level_of(test) <= whole]
            tests += self.levels.rest(ended, whole + 1, ending.first_kept) if whole < last else []
        else:  # all of it is still at hand, so it is tested just as a file would be
            self.ledger.forget(self.slug)
            number = self.levels.first_level
            tests = self.levels.tests(self.workers.generator, ended, last)
        self._change(outputs=ended.outputs, ends_early=True, tests=tuple(tests))
        if ending.first_kept and is_retest:
            return NO_DATA_LEFT
        self.ledger.progress.restart()
        raise _Replanned(number)

    def _ends_with(self, stream: Sequence[Trial]) -> bool:
        if is_rest(stream[0].test) or any(trial.error for trial in stream):
            return True
        if self.settings.keep_going:
            return False
        for trial in (each for each in stream if each.verdict == FAIL and not self.may_fail(each)):
            last = trial.attempts[-1]
            # A retest that fails so plainly has met something new, which a later level can name.
            is_surprise = FAIL not in trial.verdicts and FAIL in map(
                self.plan.thresholds.verdict, last.p_values
            )
            reach = last.position + (last.words or 0) if is_surprise else 1
            self._must_reach = min(self._must_reach or reach, reach)
        first = stream[0].attempts[0]
        return 0 < self._must_reach <= first.position + stream[0].test.words

    def _warn_if_slow(self, seconds: float) -> None:
        if seconds > SLOW_SECONDS and not self._has_warned:
            self._has_warned = True
            size = self.levels.size_through(self.subject, self.subject.tests[-1])
            self.ledger.progress.say(
                f"{self.subject.label}: unless it fails first, {self.levels.size_text(size)} will "
                f"take about {duration_text(seconds)}; --budget SECONDS sets a limit"
            )


def run_in_levels(
    plan: Plan,
    slugs: Sequence[str],
    ledger: Ledger,
    settings: Settings,
    may_fail: Callable[[Trial], bool],
) -> Plan:
    """Gives the plan as it then stands. A budget is shared evenly among the subjects left."""
    assert ledger.draft.levels
    budget, start, runs = settings.budget, time.monotonic(), []
    for slug in slugs:
        generator = ledger.draft.generators[plan.subject(slug).generator]
        threads = settings.jobs or usable_cores()
        workers = Workers(ledger.draft.levels, generator, ledger.timeout, threads)
        runs.append(each := _SubjectRun(plan, slug, ledger, settings, workers, may_fail))
        each.plan_as_asked()
        plan = each.plan
    for done, each in enumerate(runs):
        now = time.monotonic()
        each.plan, each.deadline = (
            plan,
            budget and now + (start + budget - now) / (len(runs) - done),
        )
        with each.workers:
            each.run()
        plan = each.plan
    return plan
