"""What many tests share: the command line, a tiny battery, and TestU01's reference results."""

import csv
import os
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
REPORTS = ROOT / "reports"
COMMAND = [sys.executable, "-m", "mixcrush"]
#: Four tests that take milliseconds. The third reads a number of words that depends on the data.
TINY = str(DATA / "tiny.toml")


def environment(**changes):
    return (
        os.environ
        | {"PYTHONPATH": os.pathsep.join([str(ROOT), os.environ.get("PYTHONPATH", "")]).rstrip(":")}
        | changes
    )


def cli(*arguments, status=0, cwd=None, stdin=subprocess.DEVNULL, **variables):
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)],
        cwd=cwd,
        env=environment(**variables),
        stdin=stdin,
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert "Traceback" not in done.stderr, done.stderr
    assert done.returncode == status, done.stdout + done.stderr
    return done


def p_values(run):
    return {key: result.p_values for key, result in run.results.items()}


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*.json")}


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)


def include_flags(testu01):
    """What a C compiler needs to find this TestU01's headers."""
    folders = {path.parent for path in (testu01.prefix / "include").rglob("gdef*.h")}
    folders |= {path.parent for path in (testu01.prefix / "include").rglob("bbattery.h")}
    assert folders, f"TestU01's headers are not under {testu01.prefix}"
    return [f"-I{each}" for each in sorted(folders | {folder.parent for folder in folders})]


def stock_rows(battery, test):
    lines = (DATA / "stock.tsv").read_text().splitlines()
    rows = csv.DictReader((line for line in lines if line[0] != "#"), delimiter="\t")
    return [row for row in rows if (row["battery"], int(row["test"])) == (battery, test)]
