"""OTHER_PYTHON's results equal ours. .ci/aarch64 sets that variable, and runs this file."""

import json
import os
import subprocess
import sys

import pytest

import mixcrush
from mixcrush.verdicts.equality import p_values_equal
from tests.support import ROOT, p_values

#: No wider for any family: both CPUs run the same code, and only the C library's rounding differs.
TOLERANCE = 1e-9


def output(python, *arguments):
    done = subprocess.run([python, *arguments], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def both():
    pythons = (sys.executable, os.environ["OTHER_PYTHON"])
    ours, theirs = (json.loads(output(each, "-m", "tests.portability.results")) for each in pythons)
    assert ours["cpu"] != theirs["cpu"]
    return ours, theirs


def test_the_generators_give_the_same_outputs(both):
    ours, theirs = both
    assert ours["outputs"] == theirs["outputs"]


def test_the_kernels_read_the_same_words_and_give_equal_p_values(both):
    ours, theirs = (each["statistics"] for each in both)
    assert ours.keys() == theirs.keys()
    for name, (family, words, found) in ours.items():
        assert theirs[name][1] == words, name
        assert theirs[name][2] == pytest.approx(found, abs=TOLERANCE, nan_ok=True), name
        assert all(map(p_values_equal, [family] * len(found), found, theirs[name][2])), name


def test_the_command_line_gives_the_same_sweep(tmp_path):
    arguments = ("check", "mrg32k3a", "--size", "2^22", "--jobs", "1", "--out", tmp_path / "theirs")
    output(os.environ["OTHER_PYTHON"], "-m", "mixcrush", *arguments)
    (ours,) = mixcrush.check("mrg32k3a", size=2**22, jobs=1, out=tmp_path / "ours").runs
    theirs = mixcrush.load(tmp_path / "theirs")
    assert theirs.plan.id == ours.plan.id
    assert len(expected := p_values(ours)) > 100
    assert p_values(theirs) == {
        key: pytest.approx(found, abs=TOLERANCE) for key, found in expected.items()
    }
