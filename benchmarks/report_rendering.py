"""Times `mixcrush report` on one generator, on the study's worth of results, and on ten times that.

Run it as `python -m benchmarks.report_rendering`. The p-values are made up; only their number
matters here. Each page is rendered by a new process, so the times include imports.
"""

import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.report.synthetic import made_up_run, made_up_study


def measure(name: str, folder: Path) -> None:
    command = [sys.executable, "-m", "harness", "report", str(folder)]
    _, status, usage = os.wait4(subprocess.Popen(command, stdout=subprocess.DEVNULL).pid, 0)
    if status:
        sys.exit(f"rendering {name} failed")
    results = sum(1 for _ in folder.rglob("t*-a*.json"))
    seconds, page = usage.ru_utime + usage.ru_stime, (folder / "report.html").stat().st_size
    print(f"{name:22}{results:8}{seconds:8.2f}{usage.ru_maxrss / 1e3:11.0f}{page / 1e6:9.2f}")


def main() -> None:
    print(f"{'':22}{'results':>8}{'CPU s':>8}{'memory MB':>11}{'page MB':>9}")
    with TemporaryDirectory() as temporary:
        root = Path(temporary)
        measure("a user's generator", made_up_run(root / "user", "numpy:PCG64"))
        measure("mixmax17", made_up_run(root / "one", "mixmax17"))
        measure("SmallCrush on 16", made_up_run(root / "all", "all"))
        measure("the study", made_up_study(root / "studies" / "1"))
        for seed in range(2, 11):
            made_up_study(root / "studies" / str(seed), seed)
        measure("the study, ten seeds", root / "studies")


if __name__ == "__main__":
    main()
