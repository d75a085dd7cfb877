"""The `mixcrush` command: it finds a subcommand, and turns what goes wrong into an exit status."""

import os
import sys
from importlib import import_module
from typing import NoReturn

import click

from mixcrush.errors import MixcrushError, Unavailable, unknown
from mixcrush.version import VERSION

COMMANDS = (
    *("run", "gate", "report", "export", "merge", "verify"),
    *("analyze", "search", "emit", "list", "bench", "doctor"),
)
INTERRUPTED = 130


class _Commands(click.Group):
    """Imports only the module of the command that is called."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        if cmd_name not in COMMANDS:
            raise unknown("command", cmd_name, COMMANDS)
        command: click.Command = import_module(f"mixcrush.cli.{cmd_name}").command
        return command


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(VERSION)
def mixcrush() -> None:
    """Test random number generators with TestU01.

    Exit status: 2 bad input; 130 interrupted; 1 a gate has a failure; 3 something is in error
    or missing; else 0.
    """


def _complain(message: object) -> None:
    click.echo(f"mixcrush: {message}", err=True)


def _status() -> int:
    try:
        with mixcrush.make_context("mixcrush", sys.argv[1:]) as context:
            mixcrush.invoke(context)
    except click.exceptions.Exit as done:
        return done.exit_code
    except click.ClickException as error:
        error.show()
        return error.exit_code
    except MixcrushError as error:
        _complain(error)
        return error.exit_status
    except (KeyboardInterrupt, click.Abort):
        _complain("interrupted; what was finished is stored")
        return INTERRUPTED
    except MemoryError:
        _complain("out of memory")
        return Unavailable.exit_status
    return 0


def main() -> NoReturn:
    for stream in (sys.stdout, sys.stderr):  # a generator's name may be anything
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        status = _status()
        sys.stdout.flush()
    except OSError as error:
        # A reader that has gone away needs no message, but a verdict may have been lost with it.
        if not isinstance(error, BrokenPipeError):
            _complain(error)
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = Unavailable.exit_status
    sys.exit(status)
