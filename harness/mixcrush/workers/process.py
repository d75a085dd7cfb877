"""The inside of a worker process: it makes the calls that it is sent, and reports as it goes."""

import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection
from typing import Any, NoReturn

from mixcrush.errors import BadInput, MixcrushError, SourceFailed
from mixcrush.workers._native import lib
from mixcrush.workers.system import portable_os

HEARTBEAT_SECONDS = 0.25
#: The seconds for which a call may stand still, unless the user says otherwise.
PATIENCE = 60.0


@dataclass(frozen=True)
class Heartbeat:
    #: Changes while the call makes progress.
    words: int = 0
    #: Whether it is the generator's turn, not the test's.
    in_source: bool = True
    #: What the generator has said of its troubles.
    complaint: str | None = None


@dataclass(frozen=True)
class Reply:
    value: Any = None
    error: str | None = None
    #: The user's input was at fault, not the machine or the generator.
    bad_input: bool = False

    def value_or_raise(self) -> Any:
        """For a call into a generator, whose failure is the caller's too."""
        if self.error:
            raise (BadInput if self.bad_input else SourceFailed)(self.error)
        return self.value


class _Channel:
    connection: Connection
    sending = threading.Lock()
    probe: Callable[[], Heartbeat] | None = None


def _end() -> NoReturn:
    """The worker leads its own process group, so this also ends whatever a generator started."""
    os.killpg(0, signal.SIGKILL)
    raise AssertionError("SIGKILL does not return")


def _send(message: Heartbeat | Reply) -> None:
    try:
        _Channel.connection.send(message)
    except OSError:  # the parent is gone
        _end()


def _reply(reply: Reply) -> None:
    with _Channel.sending:
        _Channel.probe = None
        _send(reply)


def watch(probe: Callable[[], Heartbeat]) -> None:
    """Until the current call ends, another thread sends what `probe` says to the parent."""
    _Channel.probe = probe


def abandon(reason: str) -> NoReturn:
    """Ends the current call, and the process with it, from a place that can't raise."""
    _reply(Reply(error=reason))
    _end()


def _beat() -> NoReturn:
    while True:
        time.sleep(HEARTBEAT_SECONDS)
        with _Channel.sending:
            if _Channel.probe:
                _send(_Channel.probe())


def _call(request: bytes) -> Any:
    function, arguments = pickle.loads(request)
    return function(*arguments)


def answer(function: Callable[..., Any], *arguments: object) -> Reply:
    """What the call returns, or else why it failed."""
    try:
        return Reply(function(*arguments))
    except MixcrushError as error:
        return Reply(error=str(error), bad_input=error.exit_status == 2)
    except MemoryError:
        return Reply(error="the worker ran out of memory")
    except Exception as error:
        return Reply(error=f"{type(error).__name__}: {error}")


def _flush_output() -> None:
    """So that what one call has printed is never quoted in the error of the next."""
    lib.flush_output()
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError, ValueError, AttributeError):
            stream.flush()


def serve(descriptor: int, parent: int) -> NoReturn:
    _Channel.connection = Connection(descriptor)
    os.set_inheritable(descriptor, False)
    if not lib.end_group_with_parent(parent, portable_os()):
        sys.exit("cannot start the thread that watches the parent process")
    watch(Heartbeat)
    threading.Thread(target=_beat, daemon=True).start()
    while True:
        try:
            request = _Channel.connection.recv_bytes()
        except (EOFError, OSError):
            _end()
        watch(Heartbeat)
        reply = answer(_call, request)
        _flush_output()
        _reply(reply)
