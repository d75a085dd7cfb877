"""The two promises: what release 0.1 (commit 953b2bb) ran, pickled and stored still works."""

import pickle
import shutil
import subprocess
import sys

import pytest

import harness
import mixcrush
from tests.support import DATA, environment, p_values

RELEASE = DATA / "release-0.1"


def python(*arguments, cwd):
    command = [sys.executable, *arguments]
    done = subprocess.run(command, cwd=cwd, env=environment(), capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_its_program_prints_what_it_did(tmp_path):
    assert python(RELEASE / "program.py", cwd=tmp_path) == (RELEASE / "output.txt").read_text()


def test_its_pickles_load_as_todays_objects():
    run, decision, rng, thresholds, refusal, call = pickle.loads(
        (RELEASE / "made.pickle").read_bytes()
    )
    assert type(run) is mixcrush.Run and (run.is_complete, run.exit_status) == (True, 0)
    assert run.summary().verdict.tolist() == ["pass", "pass"]
    assert "mixmax17,high,small,8" in mixcrush.export(run, "csv")
    assert decision.exit_status == 1 and str(decision).endswith("FAIL: randu")
    (trial,) = decision.findings[0].trials
    assert trial.slot.test.number == trial.test.number == 8
    assert rng.integers(1000, size=3).tolist() == [888, 220, 395]  # as that release went on
    assert thresholds == mixcrush.Thresholds(0.01)
    assert type(refusal) is mixcrush.BadInput and call is mixcrush.run
    assert b"harness" not in pickle.dumps((run, decision, rng))


@pytest.mark.parametrize(
    ("name", "generators", "options"),
    [
        ("format-1", ["mixmax17", "mt19937", "randu"], {"tests": "8,10"}),
        ("format-2", ["pcg32", "xorshift128+"], {"battery": "sweep", "size": 2**13}),
    ],
)
def test_a_folder_of_each_format_opens_and_resumes(tmp_path, name, generators, options):
    stored = mixcrush.load(shutil.copytree(DATA / name, tmp_path / "run"))
    assert (stored.is_complete, stored.damaged, len(stored.machines)) == (True, [], 1)
    assert stored.summary().verdict.tolist() == ["pass"] * (len(generators) - 1) + ["fail"]
    assert mixcrush.write_report(stored).exists()
    shutil.rmtree(stored.folder / "results" / generators[0])
    again = p_values(mixcrush.run(generators, out=stored.folder, **options))
    assert again == {key: pytest.approx(each) for key, each in p_values(stored).items()}


def test_the_old_name_is_the_new_package(tmp_path):
    from harness.errors import BadInput
    from harness.verdicts.policy import Policy

    assert all(getattr(harness, name) is getattr(mixcrush, name) for name in mixcrush.__all__)
    assert (BadInput, Policy) == (mixcrush.BadInput, mixcrush.Policy)
    assert harness.__version__ in python("-m", "harness", "--version", cwd=tmp_path)
    with pytest.raises(ModuleNotFoundError):
        __import__("harness.absent")
