"""Running tasks on a Dask cluster. Jobs and results travel over its connections, never by disk."""

import threading
from concurrent.futures import CancelledError
from queue import Empty, SimpleQueue
from typing import Any

from harness.errors import BadInput, Unavailable
from harness.runs.job import Job, run_job
from harness.runs.probe import identify
from harness.runs.task import Task
from harness.runs.worker import Worker
from harness.runs.worker_process import Reply

CONNECT_SECONDS = 15
POLL_SECONDS = 2


class _Thread(threading.local):
    """TestU01 may call exit(), so each of Dask's threads has a process of ours to do its jobs."""

    def __init__(self) -> None:
        self.worker = Worker()
        self.fingerprints: dict[str, str | None] = {}


_thread = _Thread()


def _run_remotely(job: Job, streams: str, fingerprint: str | None) -> Reply:
    if _thread.fingerprints.get(job.generator.name) != fingerprint:
        _thread.worker.close()  # it may hold an earlier run's code, or a stream of it
        found = _thread.worker.call(identify, job.generator, job.seed, streams, **job.patience())
        if found.value != fingerprint:
            trouble = found.error or "its code or data is not the same"
            return Reply(error=f"on a worker of the cluster, {job.generator.name} fails: {trouble}")
        _thread.fingerprints[job.generator.name] = fingerprint
    reply = _thread.worker.call(run_job, job, **job.patience())
    return Reply(reply.value, reply.error)


def connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise Unavailable(
            "--scheduler needs Dask: install mixcrush with its [dask] extra"
        ) from None
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (ValueError, TypeError) as error:
        raise BadInput(f"{address!r} is no address of a Dask scheduler: {error}") from error
    except OSError as error:
        raise Unavailable(f"cannot reach the Dask scheduler at {address}: {error}") from error


def run_on_cluster(tasks: list[Task], client: Any) -> None:
    """Dask gives the job of a worker that dies to another one."""
    finished: SimpleQueue[Any] = SimpleQueue()
    running: dict[Any, Task] = {}

    def submit(task: Task) -> None:
        subject = task.chain.slots[0].subject
        arguments = task.job, subject.streams, subject.fingerprint
        future = client.submit(_run_remotely, *arguments, pure=False, priority=task.chain.seconds)
        running[future] = task
        future.add_done_callback(finished.put)

    for task in tasks:
        submit(task)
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
        task = running.pop(future)
        try:
            reply = future.result()
        except (Exception, CancelledError) as error:
            reply = Reply(error=f"the cluster could not run it: {type(error).__name__}: {error}")
        task.record(reply)
        if task.job:
            submit(task)
