"""The linear complexity of the words modulo a prime, as in Vigna's test of 2026."""

import math
from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from itertools import count, islice
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from mixcrush.generators.blocks import Block
from mixcrush.kernels.native import lib, pointer
from mixcrush.sweep.evidence import Clue, Evidence, Found, Kind
from mixcrush.sweep.family import Family, Parts
from mixcrush.sweep.levels import DOUBLE_BITS, FIRST_LEVEL, Level
from mixcrush.sweep.measure import Part, Searching, Statistic
from mixcrush.sweep.p_values import NAMED_BELOW, NOTHING_FOUND, least_of

#: By level: the terms of one run, and how many of the greatest primes below 2^width are tried. The
#: time goes with the square of the terms, which then double at every third level.
RUNS = {FIRST_LEVEL: (1000, 3), 18: (1 << 12, 2), 24: (1 << 12, 4), 31: (1 << 13, 1)}
MAX_TERMS = 1 << 18
#: The first words reveal the modulus of a recurrence whose degree is below this side.
REVEALING_SIDE, DETERMINANTS = 20, 6
REVEALING_WORDS = 2 * REVEALING_SIDE + DETERMINANTS
#: At every seventh level from this one on, the strides double. Their time goes with the cube.
FIRST_STRIDED_LEVEL, FIRST_STRIDE, MAX_STRIDE = 20, 128, 2048
#: A strided run has so many terms beyond twice its stride.
SPARE_TERMS = 24


@dataclass(frozen=True)
class ModularRecurrence(Found, name="modular recurrence", kind=Kind.LATTICE):
    harm = (
        "A program that works modulo this prime, or that combines very many numbers with whole "
        "coefficients, gets wrong answers. Most simulations do not."
    )
    is_specific = True

    modulus: int
    degree: int
    #: The words are so far apart.
    stride: int

    @classmethod
    def sentence(cls, clue: Clue[Self]) -> str:
        if not clue.items:
            return f"the {clue.units} obey a linear recurrence modulo a prime"
        found = clue.items[0]
        bits = found.modulus.bit_length()
        below = (1 << bits) - found.modulus
        modulus = f"2^{bits} − {below}" if below < 1 << bits // 2 else str(found.modulus)
        which = f"the {clue.units}" if found.stride == 1 else f"{clue.units} {found.stride:,} apart"
        return f"{which} obey a linear recurrence of degree {found.degree:,} modulo {modulus}"

    @classmethod
    def shows_in_doubles(cls, clue: Clue[Self]) -> bool:
        """It takes every bit to know a remainder."""
        return clue.width <= DOUBLE_BITS

    @classmethod
    def outputs_combined(cls, clue: Clue[Self]) -> int | None:
        return (clue.items[0].degree + 1) * clue.per_word if clue.items else None


@cache
def greatest_primes(width: int, how_many: int) -> list[int]:
    from flint import fmpz

    odd = count((1 << width) - 1, -2)
    return list(islice((each for each in odd if fmpz(each).is_prime()), how_many))


def revealed_primes(words: Block, width: int) -> list[int]:
    """The modulus of a short recurrence divides the determinant of every larger Hankel matrix."""
    from flint import fmpz, fmpz_mat

    rows = sliding_window_view(words, REVEALING_SIDE).tolist()
    matrices = (fmpz_mat(rows[first : first + REVEALING_SIDE]) for first in range(DETERMINANTS))
    common = math.gcd(*(int(matrix.det()) for matrix in matrices))
    # Only small factors and powers are taken out, since bad words could give a huge number.
    factors = fmpz(common or 1).factor_smooth(15, 0)
    return [int(each) for each, _ in factors if each.bit_length() == width and each.is_prime()]


def modular_complexity(words: Block, prime: int) -> int:
    terms, memory = words.astype(np.uint64) % prime, np.zeros(3 * len(words) + 3, np.uint64)
    return int(lib.sweep_modular_complexity(pointer(terms), len(terms), prime, pointer(memory)))


def chance_of_at_most(degree: int, terms: int, prime: int) -> float:
    """Of all sequences, (p^(2L + 1) + 1)/(p + 1) have a complexity up to L, if 2L ≤ their length.
    That is just under p^(2L)."""
    return math.exp(min(2 * degree - terms, 0) * math.log(prime))


class LeastComplex(Searching[tuple[float, ModularRecurrence]]):
    @abstractmethod
    def runs(self) -> list[tuple[Block, int, int]]:
        """Each has its words, its prime and its stride."""

    def tries(self) -> list[Callable[[], tuple[float, ModularRecurrence]]]:
        def measured(words: Block, prime: int, stride: int) -> tuple[float, ModularRecurrence]:
            degree = modular_complexity(words, prime)
            # Only the words below the prime are uniform modulo it.
            chance = chance_of_at_most(degree, int(np.count_nonzero(words < prime)), prime)
            return least_of(chance, len(runs)), ModularRecurrence(prime, degree, stride)

        runs = self.runs()
        return [partial(measured, *run) for run in runs]

    def is_decisive(self, outcome: tuple[float, ModularRecurrence]) -> bool:
        return outcome[0] == 0

    def finish(self) -> list[Evidence]:
        p_value, found = min(self.outcomes, key=lambda each: each[0])
        return [Evidence(min(p_value, NOTHING_FOUND), [found] if p_value < NAMED_BELOW else [])]


class SuccessiveWords(LeastComplex):
    def start(self, primes: int) -> None:
        self._primes = greatest_primes(self.width, primes)

    def runs(self) -> list[tuple[Block, int, int]]:
        first, later = self.values[:REVEALING_WORDS], self.values[REVEALING_WORDS:]
        primes = dict.fromkeys([*revealed_primes(first, self.width), *self._primes])
        return [(later, prime, 1) for prime in primes]


class StridedWords(LeastComplex):
    """A generator that gives a vector of N numbers at each step has a complexity of about N², but
    of only N at a stride that is a multiple of the vector's length."""

    def start(self, longest: int) -> None:
        self._strides = range(longest // 2 + 1, longest + 1)

    def runs(self) -> list[tuple[Block, int, int]]:
        (prime,) = greatest_primes(self.width, 1)
        return [(self.values[::k][: 2 * k + SPARE_TERMS], prime, k) for k in self._strides]


def parts(level: Level) -> Parts:
    def part(measure: type[LeastComplex], name: str, words: int, **sizes: int) -> Part:
        statistic = Statistic(name, ModularRecurrence, discrete=True)
        return Part(measure, (statistic,), words, level.whole, sizes)

    rounds = max(level.number - max(RUNS) + 2, 0) // 3
    if run := RUNS.get(level.number - 3 * rounds):
        words = min(min(run[0] << rounds, MAX_TERMS) + REVEALING_WORDS, level.words)
        yield part(SuccessiveWords, "successive words", words, primes=run[1])
    rounds, is_between = divmod(level.number - FIRST_STRIDED_LEVEL, 7)
    if rounds >= 0 and not is_between:
        longest = min(FIRST_STRIDE << rounds, MAX_STRIDE)
        words = longest * (2 * longest + SPARE_TERMS)
        yield part(StridedWords, f"words up to {longest} apart", words, longest=longest)


FAMILY = Family(
    name="ModularComplexity",
    parts=parts,
    excused_with=("AdditiveRelations", "LinearComplexity"),
    description="Finds the shortest linear recurrence that the outputs obey modulo a prime. "
    "Detects MIXMAX and multiple recursive generators.",
)
