"""The package as a user gets it: an sdist, built into a wheel, installed outside the checkout."""

import os
import re
import subprocess
import sys
import zipfile

import pytest

from tests.support import ROOT


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    command = [sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, ROOT]
    quick = os.environ | {"MIXCRUSH_CFLAGS": "-O1"}
    built = subprocess.run(command, env=quick, capture_output=True, text=True)
    assert built.returncode == 0, built.stdout + built.stderr
    return next(folder.glob("*.whl"))


def test_a_new_project_gates_its_generator_as_the_manual_says(wheel, tmp_path):
    with zipfile.ZipFile(wheel) as archive:
        assert not [name for name in archive.namelist() if "libtestu01" in name]
        archive.extractall(site := tmp_path / "site")
    (project := tmp_path / "project").mkdir()

    def python(*arguments):
        variables = os.environ | {"PYTHONPATH": str(site)}
        command = [sys.executable, *arguments]
        return subprocess.run(command, cwd=project, env=variables, capture_output=True, text=True)

    assert python("-c", "import mixcrush; print(mixcrush.__file__)").stdout.startswith(str(site))
    assert python("-m", "mixcrush", "run", "mixmax7307", "--tests=8", "--out=run").returncode == 0
    assert "mixmax7307" in (project / "run/report.html").read_text()

    (project / "test_other.py").write_text(
        "import sys\n\ndef test_the_plugin_costs_nothing():\n"
        "    ours = {name for name in sys.modules if name.startswith(('mixcrush', 'cffi'))}\n"
        "    assert ours == {'mixcrush', 'mixcrush.pytest_plugin'}\n"
    )
    assert python("-m", "pytest", "test_other.py").returncode == 0

    example = re.search(r"```python\n(.*?)```", (ROOT / "docs/gating.md").read_text(), re.DOTALL)[1]
    (project / "test_good.py").write_text(example)
    assert "1 passed" in python("-m", "pytest", "test_good.py").stdout
    (project / "test_bad.py").write_text(example.replace("raw(count)", "raw(count) | 1 << 40"))
    shown = python("-m", "pytest", "test_bad.py").stdout
    assert "1 failed" in shown
    assert re.search(r"failed: .*my_generator.*: test \d+", shown)
