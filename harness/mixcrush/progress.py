"""Progress on stderr: a bar on a terminal, plain lines anywhere else."""

import sys
import time
from typing import Self

from tqdm import tqdm

SECONDS_BETWEEN_LINES = 10


class Progress:
    """Counts `total` units of work. Units that were `done` before do not enter the estimate."""

    def __init__(self, title: str, total: float, done: float = 0, *, show: bool = True) -> None:
        self._plain = show and not sys.stderr.isatty()
        self._show = show
        self._title, self._status = title, ""
        self._total, self._done, self._done_before = total, done, done
        self._start = self._last_line = time.monotonic()
        self._bar = tqdm(
            desc=title,
            total=total,
            initial=done,
            disable=self._plain or not show,
            smoothing=0,
            leave=False,
            bar_format="{l_bar}{bar}| {elapsed}, about {remaining} left{postfix}",
        )

    def grow(self, units: float) -> None:
        self._total += units
        self._bar.total = self._total

    def advance(self, units: float = 1, status: str = "") -> None:
        units = min(units, self._total - self._done)
        self._done += units
        self._status = status or self._status
        self._bar.set_postfix_str(self._status, refresh=False)
        self._bar.update(units)
        now = time.monotonic()
        if self._plain and now - self._last_line >= SECONDS_BETWEEN_LINES:
            self._last_line = now
            self.say(self._line(now - self._start))

    def say(self, line: str) -> None:
        if self._show:
            tqdm.write(line, file=sys.stderr)

    def _line(self, elapsed: float) -> str:
        parts = [f"{self._title}: {self._done / (self._total or 1):.0%}", self._status]
        parts.append(f"{tqdm.format_interval(elapsed)} gone")
        if self._done > self._done_before:
            left = elapsed * (self._total - self._done) / (self._done - self._done_before)
            parts.append(f"about {tqdm.format_interval(left)} left")
        return ", ".join(filter(None, parts))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._bar.close()
