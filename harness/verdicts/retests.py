"""The rule that clears or condemns a suspect p-value. docs/gating.md derives its error rate."""

import math
from collections.abc import Sequence

from harness.verdicts.thresholds import ERROR, FAIL, PASS, SUSPECT, Thresholds

#: A tail may be this many times as likely as TestU01's approximate p-value says.
MARGIN = 10
#: A retest multiplies the evidence by SHAPE * tail^(SHAPE - 1), whose mean is 1 by chance.
SHAPE = 0.25
CLEARS, CONDEMNS = 0.25, 1e7
MOST_RETESTS = 20
MOST_STATISTICS_IN_A_TEST = 6
#: With the default thresholds, a gate of this size stays within that limit.
MOST_STATISTICS_IN_A_GATE, FALSE_ALARM_LIMIT = 19_000, 1e-4


def _evidence(tail: float) -> float:
    return SHAPE * math.pow(min(1, MARGIN * tail), SHAPE - 1)


def final_verdict(p_values: Sequence[float | None], thresholds: Thresholds) -> str:
    """Judges one statistic by its attempts so far. `suspect` means that it is still undecided."""
    verdicts = [thresholds.verdict(p_value) for p_value in p_values]
    if FAIL in verdicts:
        return FAIL
    if ERROR in verdicts:
        return ERROR
    if verdicts[0] == PASS:
        return PASS
    first, *retests = (p_value for p_value in p_values if p_value is not None)
    evidence = 1.0
    for p_value in retests:
        evidence *= _evidence(p_value if first < 0.5 else 1 - p_value)
        if evidence >= CONDEMNS:
            return FAIL
        if evidence <= CLEARS:
            return PASS
    return SUSPECT


def wants_retest(attempts: Sequence[Sequence[float | None]], thresholds: Thresholds) -> bool:
    """Whether any statistic of a test is undecided after these attempts at it."""
    return any(final_verdict(each, thresholds) == SUSPECT for each in zip(*attempts, strict=True))


def false_alarm_bound(statistics: int, thresholds: Thresholds) -> float:
    """At most how likely a perfect generator is to get a `fail` on any of so many statistics."""
    outright, suspect = 2 * MARGIN * thresholds.fail, 2 * MARGIN * thresholds.suspect
    drift = math.log(SHAPE) + 1 - SHAPE  # the mean logarithm of one retest's evidence
    retests_of_a_suspect = math.log(CLEARS * SHAPE) / drift
    attempts = 1 + MOST_STATISTICS_IN_A_TEST * suspect * retests_of_a_suspect
    return min(1, statistics * (attempts * outright + suspect / CONDEMNS))
