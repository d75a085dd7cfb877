import errno
import io
import sys

import pytest

from mixcrush import progress
from mixcrush.progress import Progress


class Terminal(io.StringIO):
    def isatty(self):
        return True


def failing(kind, number):
    class Failing(kind):
        def write(self, text):
            raise OSError(number, "it can't be written")

    return Failing()


def closed():
    (stream := io.StringIO()).close()
    return stream


def work(monkeypatch, stream, **options):
    monkeypatch.setattr(progress, "SECONDS_BETWEEN_LINES", 0)
    monkeypatch.setattr(sys, "stderr", stream)
    with Progress("Crush", 2, **options) as shown:
        shown.say("it begins\x1b[1m")
        shown.grow(2)
        shown.advance(1, "test 1")
    return stream


@pytest.mark.parametrize(
    "stream",
    [None, closed(), failing(io.StringIO, errno.EPIPE), failing(Terminal, errno.ENOSPC)],
)
def test_an_unwritable_stderr_stops_nothing(monkeypatch, capsys, stream):
    work(monkeypatch, stream)
    assert capsys.readouterr().out == ""


def test_lines_in_a_log_and_a_bar_on_a_terminal(monkeypatch):
    lines = work(monkeypatch, io.StringIO()).getvalue().splitlines()
    assert lines[0] == r"it begins\x1b[1m" and lines[1].startswith("Crush: 25%, test 1, 00:0")
    assert "\rCrush" in work(monkeypatch, Terminal()).getvalue()
    assert work(monkeypatch, Terminal(), show=False).getvalue() == ""


@pytest.mark.parametrize("kind", [io.StringIO, Terminal])
def test_work_with_no_fixed_end_shows_no_share(monkeypatch, kind):
    monkeypatch.setattr(progress, "SECONDS_BETWEEN_LINES", 0)
    monkeypatch.setattr(sys, "stderr", stream := kind())
    with Progress("Sweep", 0) as shown:
        shown.advance(100, "at 2^20 bytes")
    assert "Sweep: " in stream.getvalue() and "%" not in stream.getvalue()
