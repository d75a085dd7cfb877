"""One attempt at one test, as it is sent to a worker and run there."""

import math
import time
from dataclasses import dataclass
from typing import Any, NoReturn

import numpy as np

from mixcrush.batteries.battery import Test
from mixcrush.generators.base import Generator
from mixcrush.generators.stream import Stream
from mixcrush.generators.views import words_per_output
from mixcrush.runs.engines import expected_seconds, run_test
from mixcrush.runs.machine import Machine, describe_machine, machine_name
from mixcrush.runs.modes import Engine
from mixcrush.runs.result import Result
from mixcrush.workers.process import PATIENCE, Heartbeat, Reply, abandon, watch

# A test that reads this many times its usual words is taken to loop for ever.
BUDGET_FACTOR, BUDGET_SLACK = 8, 10**7
SLOWNESS_ALLOWED = 20
REPLAY_SECONDS_PER_WORD = 1e-7


@dataclass(frozen=True)
class Job:
    generator: Generator
    view: str
    test: Test
    engine: Engine
    seed: int
    #: Names an independent stream. None stands for the sequential one, from `position` words on.
    spawn_key: tuple[int, ...] | None = None
    position: int = 0
    timeout: float | None = None
    #: The words that the later tests of a sequential stream are expected to read.
    words_to_follow: int = 0
    #: These say which result it makes.
    repetition: int = 0
    attempt: int = 0
    subject_id: str = ""

    def patience(self) -> dict[str, float]:
        """For how long the worker may read no word. A test reads some for each replication."""
        if self.timeout:
            return {"source_patience": self.timeout, "test_patience": self.timeout}
        replications = min(self.test.parameters.get("N", 1), 10)
        pause = expected_seconds(self.test, self.engine) / replications
        return {
            "source_patience": PATIENCE,
            "test_patience": PATIENCE + SLOWNESS_ALLOWED * pause,
        }

    def result(self, **measured: Any) -> Result:
        """Its record, which has no p-values but those that were `measured`."""
        unmeasured: dict[str, Any] = dict.fromkeys(("error", "words", "cpu_seconds", "machine"))
        unmeasured["p_values"] = [None] * len(self.test.statistics)
        return Result(
            generator=self.generator.name,
            view=str(self.view),
            test=self.test.number,
            repetition=self.repetition,
            attempt=self.attempt,
            family=self.test.family,
            parameters=self.test.parameters,
            statistics=list(self.test.statistics),
            position=self.position,
            engine=str(self.engine),
            subject_id=self.subject_id,
            **unmeasured | measured,
        )

    def answered(self, reply: Reply) -> tuple[Result, Machine | None]:
        """What `run_job` returned, or else a result that holds the worker's error."""
        return reply.value or (self.result(error=reply.error), None)


class _Reader:
    """The worker's one open stream. A sequential chain's next job reads on in it."""

    job: Job
    stream: Stream | None = None


def _stream_failed(out_of_data: bool, needed: int) -> NoReturn:
    job, stream = _Reader.job, _Reader.stream
    assert stream
    if not out_of_data:
        abandon(
            f"the test does not end: it has read {needed - job.position:,} words, where a good "
            f"generator gives it about {job.test.words:,}"
        )
    word_bytes = (4 if job.generator.width <= 32 else 8) // words_per_output(job.view)
    needed = max(needed, job.position + job.test.words) + job.words_to_follow
    abandon(
        stream.source.failure()
        or f"the data ran out after {stream.activity()[0]:,} words: to finish the chosen tests, "
        f"about {needed:,} words ({needed * word_bytes:,} bytes of raw data) are needed"
    )


def _reads_on(job: Job) -> bool:
    if not _Reader.stream or not job.position or _Reader.stream.position != job.position:
        return False
    old = _Reader.job
    same = (job.generator.name, job.view, job.seed) == (old.generator.name, old.view, old.seed)
    return same and job.spawn_key is old.spawn_key is None


def _open_stream(job: Job) -> Stream:
    if _Reader.stream:
        _Reader.stream.source.close()
        _Reader.stream = None
    if job.spawn_key is None:
        source = job.generator.seeded(job.seed)
    else:
        source = job.generator.spawned(np.random.SeedSequence(job.seed, spawn_key=job.spawn_key))
    # Reading up to the position counts as progress, for as long as that may reasonably take.
    deadline = time.monotonic() + job.position * REPLAY_SECONDS_PER_WORD
    watch(lambda: Heartbeat(-int(min(time.monotonic(), deadline)), True, source.failure()))
    return Stream(source, job.view, job.position, _stream_failed)


def run_job(job: Job) -> tuple[Result, Machine]:
    """Runs in a worker process."""
    stream = _Reader.stream if _Reader.stream and _reads_on(job) else _open_stream(job)
    _Reader.job, _Reader.stream = job, stream
    watch(lambda: Heartbeat(*stream.activity(), stream.source.failure()))
    stream.allow(BUDGET_FACTOR * job.test.words + BUDGET_SLACK)
    start = time.process_time()
    p_values = run_test(stream, job.test, job.engine)
    if len(p_values) != len(job.test.statistics):
        raise RuntimeError(f"the test gave {len(p_values)} of {len(job.test.statistics)} p-values")
    seconds = time.process_time() - start
    machine = describe_machine()
    result = job.result(
        p_values=[p_value if math.isfinite(p_value) else None for p_value in p_values],
        words=stream.position - job.position,
        cpu_seconds=round(seconds, 4),
        machine=machine_name(machine),
    )
    return result, machine
