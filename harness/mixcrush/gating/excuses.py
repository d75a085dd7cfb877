"""The failures that a policy allows: expected ones, a control's, and those a baseline shares."""

from collections.abc import Iterator, Sequence

from mixcrush.errors import BadInput
from mixcrush.gating.findings import FAILURE, NOTE, Finding
from mixcrush.gating.policy import ExpectedFailure, Policy, canonical_specs
from mixcrush.runs.plan import Plan, Subject, digest
from mixcrush.runs.selection import format_tests
from mixcrush.runs.stored import Run, load
from mixcrush.runs.trial import Trial
from mixcrush.verdicts.thresholds import FAIL, PASS


def _test_key(plan: Plan, trial: Trial) -> tuple[str, str, int, str]:
    return plan.title, trial.subject.view, trial.test.number, digest(trial.test.parameters)


def _names(text: str) -> set[str]:
    """A Python object has a name but no spec, so the text may be either."""
    try:
        return {text, *canonical_specs(text)}
    except BadInput:
        return {text}


def _is(subject: Subject, names: set[str]) -> bool:
    return subject.generator in names or subject.spec in names


class Excuses:
    """Made before the run, so that a mistake in the policy costs no CPU time."""

    def __init__(self, policy: Policy, plans: Sequence[Plan]) -> None:
        self._controls = list(dict.fromkeys(canonical_specs(*policy.controls)))
        self._expected = [(entry, _names(entry.generator)) for entry in policy.expected_failures]
        self._baseline_name = policy.baseline_generator or policy.baseline_run
        self._baseline = _names(policy.baseline_generator) if policy.baseline_generator else set()
        self._earlier = load(policy.baseline_run) if policy.baseline_run else None
        self._check(plans)

    def _check(self, plans: Sequence[Plan]) -> None:
        if not any(self.is_under_test(subject) for plan in plans for subject in plan.subjects):
            raise BadInput("the selection is empty: each generator is a control or the baseline")
        for plan in plans:
            if self._earlier and self._earlier.plan.title != plan.title:
                raise BadInput(
                    f"no_worse_than: {self._earlier.folder} is a run of "
                    f"{self._earlier.plan.title}, and this is {plan.title}"
                )
            for subject in plan.subjects if plan.whole_battery else ():
                numbers = {test.number for test in subject.tests}
                for entry in self._expected_for(plan, subject):
                    if absent := set(entry.tests) - numbers:
                        raise BadInput(
                            f"an expected failure of {entry.generator} names test {min(absent)}, "
                            f"which {plan.title} does not have"
                        )

    def _role(self, subject: Subject) -> str | None:
        if _is(subject, set(self._controls)):
            return "a control, which must fail"
        return "the baseline" if not self._earlier and _is(subject, self._baseline) else None

    def is_under_test(self, subject: Subject) -> bool:
        return self._role(subject) is None

    def _expected_for(self, plan: Plan, subject: Subject) -> Iterator[ExpectedFailure]:
        for entry, names in self._expected:
            in_scope = entry.battery in (None, plan.battery) and entry.view in (None, subject.view)
            if in_scope and _is(subject, names):
                yield entry

    def reason(self, plan: Plan, trial: Trial, runs: Sequence[Run]) -> str | None:
        """Why this test may fail, if it may."""
        if role := self._role(trial.subject):
            return f"it is {role}"
        for entry in self._expected_for(plan, trial.subject):
            if trial.test.number in entry.tests:
                return f"expected: {entry.reason}"
        if not self._baseline_name:
            return None
        names, key = self._baseline or {trial.subject.generator}, _test_key(plan, trial)
        shared = any(
            other.verdict == FAIL and _test_key(run.plan, other) == key
            for run in ([self._earlier] if self._earlier else runs)
            for subject, trials in run.by_subject.items()
            if _is(subject, names)
            for other in trials
        )
        return f"no worse than {self._baseline_name}, which fails it too" if shared else None

    def surprises(self, runs: Sequence[Run]) -> Iterator[Finding]:
        """What should have failed, and has passed."""
        for spec in self._controls:
            trials = [t for run in runs for t in run.trials if _is(t.subject, {spec})]
            if trials and all(trial.verdict == PASS for trial in trials):
                yield Finding(FAILURE, spec, "it is a control, which must fail, and it passed")
        for run in runs:
            for subject, trials in run.by_subject.items():
                passed = {trial.test.number for trial in trials}
                passed -= {trial.test.number for trial in trials if trial.verdict != PASS}
                for entry in self._expected_for(run.plan, subject):
                    if unexpected := passed.intersection(entry.tests):
                        text = f"unexpected pass of test {format_tests(unexpected)}"
                        yield Finding(NOTE, subject.label, f"{text}; expected: {entry.reason}")
