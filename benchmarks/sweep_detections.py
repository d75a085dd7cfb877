"""Runs `check` on each generator, and prints where it failed and the CPU time of the command.

    python -m benchmarks.sweep_detections --out runs/flawed lib:a.so lib:b.so -- --budget 90

What follows -- goes to `check`. The same command resumes.

sweep_detections.tsv has the size at failure of others' weak generators, each built as a `lib:`
source and checked once, at seed 1 with --jobs 1, on a 2 GHz Intel Xeon (Skylake). Version 1's
results are those of release 0.2, at the default size, where they were recorded.
"""

import argparse
import json
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import mixcrush
from benchmarks.whole_command import cpu_of_children
from mixcrush.checks import diagnosis_of
from mixcrush.runs.plan import digest
from tests.support import COMMAND


def checked(spec: str, options: list[str]) -> dict:
    with TemporaryDirectory() as folder:
        before = cpu_of_children()
        command = [*COMMAND, "check", spec, "--no-policy", f"--out={folder}", *options]
        status = subprocess.run(command, capture_output=True).returncode
        seconds, trials = cpu_of_children() - before, mixcrush.load(folder).trials
    diagnosis = diagnosis_of(trials)
    return {
        "status": status,
        "seconds": round(seconds, 1),
        "stream_failed": bool(diagnosis.standing.failed),
        "standing": str(diagnosis),
        "families": [cause.trials[0].test.family for cause in diagnosis.causes],
    }


def main() -> None:
    ours = sys.argv[1 : sys.argv.index("--") if "--" in sys.argv else None]
    options = sys.argv[len(ours) + 2 :]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("specs", nargs="+", metavar="GEN")
    parser.add_argument("--out", type=Path, required=True)
    given = parser.parse_args(ours)
    given.out.mkdir(parents=True, exist_ok=True)
    records = []
    for spec in given.specs:
        if not (kept := given.out / f"{digest([spec, options])}.json").exists():
            kept.write_text(json.dumps(checked(spec, options)))
        records.append(record := json.loads(kept.read_text()))
        found = ", ".join(record["families"])
        print(f"{spec}: {record['standing']} ({record['seconds']} s) {found}", flush=True)
    failed = sum(record["status"] == 1 for record in records)
    in_stream = sum(record["stream_failed"] for record in records)
    print(f"{failed} of {len(records)} failed, {in_stream} of them in the stream itself")


if __name__ == "__main__":
    main()
