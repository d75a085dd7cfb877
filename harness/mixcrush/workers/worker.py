"""A process that may die. Whatever happens in it costs one call, which gets the reason."""

import fcntl
import os
import re
import signal
import socket
import subprocess
import tempfile
from collections.abc import Callable, Mapping
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from typing import Any, Self

import cloudpickle

from mixcrush.errors import Unavailable
from mixcrush.workers.fork_server import start_process
from mixcrush.workers.process import HEARTBEAT_SECONDS, PATIENCE, Heartbeat, Reply
from mixcrush.workers.starting import Process
from mixcrush.workers.stopwatch import Stopwatch

QUOTED_BYTES = 600


def cause_of_death(status: int | None) -> str:
    """`status` is negative for a signal, and None for a process that still runs."""
    if status is None:
        return "the worker closed its connection"
    if status >= 0:
        return f"the worker exited with status {status}"
    if status == -signal.SIGKILL:
        return "the worker was killed (SIGKILL), as happens when memory runs out"
    return f"the worker crashed ({signal.strsignal(-status)})"


def standstill(in_source: bool, patience: float) -> str:
    trouble = "the generator stalled" if in_source else "the test hung"
    return f"{trouble}: no word was read for {patience:.0f} s (see --timeout)"


def last_output(descriptor: int) -> str:
    """A clause that quotes the end of this log file, or nothing if it is empty."""
    size = os.fstat(descriptor).st_size
    tail = os.pread(descriptor, QUOTED_BYTES, max(0, size - QUOTED_BYTES))
    text = " ".join(re.sub(r"\*{4,}", "", tail.decode(errors="replace")).split())
    return f"its last output: {text}" if text else ""


class Worker:
    """Makes one call at a time. The process starts on demand, and again after any error."""

    def __init__(self, environment: Mapping[str, str] | None = None) -> None:
        self._environment = environment or {}
        self._process: Process | None = None
        self.heartbeat = Heartbeat()

    def _start(self) -> None:
        try:
            self._log = tempfile.TemporaryFile("a+b", buffering=0)  # noqa: SIM115
            # TemporaryFile ignores the "a". Without it, the process would write on at its old
            # place after the log is emptied, and the gap would read as NUL bytes.
            fcntl.fcntl(self._log, fcntl.F_SETFL, os.O_APPEND)
            ours, theirs = socket.socketpair()
            with theirs:
                self._process = start_process(
                    theirs.fileno(), self._log.fileno(), self._environment
                )
        except OSError as error:
            raise Unavailable(f"cannot start a worker process: {error}") from error
        self.connection = Connection(ours.detach())

    def submit(
        self,
        function: Callable[..., Any],
        *arguments: object,
        source_patience: float = PATIENCE,
        test_patience: float = PATIENCE,
    ) -> None:
        """The patiences are the seconds for which the generator, and the test, may stand still."""
        request = cloudpickle.dumps((function, arguments))
        if self._process is None or self._process.poll() is not None:
            self.close()
            self._start()
        self._log.truncate(0)
        self._patience = {True: source_patience, False: test_patience}
        self.heartbeat, self._since_progress = Heartbeat(), Stopwatch()
        with suppress(OSError):  # poll() finds out why
            self.connection.send_bytes(request)

    def poll(self) -> Reply | None:
        """The reply, once the call has ended in any way."""
        reply = self._receive() or self._overdue()
        if reply and reply.error:
            self.close()
        return reply

    def call(self, function: Callable[..., Any], *arguments: object, **patience: float) -> Reply:
        self.submit(function, *arguments, **patience)
        while not (reply := self.poll()):
            wait_for_news([self])
        return reply

    def _receive(self) -> Reply | None:
        assert self._process
        alive = self._process.poll() is None  # its children may keep the connection open
        with suppress(EOFError, OSError):
            while self.connection.poll():
                message = self.connection.recv()
                if isinstance(message, Reply):
                    return message
                before, self.heartbeat = self.heartbeat, message
                if (message.words, message.in_source) != (before.words, before.in_source):
                    self._since_progress = Stopwatch()
            if alive:
                return None
        return Reply(error=self._cause_of_death())

    def _overdue(self) -> Reply | None:
        patience = self._patience[self.heartbeat.in_source]
        if self._since_progress.seconds() <= patience + HEARTBEAT_SECONDS:
            return None
        reason = standstill(self.heartbeat.in_source, patience)
        return Reply(error=self._with_output(reason, self.heartbeat.complaint))

    def _cause_of_death(self) -> str:
        assert self._process
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(timeout=5)
        return self._with_output(cause_of_death(self._process.returncode))

    def _with_output(self, *reasons: str | None) -> str:
        return "; ".join(filter(None, [*reasons, last_output(self._log.fileno())]))

    def close(self) -> None:
        if self._process is None:
            return
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._process.pid, signal.SIGKILL)
        self._process.wait()
        self._process = None
        self.connection.close()
        self._log.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


def wait_for_news(workers: list[Worker]) -> None:
    """Returns when one of these busy workers may have something for poll()."""
    wait([worker.connection for worker in workers], timeout=HEARTBEAT_SECONDS)
