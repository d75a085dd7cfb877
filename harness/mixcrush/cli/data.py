"""How `emit` and `bench` take the options that describe data, and say what they read."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from mixcrush.cli.options import Command
from mixcrush.runs.options import OPTIONS
from mixcrush.text import printable

if TYPE_CHECKING:
    from mixcrush.generators.base import Generator


def data_options(command: Command) -> Command:
    for name, kind in (("raw", bool), ("column", str), ("width", int), ("input_format", str)):
        flag, option = f"--{name.replace('_', '-')}", OPTIONS[name]
        shape = {"is_flag": True} if kind is bool else {"type": kind, "metavar": option.metavar}
        command = click.option(flag, help=option.help, **shape)(command)
    return command


def say_what_is_read(generator: Generator) -> None:
    """On stderr, since stdout has the numbers."""
    if reading := generator.reading:
        click.echo(printable(f"read: {generator.name}: {reading}"), err=True)
