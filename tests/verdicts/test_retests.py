import math
import random

import pytest

from mixcrush.batteries.catalog import load_battery
from mixcrush.verdicts import retests
from mixcrush.verdicts.equality import p_values_equal
from mixcrush.verdicts.retests import false_alarm_bound, final_verdict, final_verdicts
from mixcrush.verdicts.thresholds import Thresholds

DEFAULT = Thresholds()


@pytest.mark.parametrize(
    ("p_values", "verdict"),
    [
        *(([p], "pass") for p in (0.001, 0.5, 0.999)),
        *(([p], "suspect") for p in (0.00099, 1e-10, 0.9991)),
        *(([p], "fail") for p in (0, 9e-11, 1 - 9e-11, 1)),
        *(([p], "error") for p in (-1, None, math.nan)),
        ([1e-4, 0.5], "pass"),
        ([1e-4, 1e-4], "suspect"),  # twice is not enough
        ([1e-4, 1 - 1e-4], "pass"),  # the other tail
        ([1 - 1e-4, *[1 - 1e-4] * 5], "fail"),
        ([9e-4] * 9, "fail"),
        ([1e-4, 1e-4, 0.5], "suspect"),
        ([1e-4, 1e-11], "fail"),
        ([1e-4, -1], "error"),
        ([0.5, 1e-4], "pass"),  # it was retested only for another statistic's sake
        ([0.5, 0], "fail"),
    ],
)
def test_verdicts(p_values, verdict):
    assert final_verdict(p_values, DEFAULT) == verdict


def test_only_the_same_statistic_counts():
    test = load_battery("small").tests_for(None)[5]
    assert final_verdicts(test, [[1e-4, 0.5]], DEFAULT) == ["suspect", "pass"]
    assert final_verdicts(test, [[1e-4, 0.5], [0.5, 1e-4]], DEFAULT) == ["pass", "pass"]


def test_chance_condemns_no_more_often_than_the_bound_says(monkeypatch):
    """With a threshold low enough to be reached, and tails as heavy as the margin allows."""
    monkeypatch.setattr(retests, "CONDEMNS", 20)
    rng, verdicts = random.Random(1), []
    for _ in range(5000):
        p_values = [1e-4, *(rng.random() / retests.MARGIN for _ in range(retests.MAX_RETESTS))]
        verdicts.append(final_verdict(p_values, DEFAULT))
    assert 0 < verdicts.count("fail") / len(verdicts) < 1 / 20


def test_the_largest_gate_keeps_its_promise():
    assert false_alarm_bound(retests.MAX_STATISTICS_IN_A_GATE, DEFAULT) <= 1e-4
    assert false_alarm_bound(160, Thresholds(fail=1e-6)) > 1e-4


@pytest.mark.parametrize("name", ["small", "crush", "big", "rabbit", "alphabit"])
def test_no_test_has_more_statistics_than_the_bound_assumes(name):
    most = max(len(test.statistics) for test in load_battery(name).tests_for(None))
    assert most <= retests.MAX_STATISTICS_IN_A_TEST


@pytest.mark.parametrize(
    ("first", "second", "equal"),
    [
        (0.5, 0.5 + 5e-10, True),
        (0.5, 0.5 + 2e-9, False),
        (1e-50, 1.01e-50, True),
        (1e-50, 1e-51, False),
        (0, 1e-310, True),
        (0.001 - 1e-12, 0.001, False),
        (-1, 0, False),
    ],
)
def test_what_equal_means(first, second, equal):
    assert p_values_equal("Gap", first, second) == equal
