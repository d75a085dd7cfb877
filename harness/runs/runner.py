"""Carrying out a plan, or what is left of it."""

import tempfile
import time
from contextlib import ExitStack
from pathlib import Path
from typing import Any, Unpack

from harness.errors import BadInput, Unavailable
from harness.progress import Progress
from harness.runs.chains import chains_of, longest_first, shard_of
from harness.runs.folder import REPORT, RunFolder
from harness.runs.local import run_locally
from harness.runs.options import Options, parse_shard, with_defaults
from harness.runs.planning import Draft, draft_plan, with_fingerprints
from harness.runs.stored import Run
from harness.runs.task import Ledger, Task
from harness.runs.worker_process import Reply

RUNS = Path("mixcrush-runs")


def new_folder(purpose: str) -> Path:
    try:
        RUNS.mkdir(exist_ok=True)
        name = tempfile.mkdtemp(prefix=time.strftime(f"{purpose}-%Y%m%d-%H%M%S-"), dir=RUNS)
        (folder := RUNS / Path(name).name).chmod(RUNS.stat().st_mode)
    except OSError as error:
        raise Unavailable(f"cannot make a folder in {RUNS}: {error.strerror}") from error
    return folder


def default_folder(draft: Draft) -> Path:
    """Named for the plan, but new for a pipe, of which the fingerprint has seen only the start."""
    battery = Path(draft.plan.battery).stem
    if not draft.pipes:
        return RUNS / f"{battery}-{draft.plan.id[:10]}"
    return new_folder(battery)


def carry_out(draft: Draft, path: Path, options: Options, *, report: bool = False) -> Run:
    folder = RunFolder(path)
    with ExitStack() as held:
        if options["scheduler"]:
            from harness.runs.cluster import connect, run_on_cluster

            client = held.enter_context(connect(options["scheduler"]))
        plan = held.enter_context(folder.claimed(draft.plan))
        results, damaged = folder.read_results(plan)
        pipes = draft.pipes
        if any(result.generator in pipes and not result.error for result in results.values()):
            raise BadInput(
                f"{path} has results from a pipe, and nothing shows that it gives the same data "
                "again. Nothing was changed; choose another --out"
            )
        chains = shard_of(chains_of(plan), *parse_shard(options["shard"]))
        with Progress(plan.title, 0, show=options["progress"]) as progress:
            ledger = Ledger(draft, folder, results, progress, options["timeout"])
            tasks = [Task(chain, ledger) for chain in longest_first(chains)]
            for sentence in damaged:
                progress.say(f"{sentence}; that test is run again")
            stored = f" ({len(results)} results are there already)" if results else ""
            jobs = f"{ledger.jobs_planned} job" + "s" * (ledger.jobs_planned != 1)
            progress.say(f"{plan.title}: {jobs} to run in {path}{stored}")
            for task in tasks:
                if task.job and (failure := draft.failures.get(task.job.generator.name)):
                    task.record(Reply(error=failure))
            tasks = [task for task in tasks if task.job]
            if options["scheduler"]:
                run_on_cluster(tasks, client)
            else:
                run_locally(tasks, options["jobs"])
        finished = Run.read(folder, part=chains)
        if report:
            from harness.report.page import write_report

            write_report([finished], path / REPORT)
    return finished


def run(generators: Any = None, *, report: bool = False, **options: Unpack[Options]) -> Run:
    """Runs a battery, retests its suspects, and stores each result in a run folder.

    `generators` is a spec, a generator object, or a list of them; by default the group `all`.
    The same call again resumes. With `report`, it ends by writing the folder's report.html.
    """
    options = with_defaults(options)
    draft = with_fingerprints(draft_plan(generators, options), options["timeout"])
    return carry_out(draft, Path(options["out"] or default_folder(draft)), options, report=report)
