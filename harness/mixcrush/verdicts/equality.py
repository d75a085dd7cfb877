"""What it means for two engines to give the same p-value. docs/laws.md says the same in words."""

import math

from mixcrush.verdicts.thresholds import ERROR, Thresholds

TOLERANCE = 1e-9
WIDER_TOLERANCES = {
    # These kernels add floating-point terms in another order than TestU01 does.
    **dict.fromkeys(("Fourier3", "MaxOft", "SampleProd", "SampleMean"), 1e-6),
    # Our expected counts are exact. TestU01's come from a series that cancels (SumCollector), from
    # differences from 1 (CouponCollector, LongestHeadRun) or from large logarithms.
    **dict.fromkeys(("SumCollector", "CouponCollector", "LongestHeadRun"), 1e-6),
    **dict.fromkeys(("MatrixRank", "RandomWalk1"), 1e-6),
    # Our mean is exact. For several replications TestU01's is off by about 2e-8 of itself.
    **dict.fromkeys(("Collision", "CollisionPermut"), 1e-5),
}

#: From TOLERANCE down to here, the logarithms of two p-values must agree.
MIN_COMPARED = 1e-300
LOGARITHM_TOLERANCE = 1e-3
#: Here TestU01 finds a right tail as 1 minus a long sum, so a small one is mostly rounding error.
TAIL_NOISE = {
    **dict.fromkeys(("Collision", "CollisionPermut"), 1e-10),
    **dict.fromkeys(("LongestHeadRun", "LatticeCollision"), 1e-14),
}
#: TestU01's Poisson tables leave out terms that add up to nearly this much. Past their end it
#: sums the tail afresh, so only tails above this size are affected.
POISSON_CUT = 1e-16


def p_values_equal(family: str, first: float | None, second: float | None) -> bool:
    verdict = Thresholds().verdict(first)
    if verdict != Thresholds().verdict(second):
        return False
    if verdict == ERROR or first is None or second is None:
        return True
    apart, smaller = abs(first - second), min(first, second)
    if apart > WIDER_TOLERANCES.get(family, TOLERANCE):
        return False
    if smaller > TOLERANCE or apart <= TAIL_NOISE.get(family, 0) or apart <= POISSON_CUT <= smaller:
        return True
    logarithms = (math.log(max(p_value, MIN_COMPARED)) for p_value in (first, second))
    return math.isclose(*logarithms, rel_tol=LOGARITHM_TOLERANCE)
