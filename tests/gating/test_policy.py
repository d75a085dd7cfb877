import codecs
from dataclasses import replace

import pytest

from mixcrush.errors import BadInput
from mixcrush.gating.policy import Policy, project_policy, read_policy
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
