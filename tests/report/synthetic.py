"""Run folders with made-up p-values, to exercise the page. No generator is tested here."""

import random
from dataclasses import replace

from harness.runs.chains import chains_of
from harness.runs.engines import choose_engine
from harness.runs.folder import RunFolder
from harness.runs.options import with_defaults
from harness.runs.plan import digest
from harness.runs.planning import draft_plan
from harness.runs.result import Result, key_of

MACHINE = {"cpu": "no CPU: these results are made up", "mixcrush": "0", "testu01": "none"}
ABSENT = object()


def made_up_run(folder, generators, outcomes=None, *, fingerprint="", rename=None, **options):
    """`outcomes` maps (generator, test) to a list with an item for each attempt: a p-value for all
    its statistics, the text of an error, or ABSENT. The rest is drawn by chance, which in a
    battery as short as SmallCrush gives no suspects.
    """
    plan = draft_plan(generators, with_defaults(options)).plan
    subjects = tuple(
        replace(
            subject,
            generator=(rename or {}).get(subject.generator, subject.generator),
            fingerprint=digest([subject.generator, plan.seed, fingerprint]),
            nanoseconds_per_output=random.Random(subject.generator).uniform(0.3, 2),
        )
        for subject in plan.subjects
    )
    plan, target, results = replace(plan, subjects=subjects), RunFolder(folder), {}
    with target.claimed(plan):
        machine = target.write_machine(MACHINE)
        for chain in chains_of(plan):
            for step in chain.walk(results):
                if result := _result(plan, step, outcomes, machine):
                    results[key_of(step.slot, step.attempt)] = result
                    target.write_result(key_of(step.slot, step.attempt), result)
    return folder


def _result(plan, step, outcomes, machine):
    subject, test, repetition = step.slot
    chance = random.Random(
        digest([subject.fingerprint, plan.title, key_of(step.slot, step.attempt)])
    )
    margin = 0.002 if len(subject.tests) <= 10 else 0
    p_values = [chance.uniform(margin, 1 - margin) for _ in test.statistics]
    error, given = None, (outcomes or {}).get((subject.generator, test.number), [])
    for outcome in given[step.attempt : step.attempt + 1]:
        if outcome is ABSENT:
            return None
        error = outcome if isinstance(outcome, str) else None
        p_values = [None if error else outcome] * len(p_values)
    return Result(
        *(subject.generator, subject.view, test.number, repetition, step.attempt, test.family),
        *(test.parameters, list(test.statistics), p_values, error, step.position, test.words),
        cpu_seconds=test.seconds if plan.engine == "testu01" else test.fast_seconds,
        engine=choose_engine(plan.engine, test, subject.view),
        machine=machine,
        subject_id=plan.subject_ids[subject.slug],
    )
