"""Foretells the time of the levels to come from that of the last ones.

Some tests run only at every second level. So a level is like the one two before it, at four times
the size, and may take anything from once to four times as long as the last.
"""

from dataclasses import dataclass, field

#: A level that is quicker than this says little of how long the large ones will take.
STEADY_SECONDS = 4


@dataclass
class Pace:
    #: Of each level so far.
    seconds: list[float] = field(default_factory=list)

    @property
    def next_seconds(self) -> float:
        return 4 * self.seconds[-2] if len(self.seconds) > 1 else 2 * self.seconds[-1]

    def seconds_for(self, times_the_last: float) -> float:
        """For so many times the last level's words. It is 0 until the time goes with the words."""
        if len(self.seconds) < 3:
            return 0
        earlier, before, last = self.seconds[-3:]
        is_steady = last > STEADY_SECONDS and 2.5 * earlier < last < 6 * earlier
        return is_steady * (before + last) / 1.5 * times_the_last
