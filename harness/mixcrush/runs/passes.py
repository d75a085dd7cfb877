"""Running the jobs of shared streams on this machine, in as few passes as its memory allows."""

import math
import resource
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from dataclasses import replace
from typing import Protocol, TypeVar

from mixcrush.errors import Unavailable
from mixcrush.generators import window
from mixcrush.generators.views import words_per_output
from mixcrush.runs.engines import expected_bytes, usual_bytes
from mixcrush.runs.job import Job
from mixcrush.runs.one_pass import (
    FILES_PER_SEAT,
    OTHER_FILES,
    News,
    begin_pass,
    continue_pass,
    end_pass,
)
from mixcrush.workers.process import Reply
from mixcrush.workers.worker import Worker, wait_for_news

#: What a fork adds to its test's memory, and what the worker and the feeder take.
SEAT_BYTES, PASS_BYTES = 5 << 20, 150 << 20
#: A larger pass would save little: the tests that it leaves for the next one read few words.
MAX_PASS_BYTES = 5.5e9
MAX_SEATS = 1024
#: A window takes at most these parts of the memory, and of the words that pass through it.
WINDOW_SHARE_OF_MEMORY, WINDOW_SHARE_OF_WORDS = 1 / 12, 1 / 16


class Reader(Protocol):
    """It offers one job after another, as a running chain does."""

    job: Job | None

    def record(self, reply: Reply) -> None: ...

    def show_progress(self, words_produced: int) -> None: ...


AnyReader = TypeVar("AnyReader", bound=Reader)


def _job(reader: Reader) -> Job:
    assert reader.job
    return reader.job


def _stream_of(job: Job) -> object:
    return id(job.generator), job.spawn_key


def by_stream(readers: Iterable[AnyReader]) -> dict[object, list[AnyReader]]:
    """The readers whose jobs can share a pass."""
    groups: dict[object, list[AnyReader]] = {}
    for reader in readers:
        groups.setdefault(_stream_of(_job(reader)), []).append(reader)
    return groups


def _end(job: Job) -> int:
    return (job.position + job.test.words) // words_per_output(job.view)


def _seat_bytes(job: Job) -> float:
    estimate = expected_bytes if job.takes_most_memory else usual_bytes
    return estimate(job.test, job.engine) + SEAT_BYTES


def _window_bytes(jobs: Sequence[Job], room: float) -> float:
    words = sum({job.view: job.test.words for job in sorted(jobs, key=_end)}.values())
    return min(window.MAX_BYTES, WINDOW_SHARE_OF_MEMORY * room, WINDOW_SHARE_OF_WORDS * 4 * words)


def _most_seats() -> int:
    _, files = resource.getrlimit(resource.RLIMIT_NOFILE)
    return MAX_SEATS if files < 0 else min(MAX_SEATS, (files - OTHER_FILES) // FILES_PER_SEAT)


def _bytes_of(jobs: Sequence[Job], room: float) -> float:
    return PASS_BYTES + _window_bytes(jobs, room) + sum(map(_seat_bytes, jobs))


def _next_pass(readers: Sequence[Reader], room: float) -> list[Reader]:
    """A pass costs the words of its longest test, so the longest tests go together.

    A job that is too large even for the idle machine runs alone, and may get an error.
    """
    jobs = [_job(reader) for reader in readers]
    if not jobs[0].generator.rewinds:
        return list(readers)
    left = min(room, MAX_PASS_BYTES) - PASS_BYTES - _window_bytes(jobs, room)
    chosen: list[Reader] = []
    for reader in sorted(readers, key=lambda reader: -_end(_job(reader))):
        if (size := _seat_bytes(_job(reader))) <= left or not chosen:
            chosen.append(reader)
            left -= size
    return chosen[: max(_most_seats(), 1)]


def check_pipes_fit(readers: Iterable[Reader], room: float) -> None:
    """A pipe has only one pass."""
    for group in by_stream(readers).values():
        jobs = [_job(reader) for reader in group]
        if jobs[0].generator.rewinds or len(jobs) == 1:
            continue
        if (needed := _bytes_of(jobs, room)) > room:
            lack = f"needs {needed / 1e9:.1f} GB of memory, and {room / 1e9:.1f} GB are free"
        elif len(jobs) > _most_seats():
            lack = f"is {len(jobs):,} tests, and the limit is {_most_seats():,}"
        else:
            continue
        raise Unavailable(
            f"a pipe can be read only once, so its shared stream must feed all tests at once: that "
            f"{lack}. Choose fewer with --tests, name the program as exec:COMMAND, save the data "
            "to a file, or use --streams sequential"
        )


class _RunningPass:
    def __init__(self, worker: Worker, readers: Sequence[Reader], room: float) -> None:
        self.worker, self.seats = worker, dict(enumerate(readers, 1))
        self.stream, self._room = _stream_of(_job(readers[0])), room
        self._next_jobs: dict[int, Job | None] = {}
        self.cores = 1

    @property
    def _jobs(self) -> list[Job]:
        return [_job(reader) for reader in self.seats.values()]

    @property
    def bytes(self) -> float:
        return _bytes_of(self._jobs, self._room)

    def begin(self, spare_bytes: float) -> None:
        jobs = self._jobs
        spare_bytes = spare_bytes if jobs[0].generator.rewinds else math.inf
        self.worker.submit(
            begin_pass, jobs, _window_bytes(jobs, self._room), spare_bytes, self.cores
        )

    def take(self, answer: Reply) -> list[Reader]:
        """Records the worker's news, and returns the readers that need another pass."""
        news = answer.value or News(dict.fromkeys(self.seats, answer))
        for index, position in news.positions.items():
            self.seats[index].show_progress(position)
        leaving = [self.seats.pop(index) for index in news.evicted]
        for reader in leaving:
            reader.job = replace(_job(reader), takes_most_memory=True)
        for index, reply in news.replies.items():
            keeps_seat = _job(reader := self.seats[index]).keeps_seat
            reader.record(reply)
            if keeps_seat:
                self._next_jobs[index] = reader.job
            if not (keeps_seat and reader.job):
                leaving.append(self.seats.pop(index))
        if self.seats:
            self.worker.submit(continue_pass, self._next_jobs, self.cores)
            self._next_jobs = {}
        elif not answer.error:
            self.worker.call(end_pass)
        return [reader for reader in leaving if reader.job]


def _share_cores(passes: Sequence[_RunningPass], cores: int) -> None:
    """Evenly, but none gets more than its tests and its feeder can use."""
    for done, each in enumerate(sorted(passes, key=lambda each: len(each.seats))):
        each.cores = min(cores // (len(passes) - done), len(each.seats) + 1)
        cores -= each.cores


def run_in_passes(readers: Iterable[Reader], cores: int, room: float) -> None:
    """Passes over different streams run side by side where cores and memory allow."""
    waiting = by_stream(readers)
    running: list[_RunningPass] = []
    idle: list[Worker] = []
    with ExitStack() as workers:
        has_changed = True
        while waiting or running:
            starting: list[_RunningPass] = []
            left = room - sum(each.bytes for each in running) if has_changed else 0
            for stream in list(waiting) if has_changed and len(running) < cores else ():
                if any(each.stream == stream for each in running):
                    continue
                chosen = _next_pass(waiting[stream], room)
                size = _bytes_of([_job(reader) for reader in chosen], room)
                if len(running) == cores or (running and size > left):
                    break
                left -= size
                taken = set(map(id, chosen))
                waiting[stream] = [each for each in waiting[stream] if id(each) not in taken]
                if not waiting[stream]:
                    del waiting[stream]
                worker = idle.pop() if idle else workers.enter_context(Worker())
                starting.append(_RunningPass(worker, chosen, room))
                running.append(starting[-1])
            _share_cores(running, cores)
            for each in starting:
                each.begin(max(left, 0) / len(running))
            wait_for_news([each.worker for each in running])
            has_changed = False
            for each in list(running):
                if not (answer := each.worker.poll()):
                    continue
                seats = len(each.seats)
                for stream, group in by_stream(each.take(answer)).items():
                    waiting.setdefault(stream, []).extend(group)
                has_changed |= len(each.seats) < seats
                if not each.seats:
                    running.remove(each)
                    idle.append(each.worker)
