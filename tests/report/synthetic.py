"""Run folders with made-up p-values, to exercise the page. No generator is tested here."""

import html
import random
import re
from dataclasses import replace

import mixcrush
from mixcrush.runs.chains import chains_of
from mixcrush.runs.engines import choose_engine
from mixcrush.runs.folder import RunFolder
from mixcrush.runs.machine import machine_name
from mixcrush.runs.options import with_defaults
from mixcrush.runs.plan import digest
from mixcrush.runs.planning import draft_plan
from mixcrush.runs.result import Result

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
        target.write_machine(MACHINE)
        for chain in chains_of(plan):
            for trial, attempt, position in chain.walk(results):
                if result := _result(plan, trial, attempt, position, outcomes):
                    results[trial.key(attempt)] = result
                    target.write_result(trial.key(attempt), result)
    return folder


def page_on(folder, *arguments, **options):
    return mixcrush.write_report(made_up_run(folder, *arguments, **options))


def words(page, section="answer"):
    """The text of one section; empty if the page does not have it."""
    found = re.search(rf'<section id="{section}".*?</section>', page.read_text("utf-8"), re.DOTALL)
    markup = re.sub(r"</?(a|b|span|wbr)\b[^>]*>", "", found[0] if found else "")
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", markup.replace("<sup>", "^"))).split())


def _result(plan, trial, attempt, position, outcomes):
    subject, test, repetition = trial.subject, trial.test, trial.repetition
    chance = random.Random(digest([subject.fingerprint, plan.title, trial.key(attempt)]))
    margin = 0.002 if len(subject.tests) <= 10 else 0
    p_values = [chance.uniform(margin, 1 - margin) for _ in test.statistics]
    error, given = None, (outcomes or {}).get((subject.generator, test.number), [])
    for outcome in given[attempt : attempt + 1]:
        if outcome is ABSENT:
            return None
        error = outcome if isinstance(outcome, str) else None
        p_values = [None if error else outcome] * len(p_values)
    return Result(
        *(subject.generator, subject.view, test.number, repetition, attempt, test.family),
        *(test.parameters, list(test.statistics), p_values, error, position, test.words),
        cpu_seconds=test.seconds if plan.engine == "testu01" else test.fast_seconds,
        engine=choose_engine(plan.engine, test, subject.view),
        machine=machine_name(MACHINE),
        subject_id=plan.subject_ids[subject.slug],
    )
