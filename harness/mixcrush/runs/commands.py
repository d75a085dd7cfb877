"""The command lines that repeat a run, or one test of it."""

import shlex

from mixcrush.runs.modes import Streams
from mixcrush.runs.plan import Plan, Subject
from mixcrush.runs.selection import format_tests
from mixcrush.runs.trial import Trial
from mixcrush.verdicts.thresholds import Thresholds


def _command(plan: Plan, subjects: list[Subject], tests: list[int] | None, repeat: int) -> str:
    options: dict[str, object] = {"battery": plan.battery}
    if tests:
        options["tests"] = format_tests(tests)
    options["seed"] = plan.seed
    optional = {"bits": (plan.bits, None), "repeat": (repeat, 1), "engine": (plan.engine, "auto")}
    options |= {name: value for name, (value, default) in optional.items() if value != default}
    if any(subject.streams == Streams.SEQUENTIAL for subject in subjects if not subject.is_data):
        options["streams"] = Streams.SEQUENTIAL
    for subject in subjects:
        options |= subject.options
    views = list(dict.fromkeys(subject.view for subject in subjects))
    specs = list(dict.fromkeys(subject.spec for subject in subjects))
    if None in specs:
        keywords = options | ({} if views == ["high"] else {"view": views})
        names = ", ".join(dict.fromkeys(f"<{subject.generator}>" for subject in subjects))
        arguments = ", ".join(f"{name}={value!r}" for name, value in keywords.items())
        return f"mixcrush.run([{names}], {arguments})"
    words = ["mixcrush", "run", *map(str, specs)]
    for name, value in options.items():
        words += [f"--{name.replace('_', '-')}", str(value)]
    if views != ["high"]:
        words += [word for view in views for word in ("--view", view)]
    if plan.thresholds != Thresholds():
        words += ["--thresholds", f"{plan.thresholds.suspect},{plan.thresholds.fail}"]
    return shlex.join(words)


def run_command(plan: Plan) -> str:
    tests = None if plan.whole_battery else [test.number for test in plan.subjects[0].tests]
    return _command(plan, list(plan.subjects), tests, plan.repeat)


def trial_command(plan: Plan, trial: Trial) -> str:
    """On a sequential stream the tests before it must run too, to bring the stream there."""
    if trial.subject.streams != Streams.SEQUENTIAL:
        return _command(plan, [trial.subject], [trial.test.number], trial.repetition + 1)
    tests = [test.number for test in trial.subject.tests if test.number <= trial.test.number]
    return _command(plan, [trial.subject], tests, plan.repeat)
