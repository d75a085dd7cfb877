"""The inside of a pass: a worker forks a feeder and a process for each job, around one window.

Forks keep TestU01's global state apart, and a crash ends one job. The worker itself only watches.
"""

import gc
import os
import resource
import selectors
import sys
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from importlib import import_module
from typing import Any

from mixcrush.batteries.battery import Engine
from mixcrush.errors import MixcrushError
from mixcrush.generators.streams.views import words_per_output
from mixcrush.generators.streams.window import FEEDER, SeatedStream, Window
from mixcrush.kernels.engines import expected_bytes, usual_bytes
from mixcrush.runs.execution.job import REPLAY_SECONDS_PER_WORD, Job
from mixcrush.runs.storage.machine import describe_machine
from mixcrush.workers.child import Child
from mixcrush.workers.process import Reply
from mixcrush.workers.resources import private_bytes
from mixcrush.workers.stopwatch import Stopwatch

#: A seat has a log, a pipe for its reply, and both ends of a pipe that wakes it.
FILES_PER_SEAT, OTHER_FILES = 4, 64
#: A test can touch only some hundred megabytes in this time.
SECONDS_BETWEEN_CHECKS = 0.1
SECONDS_BETWEEN_NEWS = 0.5


@dataclass
class News:
    """Each is by seat. The first job has seat 1."""

    replies: dict[int, Reply] = field(default_factory=dict)
    #: The jobs that were stopped because they took more memory than usual, and it ran short.
    evicted: list[int] = field(default_factory=list)
    positions: dict[int, int] = field(default_factory=dict)


@dataclass
class _Seated:
    """A test, or the feeder with the first job."""

    job: Job
    child: Child
    patience: float
    usual_bytes: float = 0
    most_bytes: float = 0
    progress: int = 0
    since_progress: Stopwatch = field(default_factory=Stopwatch)


@dataclass(frozen=True)
class _Starved:
    """A test's answer when the source has ended. Only the feeder knows why."""

    needed: int


def _feed(window: Window, job: Job, child: Child) -> str | None:
    # Otherwise a generator that reads NumPy's global state would be alike in every pass.
    if "numpy.random" in sys.modules:
        sys.modules["numpy.random"].seed()
    with job.source() as source:
        child.relay(source.failure)
        if start := window.progress(FEEDER):
            source.discard(start)
        window.feed(source)
        return source.failure()


def _test(seat: Any, job: Job, child: Child) -> Any:
    def fail(out_of_data: bool, needed: int) -> Any:
        child.leave(Reply(_Starved(needed)) if out_of_data else Reply(error=job.endless(needed)))

    stream = SeatedStream(seat, job.view, job.position, fail)
    measured = job.run_on(stream)
    stream.finish()
    return measured


def _load_for_all(jobs: Sequence[Job]) -> None:
    """What is loaded before the forks costs time and memory only once."""
    with suppress(MixcrushError):  # each job that needs it will say so
        for engine in {job.engine for job in jobs}:
            describe_machine(engine)
            if engine == Engine.TESTU01:
                import_module("mixcrush.batteries.testu01.stock").library()
    for job in jobs:
        expected_bytes(job.test, job.engine)
    gc.freeze()
    files, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    if 0 <= files < (wanted := FILES_PER_SEAT * len(jobs) + OTHER_FILES):
        resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, most))


class _Pass:
    def __init__(self, jobs: Sequence[Job], window_bytes: float, spare_bytes: float) -> None:
        _load_for_all(jobs)
        first = min(jobs, key=lambda job: job.position // words_per_output(job.view))
        start = first.position // words_per_output(first.view)
        self.window = Window(len(jobs), {job.view for job in jobs}, start, window_bytes)
        self._jobs_stay, self._spare_bytes = first.stays_in_pass, spare_bytes
        self._seated: dict[int, _Seated] = {}
        self._selector = selectors.PollSelector()  # unlike epoll, it is not shared with the forks
        self._end_of_source = Reply()
        patience = first.patience()["source_patience"] + start * REPLAY_SECONDS_PER_WORD
        feeder = Child(partial(_feed, self.window, first))
        self._watch(FEEDER, _Seated(first, feeder, patience, progress=start))
        for index, job in enumerate(jobs, 1):
            self.seat(index, job)

    def _watch(self, index: int, seated: _Seated) -> None:
        self._seated[index] = seated
        self._selector.register(seated.child.connection, selectors.EVENT_READ, index)

    def seat(self, index: int, job: Job) -> None:
        seat = self.window.seat(index, job.view, job.position, job.test.words)
        child, patience = Child(partial(_test, seat, job)), job.patience()["test_patience"]
        sizes = usual_bytes(job.test, job.engine), expected_bytes(job.test, job.engine)
        self._watch(index, _Seated(job, child, patience, *sizes))

    def _stop(self, index: int) -> _Seated:
        seated = self._seated.pop(index)
        self._selector.unregister(seated.child.connection)
        seated.child.close()
        return seated

    def _end(self, index: int, reply: Reply, news: News) -> None:
        job = self._stop(index).job
        if index == FEEDER:
            self._end_of_source = reply
        elif not isinstance(starved := reply.value, _Starved):
            news.replies[index] = reply
        elif self._end_of_source.error:
            news.replies[index] = self._end_of_source
        else:
            words = self.window.progress(FEEDER) * words_per_output(job.view)
            reason = self._end_of_source.value or job.ran_out(words, starved.needed)
            news.replies[index] = Reply(error=reason)
        has_finished = index != FEEDER and isinstance(reply.value, tuple)
        if not (has_finished and self._jobs_stay):
            self.window.vacate(index, was_killed=bool(reply.error))

    def _end_those_that_stand_still(self, news: News) -> None:
        for index, seated in list(self._seated.items()):
            progress = self.window.progress(index)
            if progress != seated.progress or not self.window.has_turn(index):
                if index == FEEDER and progress != seated.progress:  # it has reached its start
                    seated.patience = seated.job.patience()["source_patience"]
                seated.progress, seated.since_progress = progress, Stopwatch()
            elif seated.since_progress.seconds() > seated.patience + SECONDS_BETWEEN_CHECKS:
                reply = seated.child.poll()
                self._end(
                    index, reply or seated.child.stood_still(index == FEEDER, seated.patience), news
                )

    def _evict_if_memory_is_short(self, news: News) -> None:
        """The pass was filled for a good generator. A bad one can make some tests take more."""
        elastic = {
            index: each
            for index, each in self._seated.items()
            if each.most_bytes > each.usual_bytes and not each.job.takes_most_memory
        }
        most = sum(each.most_bytes - each.usual_bytes for each in elastic.values())
        if most <= self._spare_bytes:
            return
        inherited = private_bytes(os.getpid())
        excess = {
            index: private_bytes(each.child.pid) - inherited - each.usual_bytes
            for index, each in elastic.items()
        }
        while excess and sum(excess.values()) > self._spare_bytes and len(self._seated) > 2:
            del excess[index := max(excess, key=excess.__getitem__)]
            self._spare_bytes += self._stop(index).usual_bytes
            self.window.vacate(index, was_killed=True)
            news.evicted.append(index)

    def await_news(self) -> News:
        news, deadline = News(), time.monotonic() + SECONDS_BETWEEN_NEWS
        while not (news.replies or news.evicted) and time.monotonic() < deadline:
            for ready, _ in self._selector.select(SECONDS_BETWEEN_CHECKS):
                seated = self._seated[ready.data]
                if reply := seated.child.poll():
                    self._end(ready.data, reply, news)
                    self._spare_bytes += 0 if self._jobs_stay else seated.usual_bytes
            self._end_those_that_stand_still(news)
            self._evict_if_memory_is_short(news)
        news.positions = {index: each.progress for index, each in self._seated.items() if index}
        return news

    def close(self) -> None:
        for index in list(self._seated):
            self._stop(index)
        self.window.close()


class _Open:
    """The worker's one pass, which goes on between the calls below."""

    current: _Pass


def begin_pass(jobs: Sequence[Job], window_bytes: float, spare_bytes: float, cores: int) -> News:
    """The jobs read one source. `spare_bytes` is what they may take beyond their usual memory."""
    _Open.current = _Pass(jobs, window_bytes, spare_bytes)
    return continue_pass({}, cores)


def continue_pass(next_jobs: Mapping[int, Job | None], cores: int) -> News:
    """Where a source has one stream, the seat of a finished job waits to be given the next one."""
    for index, job in next_jobs.items():
        if job:
            _Open.current.seat(index, job)
        else:
            _Open.current.window.vacate(index)
    _Open.current.window.set_cores(cores)
    return _Open.current.await_news()


def end_pass() -> None:
    _Open.current.close()
