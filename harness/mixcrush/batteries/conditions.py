"""The parameters for which TestU01 gives no p-value, or a wrong one, without saying so.

They are read from its source. What it refuses itself, with a message, is left to it.
"""

from collections.abc import Callable
from math import expm1, lgamma, log, log2
from types import SimpleNamespace
from typing import Any

from mixcrush.batteries.families import Parameters

Rule = tuple[Callable[[Any], bool], str]
#: Why a test has read no word. That shows only when it starts, and has merged its classes.
TOO_FEW_CLASSES = (
    "the test can't be done, because its parameters leave a chi-square test fewer than two "
    "classes; raise n, or change the others"
)


def cell_bits(p: Any) -> float:
    """The logarithm of the number of cells, which may be too large to compute."""
    return float(p.t * log2(p.d) if hasattr(p, "d") else lgamma(p.t + 1) / log(2))


def density(p: Any) -> float:
    return float(p.n * 2 ** -cell_bits(p))


def _too_many_birthdays(p: Any) -> bool:
    return bool(log2(2 * p.N * p.n**3) > 1.25 * cell_bits(p))


def _between_laws(p: Any) -> bool:
    overlapping = (p.n - p.t + 1) * 2 ** -cell_bits(p)
    return bool(overlapping <= 0 or 1.0001 <= overlapping < 1.999 or overlapping >= 12)


def _too_many_collisions(p: Any) -> bool:
    return bool(p.N > 1 and p.n * (1 + expm1(-density(p)) / density(p)) >= 5e6)


CELLS_FIT: Rule = (lambda p: cell_bits(p) > 63, "there can be at most 2^63 cells")
SUMMED_COLLISIONS: Rule = (
    _too_many_collisions,
    "with N > 1, TestU01 computes no p-value if 5 million collisions or more are expected",
)
RULES: dict[str, tuple[Rule, ...]] = {
    "Serial": (CELLS_FIT,),
    "SerialOver": (CELLS_FIT,),
    "Collision": (CELLS_FIT, SUMMED_COLLISIONS),
    "CollisionPermut": (CELLS_FIT, SUMMED_COLLISIONS),
    "CollisionOver": (
        CELLS_FIT,
        (_between_laws, "TestU01 computes a p-value only if n / d^t is up to 1, or from 2 to 12"),
    ),
    "BirthdaySpacings": (
        (lambda p: p.d < 2, "TestU01 skips the test unless d > 1"),
        (lambda p: cell_bits(p) > 64, "TestU01 skips the test unless d^t <= 2^64"),
        (
            _too_many_birthdays,
            "TestU01 skips the test unless 2 N n^3 <= (d^t)^1.25, since its Poisson law would not "
            "hold; lower n, or raise d or t",
        ),
    ),
    "ClosePairs": (
        (lambda p: p.n * (p.n - 1) < 4 * p.m, "n points must make at least 2 m pairs"),
        (
            lambda p: min(p.N, p.m) > 1 and p.N * p.m < 14,
            "unless N m >= 14, too often no pair is close enough for TestU01 to compute mNP2",
        ),
    ),
    "Gap": (
        (
            lambda p: p.N * p.n * (1 - p.Beta + p.Alpha) ** p.n > 1e-9,
            "TestU01 gives p = 0 if one gap is longer than n, which a good generator's may be; "
            "raise n",
        ),
    ),
    "Run": ((lambda p: p.n < 600, "TestU01 skips the test unless n >= 600"),),
    "SampleCorr": ((lambda p: p.k >= p.n, "the lag k must be less than n"),),
    "AppearanceSpacings": (
        (lambda p: p.L > 31, "TestU01 has the law only for L <= 31"),
        (
            lambda p: p.L < p.s and p.K % (p.s // p.L) > 0,
            "K must be a multiple of s / L, or TestU01 reads fewer blocks than it divides by",
        ),
    ),
    "GCD": (
        (
            lambda p: not 30 <= p.n <= 2 ** (1.5 * p.s),
            "TestU01 skips the test unless 30 <= n <= 2^(1.5 s)",
        ),
    ),
    "RandomWalk1": ((lambda p: p.n < 30, "TestU01 skips the test unless n >= 30"),),
    "LinearComp": (
        (
            lambda p: p.n // p.s * p.s < 159,
            "TestU01 does not test the sizes of the jumps in fewer than 159 bits",
        ),
    ),
    "LempelZiv": ((lambda p: p.k < 3, "TestU01 has the law only for k >= 3"),),
    "Fourier3": ((lambda p: p.N < 2 or p.k < 3, "it needs N >= 2 and k >= 3"),),
    "HammingWeight2": (
        (
            lambda p: p.L < p.s and p.n // p.L % (p.s // p.L) > 0,
            "the n / L blocks must fill whole fields of s bits, or TestU01 counts too many",
        ),
    ),
    "HammingCorr": ((lambda p: p.n < 2, "a correlation needs n >= 2"),),
    "HammingIndep": ((lambda p: p.n < 20, "TestU01 skips the test unless n >= 20"),),
    "RunOfBits": ((lambda p: p.n < 20, "TestU01 skips the test unless n >= 20"),),
    "AutoCor": ((lambda p: p.n - p.d < p.s, "n must be at least d + s"),),
}


def first_broken(rules: dict[str, tuple[Rule, ...]], family: str, given: Parameters) -> str | None:
    parameters = SimpleNamespace(**given)
    return next((reason for applies, reason in rules.get(family, ()) if applies(parameters)), None)


def refusal(family: str, parameters: Parameters) -> str | None:
    """Why this test can't be run, if it can't."""
    return first_broken(RULES, family, parameters)
