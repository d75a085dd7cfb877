"""A trial: one planned run of a test on a subject, with what has come of it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from mixcrush.batteries.battery import Test
from mixcrush.runs.plan import Subject
from mixcrush.runs.result import Key, Result
from mixcrush.verdicts.retests import final_verdicts
from mixcrush.verdicts.thresholds import ERROR, FAIL, MISSING, SUSPECT, Thresholds, Verdict, worst


@dataclass(frozen=True)
class Trial:
    subject: Subject
    test: Test
    repetition: int
    #: The first attempt, then the retests. Only the last can be an error.
    attempts: tuple[Result, ...] = ()
    #: For each statistic: of the first attempt, and after retests. They are `missing` until there
    #: is a result, and a final `suspect` is one that retests have not decided.
    verdicts: tuple[Verdict, ...] = ()
    final_verdicts: tuple[Verdict, ...] = ()

    def key(self, attempt: int = 0) -> Key:
        return self.subject.slug, self.test.number, self.repetition, attempt

    def judged(self, attempts: Sequence[Result], thresholds: Thresholds) -> Self:
        """A copy with these attempts, and the verdicts that follow from them."""
        if not attempts:
            missing = (MISSING,) * len(self.test.statistics)
            return replace(self, attempts=(), verdicts=missing, final_verdicts=missing)
        finished = [each.p_values for each in attempts if not each.error] or [attempts[0].p_values]
        finals = final_verdicts(self.test, finished, thresholds)
        if attempts[-1].error:
            finals = [ERROR if verdict == SUSPECT else verdict for verdict in finals]
        firsts = tuple(map(thresholds.verdict, attempts[0].p_values))
        return replace(
            self, attempts=tuple(attempts), verdicts=firsts, final_verdicts=tuple(finals)
        )

    @property
    def slot(self) -> Self:
        """Release 0.1 kept the subject, the test and the repetition under this name."""
        return self

    @property
    def title(self) -> str:
        again = f", repetition {self.repetition}" if self.repetition else ""
        return f"test {self.test.number} ({self.test.family}){again}"

    @property
    def verdict(self) -> Verdict:
        return worst(self.final_verdicts)

    @property
    def error(self) -> str | None:
        if self.subject.sweep and self.verdict == FAIL:
            return None
        if self.attempts and self.attempts[-1].error:
            return self.attempts[-1].error
        return "TestU01 gives no p-value for these words" if ERROR in self.final_verdicts else None

    @property
    def is_complete(self) -> bool:
        """Whether a resume has nothing to add."""
        if self.subject.sweep and self.verdict == FAIL:  # a retest could only name the cause
            return True
        if not self.attempts or self.attempts[-1].error:
            return False
        exhausted = len(self.attempts) > self.subject.most_retests
        return exhausted or SUSPECT not in self.final_verdicts

    def p_values(self, index: int) -> list[float | None]:
        """One statistic's, for each attempt."""
        return [attempt.p_values[index] for attempt in self.attempts]
