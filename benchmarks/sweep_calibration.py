"""Runs `check` on a good generator of several widths, and compares its p-values with their laws.

    python -m benchmarks.sweep_calibration --size 2^16 --seeds 1000 --out runs/calibration

The seeds are 1, 2, 3 and so on, and the widths take turns. The same command resumes.
"""

import argparse
import json
import subprocess
from collections import defaultdict
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import numpy as np
from scipy import stats

import mixcrush
from mixcrush.sweep.p_values import MAX_ONE_SIDED
from mixcrush.text import table_text
from tests.support import DATA, FORKS

WIDTHS = (8, 31, 32, 61, 64)
TAILS = (1e-3, 1e-2, 1e-1)
HEADER = ["", "p-values", *(f"< {tail}" for tail in TAILS), f"> {1 - TAILS[0]}", "KS distance"]


def library(width: int, spawns: bool, out: Path) -> str:
    """SplitMix64's top bits, from a hashed seed."""
    path = out / f"good{width}.so"
    options = ["-O3", "-shared", "-fPIC", f"-DWIDTH={width}", *["-DSPAWNS"] * spawns]
    subprocess.run(["cc", *options, DATA / "planted.c", "-o", path], check=True)
    return f"lib:{path}"


def checked(spec: str, seed: int, size: str | None, jobs: int) -> dict:
    with TemporaryDirectory() as folder:
        options = {"seed": seed, "size": size, "jobs": jobs, "out": folder}
        decision = mixcrush.check(spec, policy=mixcrush.Policy(), **options)
        first = [
            (trial.test.family, index in trial.test.discrete, p_value)
            for trial in decision.runs[0].trials
            for index, p_value in enumerate(trial.attempts[0].p_values)
        ]
    return {"status": decision.exit_status, "p_values": first}


def row(name: str, found: list[tuple[bool, float]]) -> list[object]:
    """Each tail's count over what a uniform law expects, and the distance of the rest from it."""
    p_values = np.array([p_value for _, p_value in found])
    low = [f"{np.mean(p_values < tail) / tail:.2f}" for tail in TAILS]
    high = f"{np.mean(p_values > 1 - TAILS[0]) / TAILS[0]:.2f}"
    smooth = [p for discrete, p in found if not discrete and p < MAX_ONE_SIDED]
    distance = smooth and f"{stats.kstest(smooth, 'uniform', (0, MAX_ONE_SIDED)).statistic:.3f}"
    return [name, f"{len(found):,}", *low, high, distance or "discrete"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, required=True)
    parser.add_argument("--size")
    parser.add_argument("--spawns", action="store_true", help="test derived streams too")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--out", type=Path, required=True)
    given = parser.parse_args()
    given.out.mkdir(parents=True, exist_ok=True)
    specs = {width: library(width, given.spawns, given.out) for width in WIDTHS}
    statuses, groups = [], defaultdict(list)
    for seed in range(1, given.seeds + 1):
        width = WIDTHS[seed % len(WIDTHS)]
        name = f"{given.size or 'default'}{'-spawns' * given.spawns}-{seed}.json"
        if not (kept := given.out / name).exists():
            kept.write_text(json.dumps(checked(specs[width], seed, given.size, given.jobs)))
        record = json.loads(kept.read_text())
        statuses.append(record["status"])
        for family, discrete, p_value in record["p_values"]:
            for group in ((0, family), (1, f"{width:2} bits"), (2, "all")):
                groups[group].append((discrete, p_value))
    print(table_text([HEADER, *(row(key[1], groups[key]) for key in sorted(groups))]))
    print(f"{statuses.count(0)} of {len(statuses)} checks are green, and {statuses.count(1)} red")


if __name__ == "__main__":
    # A new interpreter for each worker would take longer than a small check does.
    with closing(FORKS), patch("mixcrush.workers.worker.start_process", FORKS.start_worker):
        main()
