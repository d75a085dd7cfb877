"""The JUnit and Markdown files of a gate. This module is light, since it runs before the others."""

import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import pairwise, takewhile
from pathlib import Path

from mixcrush.errors import Unavailable

UNFINISHED = {
    "--junit": """\
<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="mixcrush" tests="1" failures="0" errors="1">
  <testsuite name="gate" tests="1" failures="0" errors="1">
    <testcase classname="gate" name="gate"><error message="the gate did not finish" /></testcase>
  </testsuite>
</testsuites>
""",
    "--markdown": "## mixcrush: NOT PASSED: the gate did not finish\n",
}


def write_in_place(path: Path, text: str) -> None:
    """Not by renaming, since it may be a device, or a file that a CI runner holds open."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        # /dev/stdout may lead to a log, of which nothing must be lost.
        with path.open("a" if _is_stream(path) else "w", encoding="utf-8") as file:
            file.write(text)
    except OSError as error:
        raise Unavailable(f"cannot write {path}: {error.strerror}") from error


def _is_stream(path: Path) -> bool:
    return path.parent in map(Path, ("/dev", "/dev/fd", "/proc/self/fd"))


def _named_files(arguments: Sequence[str]) -> Iterator[tuple[str, Path]]:
    for word, following in pairwise([*takewhile(lambda word: word != "--", arguments), ""]):
        option, equals, value = word.partition("=")
        if option in UNFINISHED:
            yield option, Path(value if equals else following)


def withdraw_earlier_verdicts(arguments: Sequence[str]) -> None:
    """Makes the files that an earlier gate left say that this one has not finished.

    It reads the raw arguments, since a gate may end on a misspelt option or a failed import.
    """
    if {"-h", "--help"}.isdisjoint(arguments):
        for option, path in _named_files(arguments):
            if os.path.isfile(path) and not _is_stream(path):  # noqa: PTH113 (it never raises)
                try:
                    write_in_place(path, UNFINISHED[option])
                except Unavailable:
                    with suppress(OSError):
                        path.unlink()
