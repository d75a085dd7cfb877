"""One p-value becomes pass, suspect, fail or error, by TestU01's convention."""

from collections.abc import Iterable
from dataclasses import dataclass

from mixcrush.arguments import Choice, real
from mixcrush.errors import BadInput


class Verdict(Choice):
    """From best to worst. A failure is final, whatever else went wrong beside it."""

    PASS = "pass"
    SUSPECT = "suspect"
    #: A planned statistic that has no result.
    MISSING = "missing"
    ERROR = "error"
    FAIL = "fail"


PASS, SUSPECT, MISSING, ERROR, FAIL = VERDICTS = tuple(Verdict)


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    return max(verdicts, key=VERDICTS.index, default=MISSING)


@dataclass(frozen=True)
class Thresholds:
    """How near to 0 or to 1 a p-value must be to count against a generator.

    Parameters
    ----------
    suspect
        Nearer than this, it is retested.
    fail
        Nearer than this, it is a failure. They must satisfy 1e-15 <= fail <= suspect <= 0.01.
    """

    suspect: float = 1e-3
    fail: float = 1e-10

    def __post_init__(self) -> None:
        for name in ("suspect", "fail"):
            object.__setattr__(self, name, real(getattr(self, name), f"the {name} threshold"))
        # Nearer to 1 than this, a double can't tell a p-value from 1.
        if not 1e-15 <= self.fail <= self.suspect <= 0.01:
            raise BadInput(
                "thresholds must satisfy 1e-15 <= fail <= suspect <= 0.01, "
                f"not fail = {self.fail}, suspect = {self.suspect}"
            )

    def at_least(self, other: "Thresholds") -> "Thresholds":
        """As strict as both."""
        return Thresholds(max(self.suspect, other.suspect), max(self.fail, other.fail))

    def verdict(self, p_value: float | None) -> Verdict:
        if p_value is None or not 0 <= p_value <= 1:  # NaN, and TestU01's -1 for "not computed"
            return ERROR
        if self.suspect <= p_value <= 1 - self.suspect:
            return PASS
        return SUSPECT if self.fail <= p_value <= 1 - self.fail else FAIL


def p_value_text(p_value: float | None) -> str:
    """Rounded for reading, but never to 1."""
    if p_value is None or not 0 <= p_value <= 1:
        return "none"
    return f"1 - {1 - p_value:.2g}" if 0.99 < p_value < 1 else f"{p_value:.2g}"
