"""A first look at each generator, from a worker process, since a user's may crash."""

from dataclasses import dataclass

from mixcrush.errors import BadInput, SourceFailed
from mixcrush.generators.base import Generator
from mixcrush.generators.identity import fingerprint, seeding_defect
from mixcrush.runs.modes import Streams
from mixcrush.workers.worker import Worker


@dataclass(frozen=True)
class Probe:
    fingerprint: str | None = None
    nanoseconds_per_output: float | None = None
    failure: str | None = None


def _identify(generator: Generator, seed: int, streams: str) -> str:
    """Runs in a worker process."""
    if streams != Streams.INDEPENDENT:
        return fingerprint(generator, seed, Streams.SEQUENTIAL)
    if defect := seeding_defect(generator, seed):
        raise BadInput(defect)
    return fingerprint(generator, seed, Streams.INDEPENDENT)


def current_fingerprint(
    worker: Worker, generator: Generator, seed: int, streams: str, patience: float
) -> str:
    generator.prepare(patience)
    reply = worker.call(_identify, generator, seed, streams, source_patience=patience)
    return str(reply.value_or_raise())


def probe(worker: Worker, generator: Generator, seed: int, streams: str, patience: float) -> Probe:
    from mixcrush.generators.speed import nanoseconds_per_output

    try:
        found = current_fingerprint(worker, generator, seed, streams, patience)
    except SourceFailed as error:
        return Probe(failure=str(error))
    if generator.has_one_stream:
        return Probe(found)
    speed = worker.call(nanoseconds_per_output, generator, source_patience=patience).value
    return Probe(found, speed and round(speed, 3))
