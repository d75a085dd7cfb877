"""What it means for two engines to give the same p-value."""

import math

from mixcrush.verdicts.thresholds import ERROR, Thresholds

TOLERANCE = 1e-9
#: For the families whose kernels add floating-point terms in another order than TestU01 does.
REORDERED_TOLERANCE = 1e-6
REORDERED_FAMILIES = {"Fourier3", "MaxOft", "SampleProd", "SampleMean"}
MIN_COMPARED = 1e-300
LOGARITHM_TOLERANCE = 1e-3


def p_values_equal(family: str, first: float | None, second: float | None) -> bool:
    verdict = Thresholds().verdict(first)
    if verdict != Thresholds().verdict(second):
        return False
    if verdict == ERROR or first is None or second is None:
        return True
    if abs(first - second) > (REORDERED_TOLERANCE if family in REORDERED_FAMILIES else TOLERANCE):
        return False
    if min(first, second) > TOLERANCE:
        return True
    logarithms = (math.log(max(p_value, MIN_COMPARED)) for p_value in (first, second))
    return math.isclose(*logarithms, rel_tol=LOGARITHM_TOLERANCE)
