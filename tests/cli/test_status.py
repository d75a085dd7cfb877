"""Status 1 means that a generator failed: nothing else gives it, and nothing hides it."""

import shlex
import subprocess
import sys

import pytest
from junitparser import JUnitXml

from tests.support import COMMAND, TINY, environment

GATE = f"{shlex.join(COMMAND)} gate --battery {shlex.quote(TINY)} --tests 1 --jobs 1"


@pytest.fixture
def shell(tmp_path):
    def run(line, **variables):
        done = subprocess.run(
            ["bash", "-c", line], cwd=tmp_path, env=environment(**variables), capture_output=True
        )
        said = (done.stdout + done.stderr).decode(errors="replace")
        assert "Traceback" not in said
        return done.returncode, said

    return run


@pytest.mark.parametrize("kilobytes", [40_000, 100_000, 130_000, 250_000, 400_000])
def test_too_little_memory_is_named(shell, kilobytes):
    status, said = shell(f"ulimit -v {kilobytes}; {GATE} mt19937")
    assert (status, "PASS" in said) == (0, True) or (status, "memory" in said) == (3, True), said
    assert "interrupted" not in said


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("1 / 0", "ZeroDivisionError"),
        ("sys.exit(1)", "SystemExit"),
        ("sys.exit(0)", "SystemExit"),
        ("ctypes.CDLL(None).exit(1)", "a library ended the process"),
    ],
)
def test_an_unexpected_end_gives_3_and_withdraws_the_last_verdict(shell, tmp_path, fault, message):
    (tmp_path / "gate.md").write_text("## mixcrush: PASS")
    program = (
        "import ctypes, sys, mixcrush.cli.main as main\n"
        f"main.import_module = lambda name: {fault}\nmain.main()"
    )
    status, said = shell(shlex.join([sys.executable, "-c", program, "gate", "--markdown=gate.md"]))
    assert (status, message in said) == (3, True)
    assert "did not finish" in (tmp_path / "gate.md").read_text()


def test_a_misspelt_option_leaves_no_green_junit_file(shell, tmp_path):
    assert shell(f"{GATE} mt19937 --junit gate.xml 2>/dev/full")[0] == 0
    assert JUnitXml.fromfile(str(tmp_path / "gate.xml")).errors == 0
    assert shell(f"{GATE} mt19937 --sede 2 --junit gate.xml 2>/dev/full")[0] == 2
    assert JUnitXml.fromfile(str(tmp_path / "gate.xml")).errors == 1


@pytest.mark.parametrize(("spec", "status"), [("randu", 1), ("mt19937", 3)])
def test_what_cannot_be_written_hides_no_failure(shell, tmp_path, spec, status):
    line = f"{GATE} {spec} --out run --junit /dev/full --markdown gate.md"
    shell(f"{line} <&- >&- 2>&-; rm run/report.html gate.md; mkdir run/report.html")
    found, said = shell(f"{line} >/dev/full")
    assert found == status
    assert "cannot write /dev/full" in said
    assert "run/report.html is a folder" in said
    assert ("FAIL" if status == 1 else "PASS") in (tmp_path / "gate.md").read_text()


def test_a_library_that_exits_during_the_report_hides_no_failure(shell):
    program = (
        "import ctypes, mixcrush.cli.gate as gate, mixcrush.cli.main as main\n"
        "gate._write_report = lambda decision: ctypes.CDLL(None).exit(0)\nmain.main()"
    )
    arguments = ["gate", "randu", "--battery", TINY, "--tests", "1"]
    assert shell(shlex.join([sys.executable, "-c", program, *arguments]))[0] == 1


def test_a_name_that_the_locale_lacks(shell, tmp_path):
    (tmp_path / "é.toml").symlink_to(TINY)
    (tmp_path / "policy.toml").write_text('battery = "é.toml"\ngenerators = ["mt19937"]', "utf-8")
    line = f"{shlex.join(COMMAND)} gate --policy policy.toml --tests 1 --out ü --markdown ö.md"
    assert shell(line, LC_ALL="C")[0] == 0
    assert "PASS" in (tmp_path / "ö.md").read_text("utf-8")
    status, said = shell(line, LC_ALL="C", PYTHONUTF8="0")
    assert (status, "set PYTHONUTF8=1" in said) == (3, True)


@pytest.mark.parametrize("arguments", ["file:{}", "--policy {}", "--{}", "--from {}"])
def test_control_characters_do_not_reach_the_terminal(shell, arguments):
    status, said = shell(f"{shlex.join(COMMAND)} gate " + arguments.format("$'a\\e[2J\\nPASS'"))
    assert status == 2
    assert "\x1b" not in said
    assert "\nPASS" not in said
