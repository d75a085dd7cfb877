import codecs
import math
import os
from dataclasses import replace

import numpy as np
import pytest

import mixcrush
from mixcrush.errors import BadInput
from mixcrush.gating.policy import ExpectedFailure, Policy, as_policy, project_policy, read_policy
from tests.support import ROOT

EXAMPLE = ROOT / "examples/policy.toml"


@pytest.mark.parametrize(
    "save",
    [
        lambda text: codecs.BOM_UTF8 + text.encode(),
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    ],
)
def test_a_byte_order_mark_or_windows_line_ends_change_nothing(tmp_path, save):
    (path := tmp_path / "policy.toml").write_bytes(save(EXAMPLE.read_text()))
    assert replace(read_policy(path), origin=str(EXAMPLE)) == read_policy(EXAMPLE)
    assert read_policy(path).expected_failures[0].tests == (80, 81)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('batery = "big"', "did you mean battery"),
        ("[thresholds]\nfial = 1e-9", "did you mean fail"),
        ("[thresholds]\nfail = 0", "thresholds must"),
        ("# nothing", "the policy is empty"),
        ("generators = []", "is empty"),
        ("tests = []", "is empty"),
        ("generators = [1]", "list of strings"),
        ('generators = "randu"', "must be a list"),
        ('views = ["hihg"]', "did you mean high"),
        ("seed = true", "must be an integer"),
        ("least_entropy = nan", "finite"),
        ("[no_worse_than]", "needs a generator"),
        ('[[expected_failures]]\ngenerator = "randu"\ntests = [1]', "lacks reason"),
        ('[[expected_failures]]\ngenerator = "randu"\ntests = [1]\nreason = " "', "needs a reason"),
        ('[[expected_failures]]\ngenerator = "randu"\nreason = "r"', "lacks tests or a family"),
        ('seed = 1\n[tool.mixcrush]\nbattery = "big"', "unknown key 'tool'"),
        ("battery = ", "not valid TOML"),
    ],
)
def test_mistakes_are_named(tmp_path, text, message):
    (path := tmp_path / "policy.toml").write_text(text)
    with pytest.raises(BadInput, match=rf"policy\.toml.*{message}"):
        read_policy(path)


def test_pyproject_holds_a_policy_or_none(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert project_policy() == Policy()
    (path := tmp_path / "pyproject.toml").write_text('[project]\nname = "x"\n')
    assert project_policy() == Policy()
    with pytest.raises(BadInput, match=r"no \[tool\.mixcrush\]"):
        read_policy(path)
    path.write_text('[project]\nname = "x"\n[tool.mixcrush]\ngenerators = ["randu"]')
    assert project_policy().generators == ("randu",)


@pytest.mark.parametrize(
    "table",
    [
        *("tool.mixcrsh", "tool.MixCrush", "tool.mix-crush", "tool.harness", "tools.mixcrush"),
        *("mixcrush", '"tool.mixcrush"', "project.mixcrush", "tool.mixcrush_gate"),
    ],
)
def test_a_near_miss_of_the_table_gets_a_warning(tmp_path, monkeypatch, table):
    monkeypatch.chdir(tmp_path)
    others = "[tool.ruff]\n[tool.mypy]\n[dependency-groups]\nmixcrush = []\n"
    (path := tmp_path / "pyproject.toml").write_text(f"{others}[{table}]\nseed = 2")
    warnings = []
    assert project_policy(warnings.append) == Policy()
    assert [f"[{table}]" in warning for warning in warnings] == [True]
    with pytest.raises(BadInput, match="meant to be it"):
        read_policy(path)


@pytest.mark.parametrize("tests", ["8,9", "8-9", [8, "9"], range(8, 10), np.array([8, 9])])
def test_a_policy_made_in_python_takes_the_text_that_a_file_takes(tests):
    policy = Policy(
        expected_failures=ExpectedFailure("randu", tests),
        controls=np.random.PCG64,
        least_entropy="5",
    )
    assert policy.expected_failures[0].tests == (8, 9)
    assert (policy.controls, policy.least_entropy) == (("numpy:PCG64",), 5)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: ExpectedFailure("randu"), "lacks tests or a family"),
        (lambda: ExpectedFailure("randu", 8, view="hi"), "did you mean high"),
        (lambda: Policy(expected_failures={"generator": "randu"}), "takes ExpectedFailure"),
        (lambda: Policy(controls=[os.urandom]), "a control must be a spec"),
        (lambda: Policy(least_entropy=math.nan), "finite"),
        (lambda: Policy(accept_unproved_period="no"), "True or False"),
        (lambda: Policy(options="small"), "must be a dict"),
        (lambda: as_policy({"tests": 8}), "must be a Policy or the path"),
    ],
)
def test_a_policy_made_in_python_is_checked_as_a_file_is(make, cause):
    with pytest.raises(BadInput, match=cause):
        make()


def test_a_policy_judges_stored_results_of_a_file_that_needs_its_options(tmp_path):
    rows = np.random.default_rng(1).integers(0, 2**32, (2**14, 2))
    np.savetxt(path := tmp_path / "two.txt", rows, "%d")
    options = {"battery": "alphabit", "tests": 1}
    run = mixcrush.run(path, column="2", jobs=1, out=tmp_path / "run", **options)
    for column, status in ((2, 0), (1, 3)):
        policy = Policy([f"file:{path}"], options | {"column": column})
        assert mixcrush.gate_stored(run, policy=policy).exit_status == status
