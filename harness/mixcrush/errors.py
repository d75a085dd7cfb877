"""The errors that a user can cause or mend. The command line prints them without a traceback."""

from collections.abc import Iterable
from difflib import get_close_matches


class MixcrushError(Exception):
    """Something could not be done; the message names the cause."""

    exit_status = 3


class BadInput(MixcrushError, ValueError):
    """An argument, a spec or a file is wrong."""

    exit_status = 2


class Unavailable(MixcrushError):
    """The machine lacks something: TestU01, a vector path, disk space."""


class SourceFailed(MixcrushError):
    """A generator crashed, stalled or ran out of data."""


def unknown(kind: str, name: str, known: Iterable[str]) -> BadInput:
    """The error for a name that is not among the `known`, with the nearest one."""
    known = list(known)
    nearest = get_close_matches(name[:100], known, n=1, cutoff=0.5)
    hint = f"did you mean {nearest[0]}?" if nearest else f"choose from {', '.join(known)}"
    return BadInput(f"unknown {kind} {name[:100]!r}: {hint}")
