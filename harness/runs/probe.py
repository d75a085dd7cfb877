"""A first look at each generator, from a worker process, since a user's may crash."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from harness.errors import BadInput, SourceFailed
from harness.generators.base import Generator
from harness.generators.identity import fingerprint, seeding_defect
from harness.generators.speed import nanoseconds_per_output
from harness.runs.options import INDEPENDENT, SEQUENTIAL
from harness.runs.worker import DEFAULT_PATIENCE, Worker


@dataclass(frozen=True)
class Probe:
    fingerprint: str | None = None
    nanoseconds_per_output: float | None = None
    failure: str | None = None


def identify(generator: Generator, seed: int, streams: str) -> str:
    """Runs in a worker process."""
    if streams != INDEPENDENT:
        return fingerprint(generator, seed, SEQUENTIAL)
    if defect := seeding_defect(generator, seed):
        raise BadInput(defect)
    return fingerprint(generator, seed, INDEPENDENT)


def probe_all(
    generators: Iterable[Generator], seed: int, streams: Mapping[str, str], timeout: float | None
) -> dict[str, Probe]:
    probes = {}
    patience = timeout or DEFAULT_PATIENCE
    with Worker() as worker:
        for generator in generators:
            try:
                generator.prepare(patience)
            except SourceFailed as error:
                probes[generator.name] = Probe(failure=str(error))
                continue
            mode = streams[generator.name]
            reply = worker.call(identify, generator, seed, mode, source_patience=patience)
            if reply.bad_input:
                raise BadInput(reply.error)
            speed = None
            if not reply.error and not generator.has_one_stream:
                speed = worker.call(
                    nanoseconds_per_output, generator, source_patience=patience
                ).value
            probes[generator.name] = Probe(reply.value, speed and round(speed, 3), reply.error)
    return probes
