"""How `emit` and `bench` take the options that describe data, and say what they read."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from mixcrush.cli.options import Command, shared_options
from mixcrush.text import printable

if TYPE_CHECKING:
    from mixcrush.generators.base import Generator


def data_options(command: Command) -> Command:
    """Their values are for `parsed`, as those of a run are."""
    return shared_options("input_format", "width", "column", "raw")(command)


def say_what_is_read(generator: Generator) -> None:
    """On stderr, since stdout has the numbers."""
    if reading := generator.reading:
        click.echo(printable(f"read: {generator.name}: {reading}"), err=True)
