"""Measures for how long something that is watched has stood still."""

from time import monotonic

#: A watcher looks several times in this time, unless it is itself held up.
MAX_GAP_SECONDS = 1.0


class Stopwatch:
    """It leaves out the time for which the watcher was suspended, as a cluster's scheduler does to
    all of a job's processes. Otherwise the generator would be blamed when they go on."""

    def __init__(self) -> None:
        self._looked, self._seconds = monotonic(), 0.0

    def seconds(self) -> float:
        before, self._looked = self._looked, monotonic()
        self._seconds += min(self._looked - before, MAX_GAP_SECONDS)
        return self._seconds
