"""What a gate has found, and the exit status that follows from it."""

from dataclasses import dataclass

from harness.runs.stored import Run, Trial

#: The kinds of finding. The first makes the gate red; the second keeps it from being green.
FAILURE, UNKNOWN, EXCUSED, NOTE = "failure", "unknown", "excused", "note"


@dataclass(frozen=True)
class Finding:
    kind: str
    #: The label of the generator that it is about, or "policy".
    about: str
    text: str
    #: The tests that it is about, where it is about some.
    trials: tuple[Trial, ...] = ()
    #: Runs that test again.
    command: str | None = None


@dataclass(frozen=True, repr=False)
class Decision:
    runs: tuple[Run, ...]
    findings: tuple[Finding, ...]

    @property
    def exit_status(self) -> int:
        kinds = {finding.kind for finding in self.findings}
        return 1 if FAILURE in kinds else 3 if UNKNOWN in kinds else 0

    @property
    def passed(self) -> bool:
        return self.exit_status == 0

    def __bool__(self) -> bool:
        """So that `assert gate(...)` can't pass a failure."""
        return self.passed

    def __repr__(self) -> str:
        from harness.report.terminal import decision_text

        return decision_text(self)
