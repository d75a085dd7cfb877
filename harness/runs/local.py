"""Running tasks in worker processes on this machine, within its cores and its memory."""

from collections import deque
from contextlib import ExitStack

from harness.runs.job import run_job
from harness.runs.machine import usable_bytes, usable_cores
from harness.runs.task import Task
from harness.runs.worker import Worker, wait_for_news

WORKER_BYTES = 100 << 20
MEMORY_SHARE = 0.9


def _submit(worker: Worker, task: Task) -> None:
    assert task.job
    worker.submit(run_job, task.job, **task.job.patience())


def _take_fitting(waiting: deque[Task], room: float, busy: dict[Worker, Task]) -> Task | None:
    """A task that is too large even for the idle machine runs alone, and may get an error."""
    room -= sum(task.chain.bytes + WORKER_BYTES for task in busy.values())
    for task in waiting:
        if not busy or task.chain.bytes + WORKER_BYTES <= room:
            waiting.remove(task)
            return task
    return None


def run_locally(tasks: list[Task], jobs: int | None) -> None:
    """Starts the tasks in their order. Each keeps its worker, where a sequential stream lives."""
    waiting, room = deque(tasks), MEMORY_SHARE * usable_bytes()
    busy: dict[Worker, Task] = {}
    with ExitStack() as workers:
        idle = [workers.enter_context(Worker()) for _ in range(jobs or usable_cores())]
        while waiting or busy:
            while idle and (task := _take_fitting(waiting, room, busy)):
                worker = idle.pop()
                busy[worker] = task
                _submit(worker, task)
            wait_for_news(list(busy))
            for worker, task in list(busy.items()):
                if not (reply := worker.poll()):
                    task.show_progress(worker.heartbeat.words)
                    continue
                task.record(reply)
                if task.job:
                    _submit(worker, task)
                else:
                    del busy[worker]
                    idle.append(worker)
