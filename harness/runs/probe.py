"""A first look at each generator, from a worker process, since a user's may crash."""

from dataclasses import dataclass

from harness.errors import BadInput, SourceFailed
from harness.generators.base import Generator
from harness.generators.identity import fingerprint, seeding_defect
from harness.runs.options import INDEPENDENT, SEQUENTIAL
from harness.runs.worker import Worker


@dataclass(frozen=True)
class Probe:
    fingerprint: str | None = None
    nanoseconds_per_output: float | None = None
    failure: str | None = None


def _identify(generator: Generator, seed: int, streams: str) -> str:
    """Runs in a worker process."""
    if streams != INDEPENDENT:
        return fingerprint(generator, seed, SEQUENTIAL)
    if defect := seeding_defect(generator, seed):
        raise BadInput(defect)
    return fingerprint(generator, seed, INDEPENDENT)


def current_fingerprint(
    worker: Worker, generator: Generator, seed: int, streams: str, patience: float
) -> str:
    generator.prepare(patience)
    reply = worker.call(_identify, generator, seed, streams, source_patience=patience)
    return str(reply.value_or_raise())


def probe(worker: Worker, generator: Generator, seed: int, streams: str, patience: float) -> Probe:
    from harness.generators.speed import nanoseconds_per_output

    try:
        found = current_fingerprint(worker, generator, seed, streams, patience)
    except SourceFailed as error:
        return Probe(failure=str(error))
    if generator.has_one_stream:
        return Probe(found)
    speed = worker.call(nanoseconds_per_output, generator, source_patience=patience).value
    return Probe(found, speed and round(speed, 3))
