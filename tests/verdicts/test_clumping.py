import numpy as np
import pytest
from scipy.stats import nbinom, norm, poisson

import mixcrush
from mixcrush.batteries.catalog import load_battery
from mixcrush.verdicts.clumping import corrected_tail, variance_ratio
from mixcrush.verdicts.retests import MARGIN, final_verdict
from mixcrush.verdicts.thresholds import Thresholds

DEFAULT = Thresholds()


def test_overlapping_tuples_spread_as_much_as_the_ratio_says(tmp_path):
    (battery := tmp_path / "overlap.toml").write_text(
        '[[test]]\nfamily = "CollisionOver"\nparameters = { n = 60_000, d = 4, t = 12, N = 2 }'
    )
    trials = mixcrush.run("mixmax17", battery=battery, repeat=400, out=tmp_path / "run").trials
    deviations = norm.isf([trial.p_values(0)[0] for trial in trials])
    assert deviations.var() == pytest.approx(variance_ratio(trials[0].test), rel=0.25)


@pytest.mark.parametrize(
    ("battery", "number", "mean", "digits"),
    [
        ("rabbit", 1, 100, 2),
        ("crush", 7, 455, 32),
        ("crush", 9, 455, 4),
        ("big", 9, 1364, 8),
        ("big", 11, 1364, 4),
    ],
)
def test_the_exact_law_of_a_clumped_count_stays_within_the_margin(battery, number, mean, digits):
    ratio = variance_ratio(load_battery(battery).tests_for(None)[number - 1])
    counts, clumps = np.arange(2 * mean + 200), np.arange(1, 2 * mean)[:, None]
    stop = 1 - 1 / digits
    chances = (poisson.pmf(clumps, mean * stop) * nbinom.pmf(counts - clumps, clumps, stop)).sum(0)
    right, left = poisson.sf(counts - 1, mean), poisson.cdf(counts, mean)
    fails = [
        final_verdict([p], DEFAULT, ratio) == "fail"
        for p in np.where(right < left, right, 1 - left)
    ]
    assert 0 < chances[fails].sum() < 2 * MARGIN * DEFAULT.fail
    for tails in (right, left):
        corrected = np.array([corrected_tail(tail, ratio) for tail in tails])
        for level in (1e-4, 1e-3, 1e-2):
            assert chances[corrected <= level].sum() < 2 * level


@pytest.mark.parametrize(
    ("p_values", "verdict"),
    [
        ([1e-31], "fail"),
        ([1e-11], "suspect"),
        ([1e-11, 0.5], "pass"),
        ([1e-11] * 6, "fail"),
        ([1] * 6, "fail"),
    ],
)
def test_retests_decide_a_clumped_failure_that_chance_can_give(p_values, verdict):
    assert final_verdict(p_values, DEFAULT, 3) == verdict
