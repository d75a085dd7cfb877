"""Running chains on a Dask cluster. Jobs and results travel over its connections, never by disk."""

import copy
import logging
import threading
import uuid
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from dataclasses import replace
from queue import Empty, SimpleQueue
from typing import Any

from mixcrush.errors import BadInput, MixcrushError, SourceFailed, Unavailable
from mixcrush.generators.base import Generator
from mixcrush.runs.job import Job, run_job
from mixcrush.runs.ledger import RunningChain
from mixcrush.runs.probe import current_fingerprint
from mixcrush.workers.process import Reply
from mixcrush.workers.worker import Worker

CONNECT_SECONDS = 15
POLL_SECONDS = 2


class _Thread(threading.local):
    """TestU01 may call exit(), so each of Dask's threads has a process of ours to do its jobs."""

    def __init__(self) -> None:
        self.worker = Worker()
        self.run_token = ""
        self.confirmed: dict[str, Generator] = {}


_thread = _Thread()


def _confirm(job: Job, streams: str, fingerprint: str | None) -> Generator:
    """The generator as this machine has it, if that is the one in the plan."""
    _thread.worker.close()  # it may hold an earlier run's code, or a stream of it
    generator, patience = copy.deepcopy(job.generator), job.patience()["source_patience"]
    generator.rebind()
    if current_fingerprint(_thread.worker, generator, job.seed, streams, patience) != fingerprint:
        raise SourceFailed("its code or data is not the same")
    return generator


def _run_remotely(job: Job, streams: str, fingerprint: str | None, run_token: str) -> Reply:
    if _thread.run_token != run_token:
        _thread.run_token, _thread.confirmed = run_token, {}
    name = job.generator.name
    try:
        if name not in _thread.confirmed:
            _thread.confirmed[name] = _confirm(job, streams, fingerprint)
    except MixcrushError as error:
        return Reply(error=f"on a worker of the cluster, {name} fails: {error}")
    job = replace(job, generator=_thread.confirmed[name])
    reply = _thread.worker.call(run_job, job, **job.patience())
    return Reply(reply.value, reply.error)


@contextmanager
def _without_dasks_log() -> Iterator[None]:
    """Its client logs tracebacks of the troubles that we name in a sentence."""
    loggers = [logging.getLogger(name) for name in ("distributed", "distributed.client", "tornado")]
    levels = [logger.level for logger in loggers]
    for logger in loggers:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)


@contextmanager
def connect(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
        from distributed.comm.addressing import resolve_address
    except ImportError:
        raise Unavailable(
            "--scheduler needs Dask: install mixcrush with its [dask] extra"
        ) from None
    with _without_dasks_log():
        try:
            resolve_address(address)
            client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
        except (ValueError, TypeError) as error:
            raise BadInput(f"{address!r} is no address of a Dask scheduler: {error}") from error
        except OSError as error:
            raise Unavailable(f"cannot reach the Dask scheduler at {address}: {error}") from error
        try:
            yield client
        finally:
            with suppress(OSError):  # a scheduler that is gone can't be told
                client.close(timeout=POLL_SECONDS)  # type: ignore[no-untyped-call]


def run_on_cluster(chains: list[RunningChain], client: Any) -> None:
    """Dask gives the job of a worker that dies to another one."""
    finished: SimpleQueue[Any] = SimpleQueue()
    running: dict[Any, RunningChain] = {}
    run_token = uuid.uuid4().hex

    def submit(active: RunningChain) -> None:
        subject = active.chain.subject
        arguments = active.job, subject.streams, subject.fingerprint, run_token
        future = client.submit(_run_remotely, *arguments, pure=False, priority=active.chain.seconds)
        running[future] = active
        future.add_done_callback(finished.put)

    for active in chains:
        submit(active)
    while running:
        try:
            future = finished.get(timeout=POLL_SECONDS)
        except Empty:
            future = None
        if client.status != "running" or (future and future.cancelled()):
            raise Unavailable("the Dask scheduler is gone; the same command resumes")
        if future is None:
            next(iter(running.values())).show_progress(0)
            continue
        active = running.pop(future)
        try:
            reply = future.result()
        except (Exception, CancelledError) as error:
            reply = Reply(error=f"the cluster could not run it: {type(error).__name__}: {error}")
        active.record(reply)
        if active.job:
            submit(active)
