"""Both engines give what a C program gets from TestU01."""

import pytest

import mixcrush
from mixcrush.verdicts.equality import p_values_equal
from tests.support import stock_rows


def first_attempt(tmp_path, battery, number, engine):
    options = {"battery": battery, "tests": [number], "seed": 1000 + number, "engine": engine}
    run = mixcrush.run("mt19937", streams="sequential", out=tmp_path, **options)
    (trial,) = run.trials
    result, rows = trial.attempts[0], stock_rows(battery, number)
    assert (result.error, result.engine) == (None, engine)
    assert result.words == int(rows[0]["words"])
    assert result.statistics == [row["statistic"] for row in rows]
    for p_value, row in zip(result.p_values, rows, strict=True):
        assert p_values_equal(result.family, p_value, float(row["p_value"]))
        assert engine == "fast" or p_value == pytest.approx(float(row["p_value"]), rel=1e-12)
    return trial


@pytest.mark.parametrize("engine", ["testu01", "fast"])
@pytest.mark.parametrize("number", range(1, 11))
def test_smallcrush(tmp_path, number, engine):
    assert first_attempt(tmp_path, "small", number, engine).verdict == "pass"


@pytest.mark.parametrize(("number", "engine"), [(80, "testu01"), (80, "fast"), (81, "fast")])
def test_mt19937_fails_linear_complexity(tmp_path, number, engine):
    assert first_attempt(tmp_path, "big", number, engine).verdict == "fail"


def test_a_retest_clears_the_chance_suspect_of_bigcrush_62(tmp_path):
    trial = first_attempt(tmp_path, "big", 62, "fast")
    assert (trial.verdicts, trial.final_verdicts) == (("suspect",), ("pass",))
    assert trial.attempts[1].position == trial.attempts[0].words


@pytest.mark.parametrize("number", [53, 55, 70, 74])
def test_cheap_tests_of_bigcrush(tmp_path, number):
    first_attempt(tmp_path, "big", number, "fast")
