import pytest

import mixcrush
from mixcrush.batteries.custom import read_custom_battery
from tests.support import TINY


def battery(tmp_path, family, parameters):
    (path := tmp_path / "mine.toml").write_text(
        f'[[test]]\nfamily = "{family}"\nparameters = {{ {parameters} }}\n'
    )
    return path


def test_a_row_of_smallcrush_as_a_users_battery_gives_the_same_p_value(tmp_path):
    path = battery(tmp_path, "sknuth_SimpPoker", "n = 400_000, r = 24, d = 64, k = 64")
    options = {"streams": "sequential", "engine": "testu01"}
    mine = mixcrush.run("mt19937", battery=path, out=tmp_path / "a", **options)
    theirs = mixcrush.run("mt19937", tests=[4], out=tmp_path / "b", **options)
    assert mine.trials[0].p_values(0) == theirs.trials[0].p_values(0)


def test_the_tiny_battery_tells_good_from_bad(tmp_path):
    summary = mixcrush.run(["mt19937", "randu"], battery=TINY, out=tmp_path).summary()
    assert summary.verdict.tolist() == ["pass", "fail"]


@pytest.mark.parametrize(
    ("family", "parameters", "message"),
    [
        ("Gapp", "n = 10", "did you mean Gap"),
        ("Gap", "n = 10, Alpha = 0", "lacks Beta"),
        ("Gap", "n = 10, Alpha = 0.5, Beta = 0.25", "Alpha < Beta"),
        ("Run", "n = 1000, Up = true, up = 1", "unknown key"),
        ("Run", "n = -1, Up = true", "n must be from 1"),
        ("Run", "n = 1000, N = 100_000_000_000_000, Up = true", "limit"),
        ("GCD", "n = 1000, r = 10, s = 30", "32 bits"),
    ],
)
def test_mistakes_are_named(tmp_path, family, parameters, message):
    with pytest.raises(mixcrush.BadInput, match=message):
        read_custom_battery(battery(tmp_path, family, parameters))


def test_parameters_on_which_testu01_exits_cost_one_error(tmp_path):
    path = battery(tmp_path, "SimpPoker", "n = 1000, d = 1000, k = 1000")
    run = mixcrush.run("mt19937", battery=path, out=tmp_path / "run")
    assert run.exit_status == 3
    assert "d > 127" in run.trials[0].error
