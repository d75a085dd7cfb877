"""The options that `run`, `gate` and `verify` share. Their defaults are the Python API's."""

import os
from collections.abc import Callable
from typing import Any, TypeVar, cast

import click

from harness.errors import BadInput
from harness.runs.options import Options
from harness.verdicts.thresholds import Thresholds

Command = TypeVar("Command", bound=Callable[..., Any])

# Each option's placeholder, type and help.
RUN_OPTIONS: dict[str, tuple[str, type, str]] = {
    "battery": (
        "B",
        str,
        "small (default), crush, big, lattice, rabbit, alphabit, or a TOML file.",
    ),
    "tests": ("1,5-9", str, "Only these tests of the battery."),
    "seed": ("S", int, "The seed (default 1)."),
    "repeat": ("R", int, "Run each test R times, on fresh words."),
    "view": ("V", str, "How outputs become words (default high); may be given several times."),
    "streams": ("MODE", str, "independent (default): one for each job; or one sequential stream."),
    "engine": ("E", str, "auto (default), fast or testu01."),
    "thresholds": ("SUSPECT,FAIL", str, "Distances from 0 and 1 (default 1e-3,1e-10)."),
    "bits": ("N", int, "The bits that Rabbit and Alphabit read (default: the file, or 2^25)."),
    "input_format": ("F", str, "u32le, u32be, u64le, u64be or dieharder: for exec:, file: and -."),
    "interleave": ("K", int, "Test K streams woven into one."),
    "interleave_by": ("HOW", str, "Those streams are neighbouring seeds (default) or jumps."),
    "jobs": ("J", int, "Worker processes (default: one a core)."),
    "shard": ("I/N", str, "Only part I of N of the plan, split by expected time."),
    "scheduler": ("ADDRESS", str, "Run the jobs on this Dask scheduler."),
    "timeout": ("SECONDS", float, "Give up on a job that reads no word for this long."),
    "out": ("DIR", str, "The run folder (default: one under mixcrush-runs)."),
}


def _forbid_fetching(context: click.Context, parameter: click.Parameter, given: bool) -> None:
    if given:
        os.environ["MIXCRUSH_NO_FETCH"] = "1"


no_fetch = click.option(
    "--no-fetch",
    is_flag=True,
    expose_value=False,
    callback=_forbid_fetching,
    help="Never download TestU01.",
)


def run_options(*, without: tuple[str, ...] = ()) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        command = no_fetch(command)
        for name, (metavar, kind, text) in reversed(RUN_OPTIONS.items()):
            if name not in without:
                flag, several = f"--{name.replace('_', '-')}", name == "view"
                option = click.option(flag, metavar=metavar, type=kind, help=text, multiple=several)
                command = option(command)
        return click.argument("generators", nargs=-1, metavar="[GEN]...")(command)

    return decorate


def _thresholds(text: str) -> Thresholds:
    try:
        suspect, fail = map(float, text.split(","))
    except ValueError:
        raise BadInput(f"--thresholds takes two numbers, as in 1e-3,1e-10, not {text!r}") from None
    return Thresholds(suspect, fail)


def given_options(values: dict[str, Any]) -> Options:
    """Those that the command line has."""
    given = {name: value for name, value in values.items() if value not in (None, ())}
    if "thresholds" in given:
        given["thresholds"] = _thresholds(given["thresholds"])
    return cast(Options, given | {"progress": True})
