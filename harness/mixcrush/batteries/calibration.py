"""The parameters of a user's test for which TestU01's null law is known to be wrong.

Its laws are limits, for large samples of exact real numbers. Each rule here estimates how far a
perfect generator's statistic is moved, or comes from TestU01's guide. The list is what we know of,
and so parameters that break no rule are still not calibrated.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from math import ceil, exp, lgamma, log2, sqrt
from types import SimpleNamespace
from typing import Any, cast

from mixcrush.batteries.battery import Test
from mixcrush.batteries.catalog import load_battery
from mixcrush.batteries.conditions import Rule, cell_bits, density, first_broken
from mixcrush.batteries.families import FAMILIES, Parameters

#: A statistic that is moved by more standard deviations than this does not follow its law.
MAX_SHIFT = 0.3
#: How often a perfect generator may give the same point twice, which no law here allows for.
MAX_TIE_PROBABILITY = 1e-5
COARSE = "the 32 - r bits of a word are too few for so large a test"


def _step(p: Any) -> float:
    """The distance between neighbouring values of a uniform number."""
    return float(2.0 ** (p.r - 32))


def _coarse(shift: Callable[[Any], float]) -> Rule:
    return lambda p: shift(p) > MAX_SHIFT, COARSE


def _rounding(weight: Callable[[Any], float]) -> Rule:
    """Each word is too small by half a step, or ties with another."""
    return _coarse(lambda p: _step(p) * sqrt(p.words * weight(p)))


def _unequal_digits(events: Callable[[Any], float]) -> Rule:
    """Unless d is a power of two, some digits have one value of the word more than others."""
    return _coarse(lambda p: (p.d.bit_count() > 1) * (p.d * _step(p)) ** 2 * sqrt(events(p)) / 4)


def _interval_shift(p: Any, low: float, high: float) -> float:
    error = (ceil(high / _step(p)) - ceil(low / _step(p))) * _step(p) - (high - low)
    return abs(error) * sqrt(p.words / max((high - low) * (1 - high + low), 1e-300))


def _pairs_in_a_cell(p: Any) -> float:
    return float(p.N * p.n * density(p) / 2)


def _tie_probability(p: Any) -> float:
    return float(p.N * p.n**2 / 2 * _step(p) ** p.t)


def _radius(p: Any) -> float:
    """The distance within which m pairs of points are expected."""
    # The side of the cube that has the volume of a ball of radius 1, in the p-norm.
    side = 2 * exp(lgamma(1 + 1 / p.p) - lgamma(1 + p.t / p.p) / p.t) if p.p else 2
    return float((2 * p.m / p.n**2) ** (1 / p.t) / side)


def _distance_shift(p: Any) -> float:
    jumps = p.N * p.m
    sensitivity = jumps if p.mNP2S and min(p.N, p.m) > 1 else sqrt(jumps)
    return float(p.t * p.m * _step(p) / _radius(p) * sensitivity)


UNEQUAL_CELLS = _unequal_digits(lambda p: p.t**2 * _pairs_in_a_cell(p))
TIES: Rule = (lambda p: _tie_probability(p) > MAX_TIE_PROBABILITY, COARSE)
CHI_SQUARE_OF_CELLS: tuple[Rule, ...] = (
    (
        lambda p: density(p) < 10 and _pairs_in_a_cell(p) < 1000,
        "a chi-square test needs about 10 points in each cell",
    ),
    (
        lambda p: p.N > 1 and p.N * (2 ** cell_bits(p) - 1) < 200,
        "with so few cells, the sum of N statistics is not normal",
    ),
)
MANY_SAMPLES: Rule = (
    lambda p: p.N > 10**4,
    "so many replications find the error of TestU01's Anderson-Darling law",
)
DOUBTS: dict[str, tuple[Rule, ...]] = {
    "Serial": (*CHI_SQUARE_OF_CELLS, UNEQUAL_CELLS),
    "SerialOver": (*CHI_SQUARE_OF_CELLS, UNEQUAL_CELLS),
    "Permutation": (*CHI_SQUARE_OF_CELLS, _rounding(lambda p: p.t / 10)),
    "Collision": (UNEQUAL_CELLS,),
    "CollisionOver": (
        UNEQUAL_CELLS,
        (
            lambda p: density(p) > 1.9 and p.d < 32,
            "TestU01's variance for a dense sample leaves out the overlap, which matters if d < 32",
        ),
    ),
    "CollisionPermut": (_rounding(lambda p: p.t**2),),
    "BirthdaySpacings": (_unequal_digits(lambda p: 2 * p.t**2 * p.n * _pairs_in_a_cell(p)),),
    "ClosePairs": (
        TIES,
        _coarse(_distance_shift),
        (
            lambda p: _radius(p) > 0.4 or p.m * sqrt(p.N * p.m) > MAX_SHIFT * p.n,
            "n points are too few for the m closest pairs to be independent",
        ),
    ),
    "ClosePairsBitMatch": (
        TIES,
        (lambda p: p.t > 8, "TestU01's p-value is too small by a factor of up to 2^t"),
    ),
    "SimpPoker": (_unequal_digits(lambda p: p.words),),
    "CouponCollector": (_unequal_digits(lambda p: 4 * p.words),),
    "Gap": (_coarse(lambda p: _interval_shift(p, p.Alpha, p.Beta)),),
    "WeightDistrib": (_coarse(lambda p: _interval_shift(p, p.alpha, p.beta)),),
    "Run": (_rounding(lambda p: 0.1),),
    "MaxOft": (_rounding(lambda p: p.t * (3 + p.d**1.5 / 50 / sqrt(p.N))), MANY_SAMPLES),
    "SampleProd": (_rounding(lambda p: 30), MANY_SAMPLES),
    "SampleMean": (
        _rounding(lambda p: 3),
        (lambda p: p.n > 40 and p.N > 100 * p.n**2, "TestU01's law of a mean is too rough for N"),
    ),
    "SampleCorr": (_rounding(lambda p: 3),),
    "SumCollector": (_rounding(lambda p: 3),),
    "Savir2": (_rounding(lambda p: 30),),
    "AppearanceSpacings": (
        (lambda p: p.Q < 10 * 2**p.L, "Q must be at least 10 * 2^L, for every block to appear"),
    ),
    "GCD": ((lambda p: p.N * p.n > 2 ** (1.5 * p.s), "N n must be at most 2^(1.5 s)"),),
    "LempelZiv": ((lambda p: p.N > 1000, "its mean is known too roughly for N > 1000"),),
    "Fourier1": (
        (
            lambda p: p.k < 8 or p.N > 20,
            "its normal law is rough, and serves only for k >= 8 and N <= 20",
        ),
    ),
    "Fourier3": (
        (lambda p: log2(p.N) < p.k - 4, "a sum of N coefficients is normal only if N is near 2^k"),
    ),
    "RunOfBits": (
        (
            lambda p: p.N > log2(p.n / 10) / 2 or p.N * p.s**2 > 3 * p.n,
            "its statistics have a small bias, which N replications add up",
        ),
    ),
}

#: With fewer classes or observations than these, a sample can fit its law exactly, and get p = 1.
MIN_CLASSES, MIN_OBSERVATIONS = 9, 2000
CLASSES: dict[str, Callable[[Any], float]] = {
    **dict.fromkeys(("Serial", "SerialOver", "Permutation"), lambda p: 2 ** cell_bits(p)),
    **dict.fromkeys(("HammingWeight", "HammingIndep"), lambda p: p.L + 1),
    "HammingWeight2": lambda p: p.n // p.L + 1,
    "MaxOft": lambda p: p.d,
    "SimpPoker": lambda p: min(p.d, p.k),
    "WeightDistrib": lambda p: p.k + 1,
    "MatrixRank": lambda p: min(p.L, p.k) + 1,
    "RandomWalk1": lambda p: p.L0 / 2,
    "PeriodsInStrings": lambda p: p.s,
    "Gap": lambda p: MIN_CLASSES,
    "LinearComp": lambda p: MIN_CLASSES,
}


def _can_fit_exactly(family: str, p: Any) -> bool:
    if family not in CLASSES:
        return False
    return bool(p.N * CLASSES[family](p) < MIN_CLASSES or p.N * p.n < MIN_OBSERVATIONS)


def doubt(family: str, parameters: Parameters, *, too_even: bool = False) -> str | None:
    """Why a perfect generator may fail this test. `too_even` asks about p-values near 1 too."""
    known = {**parameters, "words": FAMILIES[family].words(parameters)}
    if too_even and _can_fit_exactly(family, SimpleNamespace(**known)):
        return "with so few classes or observations, a sample can fit exactly by chance"
    return first_broken(DOUBTS, family, known)


@cache
def _standard_tests() -> list[Test]:
    batteries = map(load_battery, ("small", "crush", "big"))
    return [test for battery in batteries for test in battery.tests_for(cast(Any, None))]


def is_uncalibrated(test: Test) -> bool:
    """Whether a user chose its parameters, and no Crush battery has them. A smaller r is safe."""
    if test.routine or test.family not in FAMILIES:
        return False
    return not any(
        standard.family == test.family
        and standard.parameters["r"] >= test.parameters["r"]
        and standard.parameters | {"r": test.parameters["r"]} == test.parameters
        for standard in _standard_tests()
    )


def doubts_about(tests: Iterable[Test]) -> Iterator[str]:
    for test in filter(is_uncalibrated, tests):
        if reason := doubt(test.family, test.parameters):
            yield (
                f"the null law may not hold for the parameters of test {test.number} "
                f"({test.family}): {reason}"
            )
