"""The time of the levels to come, on which a budget and the warning of a slow run rest."""

import pytest

from mixcrush.runs.execution.pace import Pace

DOUBLING = [2.0**k for k in range(10)]
#: Every second level has more tests.
UNEVEN = [seconds * (1.7 if k % 2 else 1) for k, seconds in enumerate(DOUBLING)]


@pytest.mark.parametrize("seconds", [DOUBLING, UNEVEN])
@pytest.mark.parametrize("done", [5, 6])
def test_the_next_levels_are_foretold(seconds, done):
    pace = Pace(seconds[:done])
    assert pace.next_seconds == pytest.approx(seconds[done])
    assert pace.seconds_for(2 + 4 + 8 + 16) == pytest.approx(sum(seconds[done : done + 4]))


@pytest.mark.parametrize("seconds", [[9], [9, 9, 9], [0.1, 0.2, 9], [0.1, 0.2, 0.4]])
def test_nothing_follows_from_slow_seeding_a_retest_or_quick_levels(seconds):
    assert Pace(seconds).seconds_for(1000) == 0
