import json
import random
import shlex
import subprocess

import numpy as np
import pytest

import mixcrush
from tests.support import TINY, cli
from tests.toy_generators import Biased

FACTORY = """\
import numpy as np

def make(seed):
    rng = np.random.default_rng(seed)
    return lambda count: rng.integers(0, 2**32, count, np.uint32)
"""


@pytest.fixture(autouse=True)
def in_a_project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def policy(tmp_path):
    def write(text, battery=TINY):
        (path := tmp_path / "policy.toml").write_text(f"battery = {json.dumps(battery)}\n{text}")
        return path

    return write


def expecting(tests, more=""):
    return f'[[expected_failures]]\ngenerator = "randu"\ntests = "{tests}"\nreason = "why"\n{more}'


@pytest.mark.parametrize("spec", ["mixmax17", "numpy:PCG64"])
def test_good_generators_are_green(spec):
    assert cli("gate", spec).stdout.splitlines()[-1].startswith("PASS")


def test_randu_is_red_and_the_last_lines_repeat_the_failure():
    *_, failure, command, warning, last = cli("gate", "randu", status=1).stdout.splitlines()
    assert "bit 0 is always 1" in warning
    assert last == "FAIL: randu"
    assert failure.startswith("failed: randu: test 10 (RandomWalk1)")
    assert "fail (test 10)" in cli(*shlex.split(command)[1:]).stdout


def test_a_slight_bias_that_gives_mostly_suspects_is_caught(in_a_project):
    """In 300,000 bits a bias of 2^-7 is 4.3 standard deviations: suspect, and seldom more."""
    (battery := in_a_project / "weight.toml").write_text(
        '[[test]]\nfamily = "HammingWeight2"\nparameters = { n = 300_000, s = 30, L = 300_000 }'
    )
    decision = mixcrush.gate(Biased(7), battery=battery, repeat=40)
    suspects = [trial for trial in decision.runs[0].trials if trial.verdicts == ("suspect",)]
    assert len(suspects) > 20
    assert {trial.verdict for trial in suspects} == {"fail"}
    assert sum(min(trial.p_values(0)) > 1e-10 for trial in suspects) > 20
    assert (decision.exit_status, bool(decision)) == (1, False)


def test_expected_failures(policy):
    failing = mixcrush.gate("randu", battery=TINY).runs[0].summary().failed_tests[0]
    assert failing == [1, 3]
    decision = mixcrush.gate("randu", policy=policy(expecting("1-4")))
    assert decision.passed
    assert "unexpected pass of test 2,4" in repr(decision)
    for narrower in (
        expecting("1-2"),
        expecting("1-3", 'view = "low"'),
        expecting("1-3", 'battery = "big"'),
    ):
        assert mixcrush.gate("randu", policy=policy(narrower)).exit_status == 1
    with pytest.raises(mixcrush.BadInput, match="names test 80"):
        mixcrush.gate("randu", policy=policy(expecting("80")))


def test_an_expected_failure_may_name_its_family(policy):
    def gate(*entries):
        text = '[[expected_failures]]\ngenerator = "randu"\nreason = "why"\n{}\n'
        return mixcrush.gate("randu", policy=policy("".join(map(text.format, entries))))

    birthdays = 'family = "BirthdaySpacings"'
    assert gate(birthdays, "tests = [3]").passed
    assert gate(birthdays).exit_status == 1
    with pytest.raises(mixcrush.BadInput, match="did you mean BirthdaySpacings"):
        gate('family = "BirthdaySpacing"')
    with pytest.raises(mixcrush.BadInput, match=r"but test 3 of .* is Gap"):
        gate(f"{birthdays}\ntests = [1, 3]")


def test_an_expected_failure_with_no_battery_says_what_it_excused():
    def gate(**entry):
        expected = mixcrush.ExpectedFailure("randu", reason="why", **entry)
        policy = mixcrush.Policy(expected_failures=[expected])
        return mixcrush.gate("randu", battery="alphabit", bits=2**19, tests=8, policy=policy)

    assert "names no battery, and here it excuses RandomWalk1 of Alphabit" in str(gate(tests=(8,)))
    assert gate(tests=(8,), family="MatrixRank").exit_status == 1
    with pytest.raises(mixcrush.BadInput, match="lacks tests or a family"):
        gate()


def test_a_family_is_excused_at_every_size_of_a_sweep(policy):
    text = '[[expected_failures]]\ngenerator = "mt19937"\nreason = "why"\nfamily = "{}"\n'
    both = text.format("LinearComplexity") + text.format("SeedBit")
    decision = mixcrush.check("mt19937", size=2**21, jobs=1, policy=policy(both, "sweep"))
    assert decision.passed
    assert [each for each in decision.findings if each.kind == "excused"]
    assert "did you mean SeedBits" in str(decision)
    assert "unexpected pass" not in str(decision)


def test_a_control_must_fail(policy):
    assert mixcrush.gate("mixmax17", policy=policy('controls = ["randu"]')).passed
    decision = mixcrush.gate("mixmax17", policy=policy('controls = ["mt19937"]'))
    assert decision.exit_status == 1
    assert "a control, which must fail, and it passed" in repr(decision)


def test_no_worse_than_a_generator_or_a_run(policy):
    def status(spec, baseline):
        return mixcrush.gate(spec, policy=policy(f"[no_worse_than]\n{baseline}")).exit_status

    mixcrush.run("randu", battery=TINY, seed=3, out="whole")
    mixcrush.run("randu", battery=TINY, seed=3, tests=[1], out="part")
    assert status("mt19937", 'generator = "randu"') == 0
    assert status("randu", 'generator = "mt19937"') == 1
    assert status("randu", 'run = "whole"') == 0
    assert status("randu", 'run = "part"') == 1
    assert status("randu", 'run = "whole"\ngenerator = "mt19937"') == 1


@pytest.mark.parametrize(
    ("spec", "demand", "status"),
    [
        ("mixmax8", "least_entropy = 220\nleast_log10_period = 127", 0),
        ("mixmax8", "least_entropy = 221", 1),
        ("mixmax8", "least_log10_period = 128", 1),  # q is 10^128.5, and the period q/4
        ("mt19937", "least_log10_period = 6000", 0),
        ("mixmax240", "least_log10_period = 4000", 3),
        ("mixmax240", "least_log10_period = 4000\naccept_unproved_period = true", 0),
        ("numpy:PCG64", "least_entropy = 1", 3),
        ("numpy:PCG64", "least_log10_period = 1", 3),
    ],
)
def test_least_entropy_and_period(policy, spec, demand, status):
    assert mixcrush.gate(spec, policy=policy(demand), tests=[1]).exit_status == status


def test_an_empty_selection_is_never_green(policy):
    for arguments in [
        {"generators": []},
        {"generators": "mt19937", "tests": []},
        {"generators": "mt19937", "view": []},
        {"generators": "randu", "policy": policy('controls = ["randu"]')},
    ]:
        with pytest.raises(mixcrush.BadInput, match="empty"):
            mixcrush.gate(**arguments)
    assert "empty" in cli("gate", "--from", status=2).stderr


def test_a_source_that_crashes_is_not_green_and_its_stderr_is_shown():
    spec = "exec:sh -c 'echo broken pump {seed} >&2; exit 4'"
    assert "broken pump" in cli("gate", spec, "--battery", TINY, status=3).stdout


def test_a_missing_shard_is_not_green(policy):
    for shard in ("1", "2"):
        mixcrush.run("mixmax17", battery=TINY, shard=f"{shard}/2", out=shard)
    assert mixcrush.gate_stored(["1", "2"]).passed
    assert mixcrush.gate_stored(["1"]).exit_status == 3
    assert mixcrush.gate_stored(["1", "1"]).exit_status == 3
    assert mixcrush.merge(["2"], "half").exit_status == 3


@pytest.mark.parametrize(
    ("text", "battery"),
    [
        ('generators = ["mixmax17", "mixmax8"]', TINY),
        ('controls = ["randu"]', TINY),
        ('views = ["high", "low"]', TINY),
        ("repeat = 2", TINY),
        ("seed = 2", TINY),
        ("interleave = 4", TINY),
        ("", "small"),
    ],
)
def test_stored_results_must_cover_the_policy(policy, text, battery):
    mixcrush.run("mixmax17", battery=TINY, out="run", jobs=1)
    assert mixcrush.gate_stored("run", policy=policy("")).passed
    assert mixcrush.gate_stored("run", policy=policy(text, battery)).exit_status == 3


def test_some_tests_do_not_stand_for_the_whole_battery(policy):
    mixcrush.run("mixmax17", battery=TINY, tests="1-3", out="run")
    assert mixcrush.gate_stored("run", policy=policy('tests = "1-2"')).passed
    assert mixcrush.gate_stored("run", policy=policy("")).exit_status == 3


def test_results_of_code_that_has_changed_are_not_green(in_a_project):
    (module := in_a_project / "mine.py").write_text(FACTORY)
    arguments = ("gate", "python:mine:make", "--battery", TINY, "--out", "run")
    cli(*arguments)
    cli("gate", "--from", "run")
    module.write_text(FACTORY + "# It might now go wrong after a billion outputs.\n")
    assert "has changed" in cli("gate", "--from", "run", status=3).stdout
    assert "has changed" in cli(*arguments, status=2).stderr


def test_assert_passes_fails_readably():
    assert mixcrush.assert_passes("mixmax17", TINY).passed
    with pytest.raises(
        AssertionError, match=r"(?s)test 1 \(BirthdaySpacings\).*mixcrush run randu"
    ):
        mixcrush.assert_passes("randu", TINY)


def test_lax_stored_thresholds_do_not_make_a_gate_green():
    lax = {"battery": TINY, "tests": 4, "thresholds": mixcrush.Thresholds(1e-15, 1e-15)}
    assert mixcrush.run(Biased(6), out="object", **lax).trials[0].verdict == "pass"
    (run,) = mixcrush.gate_stored("object").runs
    assert run.plan.thresholds == mixcrush.Thresholds()
    assert run.trials[0].verdict != "pass"


def test_a_sweep_that_stopped_at_a_failure_is_no_baseline(tmp_path):
    options = {"size": 2**14, "jobs": 1}
    policy = mixcrush.Policy(baseline_run=tmp_path / "base")
    mixcrush.check("xorshift128+", out=tmp_path / "base", **options)
    with pytest.raises(mixcrush.BadInput, match="--keep-going"):
        mixcrush.check("xorshift128+", policy=policy, out=tmp_path / "new", **options)
    mixcrush.check("xorshift128+", out=tmp_path / "base", keep_going=True, **options)
    assert mixcrush.check("xorshift128+", policy=policy, out=tmp_path / "new", **options)


def test_a_run_is_not_its_own_baseline(policy):
    mixcrush.run("randu", battery=TINY, out="last")
    with pytest.raises(mixcrush.BadInput, match="its own baseline"):
        mixcrush.gate_stored("./last", policy=policy('no_worse_than = { run = "last" }'))


def test_results_from_a_pipe_are_neither_resumed_nor_confirmed(in_a_project):
    (data := in_a_project / "words").write_bytes(np.random.default_rng(1).bytes(10**6))
    run = ("run", "file:/dev/stdin", "--battery", TINY, "--tests", "1", "--out", "run")
    for arguments, status in ((run, 0), (run, 2), (("gate", "--from", "run"), 3)):
        with subprocess.Popen(["cat", data], stdout=subprocess.PIPE) as cat:
            cli(*arguments, status=status, stdin=cat.stdout)


def test_what_python_overrides_is_not_passed_over():
    class Zeros(np.random.PCG64):
        def random_raw(self, size=None):
            return np.zeros(size, np.uint64)

    class Halves(np.random.Generator):
        def random(self):
            return 0.5

    class NoBytes(random.Random):
        def randbytes(self, count):
            return bytes(count)

    for overridden in (Zeros(1), np.random.Generator(Zeros(1)), Halves(np.random.PCG64(1))):
        with pytest.raises(mixcrush.BadInput, match="overrides"):
            mixcrush.gate(overridden, battery=TINY)
    patched = random.Random(1)
    patched.random = lambda: 0.5
    for overridden in (NoBytes(1), patched):
        assert mixcrush.gate(overridden, battery=TINY, tests=1).exit_status == 1
