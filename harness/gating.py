"""The gate: run, retest and judge; or judge what is stored."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Unpack

from harness.errors import BadInput, MixcrushError
from harness.generators.base import PATIENCE
from harness.generators.specs import parse_generators
from harness.runs.merging import join_alike
from harness.runs.options import Options, with_defaults
from harness.runs.plan import Subject
from harness.runs.planning import as_items, draft_plan, with_fingerprints
from harness.runs.probe import current_fingerprint
from harness.runs.runner import carry_out, new_folder
from harness.runs.stored import Run, load
from harness.runs.worker import Worker
from harness.verdicts.decision import Decision
from harness.verdicts.excuses import Excuses
from harness.verdicts.judging import judge
from harness.verdicts.policy import Policy, as_policy
from harness.verdicts.retests import MOST_STATISTICS_IN_A_GATE
from harness.verdicts.thresholds import Thresholds

PolicyLike = Policy | str | os.PathLike[str] | None


def under_policy(generators: Any, policy: Policy, given: Options) -> tuple[list[Any], Options]:
    """What to run. Arguments stand before the policy; its controls and baseline always run."""
    items = as_items(policy.generators if generators is None else generators)
    if not items:
        raise BadInput("the selection of generators is empty")
    options = policy.options.copy()
    if given.get("battery") not in (None, options.get("battery", given.get("battery"))):
        options.pop("tests", None)  # those numbers are another battery's
        options.pop("bits", None)
    options.update({name: value for name, value in given.items() if value is not None})  # type: ignore[typeddict-item]
    return items + policy.companions, options


def _refuse_own_baseline(folders: Iterable[str | os.PathLike[str]], policy: Policy) -> None:
    if policy.baseline_run and os.path.realpath(policy.baseline_run) in map(
        os.path.realpath, folders
    ):
        raise BadInput(f"no_worse_than: {policy.baseline_run} can't be its own baseline")


def gate(
    generators: Any = None,
    *,
    policy: PolicyLike = None,
    report: bool = False,
    **options: Unpack[Options],
) -> Decision:
    """Runs a battery, retests its suspects, and judges the results by the policy, if there is one.

    It takes the arguments of `run`, but for `shard`. The decision is true only if it is green.
    """
    if options.get("shard"):
        raise BadInput("a gate judges a whole plan: run the shards, then use gate --from")
    policy = as_policy(policy)
    items, options = under_policy(generators, policy, options)
    options = with_defaults(options)
    draft = draft_plan(items, options)
    if draft.plan.statistic_count > MOST_STATISTICS_IN_A_GATE:
        raise BadInput(
            f"this gate has {draft.plan.statistic_count:,} statistics; past "
            f"{MOST_STATISTICS_IN_A_GATE:,} it could go red by chance too often"
        )
    excuses = Excuses(policy, [draft.plan])
    _refuse_own_baseline([options["out"]] if options["out"] else [], policy)
    draft = with_fingerprints(draft, options["timeout"])
    run = carry_out(draft, Path(options["out"] or new_folder("gate")), options, report=report)
    return judge([run], replace(policy, generators=None, options=Options()), excuses)


def _staleness(worker: Worker, run: Run, subject: Subject, patience: float) -> str | None:
    gone = "it can't be started again, so nothing shows that its stored results still hold"
    if subject.spec is None:
        return gone
    try:
        (generator,) = parse_generators([subject.spec], timeout=patience, **subject.options)
        if not generator.rewinds:
            return gone
        found = current_fingerprint(worker, generator, run.plan.seed, subject.streams, patience)
    except MixcrushError as error:
        return f"its stored results can't be confirmed, since it does not start: {error}"
    changed = "its code or data has changed since these results were stored: run it again"
    return None if found == subject.fingerprint else changed


def _with_thresholds(run: Run, thresholds: Thresholds) -> Run:
    return replace(run, plan=replace(run.plan, thresholds=thresholds))


def stored_runs(folders: Iterable[str | os.PathLike[str]], policy: Policy) -> Sequence[Run]:
    """With shards joined, and with the policy's thresholds."""
    runs = join_alike([load(folder) for folder in folders])
    if not runs:
        raise BadInput("the selection of run folders is empty")
    if thresholds := policy.options.get("thresholds"):
        return [_with_thresholds(run, thresholds) for run in runs]
    return runs


def gate_stored(
    folders: Iterable[str | os.PathLike[str]],
    *,
    policy: PolicyLike = None,
    timeout: float | None = None,
) -> Decision:
    """Judges stored results, such as the shards of a CI matrix.

    It starts each generator that the folders name, to confirm that its code has not changed.
    """
    policy = as_policy(policy)
    _refuse_own_baseline(as_items(folders), policy)
    runs = stored_runs(as_items(folders), policy)
    if "thresholds" not in policy.options:
        runs = [_with_thresholds(run, run.plan.thresholds.at_least(Thresholds())) for run in runs]
    excuses = Excuses(policy, [run.plan for run in runs])
    patience = with_defaults({"timeout": timeout or policy.options.get("timeout")})["timeout"]
    stale = {}
    with Worker() as worker:
        for run in runs:
            for subject in (each for each in run.plan.subjects if each.fingerprint):
                if reason := _staleness(worker, run, subject, patience or PATIENCE):
                    stale[subject] = reason
    return judge(runs, policy, excuses, stale)
