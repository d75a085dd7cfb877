"""A fork of a worker that makes one call. Whatever happens in it costs that call alone."""

import os
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Pipe
from typing import Any, NoReturn

from mixcrush.errors import Unavailable
from mixcrush.workers._native import lib
from mixcrush.workers.process import HEARTBEAT_SECONDS, Heartbeat, Reply, answer
from mixcrush.workers.starting import Forked
from mixcrush.workers.system import portable_os
from mixcrush.workers.worker import cause_of_death, last_output, standstill


class Child:
    """Calls `function(child)` in the fork. The worker must have run none of a user's code."""

    def __init__(self, function: Callable[["Child"], Any]) -> None:
        worker = os.getpid()
        try:
            self._log = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
            self.connection, self._to_worker = Pipe(duplex=False)
            self.pid = os.fork()
        except OSError as error:
            raise Unavailable(f"cannot start a worker process: {error}") from error
        if not self.pid:
            try:
                for descriptor in (1, 2):
                    os.dup2(self._log.fileno(), descriptor)
                lib.end_group_with_parent(worker, portable_os())
                self._sending = threading.Lock()
                self.leave(answer(function, self))
            except SystemExit as leaving:
                os._exit(leaving.code if isinstance(leaving.code, int) else 1)
            finally:
                os._exit(1)  # never back into the worker's code
        self._to_worker.close()
        self._process = Forked(self.pid)
        self._complaint: str | None = None

    def leave(self, reply: Reply) -> NoReturn:
        """In the fork: ends the call, even from a place that can't raise."""
        with self._sending:
            self._to_worker.send(reply)
            os._exit(0)

    def relay(self, complaint: Callable[[], str | None]) -> None:
        """In the fork: keeps the worker told of what to quote, should the call stand still."""

        def tell() -> NoReturn:
            while True:
                time.sleep(HEARTBEAT_SECONDS)
                with suppress(OSError, ValueError, AttributeError):
                    sys.stdout.flush()
                if text := complaint():
                    with self._sending:
                        self._to_worker.send(Heartbeat(complaint=text))

        threading.Thread(target=tell, daemon=True).start()

    def poll(self) -> Reply | None:
        """The reply, once the call has ended in any way."""
        alive = self._process.poll() is None  # its own children may keep the pipe open
        with suppress(EOFError, OSError):
            while self.connection.poll():
                if isinstance(message := self.connection.recv(), Reply):
                    return message
                self._complaint = message.complaint
            if alive:
                return None
        return self._error(cause_of_death(self._process.wait(timeout=5)))

    def stood_still(self, in_source: bool, patience: float) -> Reply:
        return self._error(standstill(in_source, patience), self._complaint)

    def _error(self, *reasons: str | None) -> Reply:
        return Reply(error="; ".join(filter(None, [*reasons, last_output(self._log.fileno())])))

    def close(self) -> None:
        if self._process.poll() is None:
            os.kill(self.pid, signal.SIGKILL)
            self._process.wait()
        self.connection.close()
        self._log.close()
