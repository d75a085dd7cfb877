"""Users' batteries that TestU01 skips in silence, computes in part, or judges by a wrong law."""

import pytest

import mixcrush
from mixcrush.batteries.calibration import doubt, is_uncalibrated
from mixcrush.batteries.catalog import load_battery
from mixcrush.batteries.conditions import refusal
from mixcrush.batteries.custom import read_custom_battery
from mixcrush.gating.calibration import with_calibration


def battery(tmp_path, tests):
    text = '[[test]]\nfamily = "{}"\nparameters = {{ {} }}\n'
    (path := tmp_path / "mine.toml").write_text("".join(text.format(*test) for test in tests))
    return path


def gate(tmp_path, tests, spec="numpy:PCG64"):
    path = battery(tmp_path, tests)
    return mixcrush.gate(spec, battery=path, jobs=1, out=tmp_path / "run")


@pytest.mark.parametrize(
    ("family", "parameters", "reason"),
    [
        ("BirthdaySpacings", "n=100000, d=65536, t=2, p=1", "skips the test unless 2 N n"),
        ("BirthdaySpacings", "n=100, d=65536, t=5, p=1", "unless d.t <= 2.64"),
        ("Collision", "n=100, d=65536, t=4", "2.63 cells"),
        ("Collision", "N=2, n=20_000_000, d=4096, t=2", "5 million collisions"),
        ("CollisionOver", "n=1500, d=32, t=2", "from 2 to 12"),
        ("SerialOver", "n=1000, d=2, t=4_000_000_000_000", "2.63 cells"),
        ("ClosePairs", "N=2, n=1000, t=3, p=0, m=2", "compute mNP2"),
        ("Gap", "n=100, Alpha=0, Beta=0.12", "longer than n"),
        ("Run", "n=599, Up=true", "n >= 600"),
        ("GCD", "n=10000, s=8", "skips"),
        ("RandomWalk1", "n=29, s=30, L0=100, L1=100", "skips"),
        ("LinearComp", "n=158, s=1", "sizes of the jumps"),
        ("HammingWeight2", "n=4000, s=30, L=4", "counts too many"),
        ("Fourier3", "k=10, s=30", "N >= 2"),
    ],
)
def test_what_testu01_would_get_wrong_in_silence_is_refused(tmp_path, family, parameters, reason):
    with pytest.raises(mixcrush.BadInput, match=rf"test 1 \({family}\).*{reason}"):
        read_custom_battery(battery(tmp_path, [(family, parameters)]))


def test_the_crush_batteries_are_neither_refused_nor_uncalibrated():
    for name in ("small", "crush", "big"):
        for test in load_battery(name).tests_for(None):
            assert refusal(test.family, test.parameters) is None
            assert not is_uncalibrated(type(test).of_family(1, test.family, test.parameters))


def test_only_computed_statistics_are_judged(tmp_path):
    tests = [
        ("ClosePairs", "n=5000, t=3, p=0, m=1"),
        ("ClosePairs", "N=3, n=1000, t=3, p=0, m=1"),
        ("SerialOver", "N=5, n=200000, d=16, t=3"),
        ("Serial", "N=5, n=20000, d=16, t=2"),
        ("Permutation", "N=5, n=20000, t=5"),
        ("LinearComp", "n=159, s=1"),
    ]
    decision = gate(tmp_path, tests)
    assert decision.passed, decision
    assert [len(trial.verdicts) for trial in decision.runs[0].trials] == [1, 1, 1, 1, 1, 2]
    (note,) = with_calibration([], decision.runs)
    assert "nobody has calibrated the parameters of test 1-6" in note.text


def test_a_test_with_too_few_classes_blames_its_parameters(tmp_path):
    tests = [("SimpPoker", "n=10, d=8, k=8"), ("MatrixRank", "n=100, s=30, L=10, k=60")]
    decision = gate(tmp_path, tests)
    assert decision.exit_status == 3
    assert all("its parameters leave" in trial.error for trial in decision.runs[0].trials)


def test_a_law_that_fails_a_good_generator_does_not_condemn_it(tmp_path):
    tests = [
        ("Fourier1", "N=1000, k=10, s=30"),
        ("Fourier3", "N=2, k=14, s=30"),
        ("RunOfBits", "N=500, n=100, s=5"),
        ("AppearanceSpacings", "Q=100, K=5000, s=10, L=10"),
        ("Run", "n=50000, r=28, Up=true"),
        ("SampleProd", "N=10, n=1000, r=28, t=2"),
        ("MaxOft", "n=2000, r=28, d=16, t=2"),
        ("CouponCollector", "n=4000, r=30, d=3"),
        ("WeightDistrib", "n=5000, r=28, k=30, alpha=0, beta=0.2"),
        ("ClosePairs", "N=20, n=90, t=2, p=2, m=74"),
        ("ClosePairsBitMatch", "n=300, r=29, t=4"),
    ]
    decision = gate(tmp_path, tests)
    assert {trial.verdict for trial in decision.runs[0].trials} == {"fail"}
    findings = [each for each in with_calibration(decision.findings, []) if each.trials]
    assert len(findings) == len(tests)
    assert all("null law may not hold" in each.text for each in findings)
    assert {each.kind for each in findings} == {"unknown"}


def test_an_exact_fit_is_doubted_only_where_it_is_likely():
    one_block = {"N": 1, "n": 10**6, "r": 0, "s": 30, "L": 10**6}
    assert doubt("HammingWeight2", one_block) is None
    assert "fit exactly" in doubt("HammingWeight2", one_block, too_even=True)
    assert doubt("HammingWeight2", one_block | {"L": 1000}, too_even=True) is None
