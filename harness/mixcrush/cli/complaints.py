"""Any error as one line on stderr."""

import io
import os
import resource
import sys

import click

from mixcrush.errors import MixcrushError
from mixcrush.text import printable

MEMORY_LIMITS = {"-v": resource.RLIMIT_AS, "-d": resource.RLIMIT_DATA}


def _memory_limits() -> str:
    limits = {flag: resource.getrlimit(kind)[0] for flag, kind in MEMORY_LIMITS.items()}
    return "".join(
        f" (memory is limited by ulimit {flag} {limit // 1024})"
        for flag, limit in limits.items()
        if limit != resource.RLIM_INFINITY
    )


def _cause(error: BaseException) -> str:
    if isinstance(error, MixcrushError | OSError):
        return str(error)
    if isinstance(error, MemoryError):
        return f"out of memory{_memory_limits()}"
    if isinstance(error, UnicodeEncodeError) and error.encoding != "utf-8":
        return f"this locale can't write {error.object!r:.100}; set PYTHONUTF8=1"
    while isinstance(error, ImportError) and error.__cause__:  # NumPy wraps it in a page of advice
        error = error.__cause__
    return (
        f"stopped by {type(error).__name__}: {error!s:.500}{_memory_limits()}; "
        "MIXCRUSH_DEBUG=1 shows where"
    )


def complain(error: BaseException) -> None:
    if os.environ.get("MIXCRUSH_DEBUG"):
        sys.excepthook(type(error), error, error.__traceback__)
    # A reader that has gone away needs no message.
    if not isinstance(error, BrokenPipeError):
        click.echo(f"mixcrush: {printable(_cause(error))}", err=True)


def show_usage_error(error: click.ClickException) -> None:
    error.show(shown := io.StringIO())
    text = shown.getvalue()
    if not isinstance(error, click.exceptions.NoArgsIsHelpError):
        text = text.replace(error.message, printable(error.message))
    click.echo(text, err=True, nl=False)
