"""The statistics whose p-values TestU01 is known to overstate, and by how much.

Where tuples overlap, a collision is followed by another whenever the next digits agree too, so
collisions come in clumps. TestU01 takes their count for Poisson, which has too little variance.
"""

from statistics import NormalDist

from mixcrush.batteries.battery import Test

#: With this many values of a digit or more, the retest rule's margin covers the error.
HARMLESS_DIGITS = 32
#: Beyond this the count's skew would spoil the correction.
MIN_CORRECTED_TAIL = 1e-4


def variance_ratio(test: Test) -> float:
    """The count's true variance over the one that TestU01 assumes."""
    if (test.routine, test.family) == ("Rabbit", "MultinomialBitsOver"):
        digits = 2
    else:
        digits = test.parameters["d"] if test.family == "CollisionOver" else HARMLESS_DIGITS
    return (digits + 1) / (digits - 1) if 1 < digits < HARMLESS_DIGITS else 1


def corrected_tail(tail: float, ratio: float) -> float:
    if ratio == 1 or tail >= 0.5:
        return tail
    deviation = NormalDist().inv_cdf(max(tail, 1e-300))
    return max(NormalDist(sigma=ratio**0.5).cdf(deviation), MIN_CORRECTED_TAIL)
