"""What a kernel of the sweep offers, and the p-values that several of them share."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from itertools import takewhile
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mixcrush.batteries.sweep.parts import Part
from mixcrush.generators.blocks import Block, output_type
from mixcrush.kernels.sweep.fields import values_of
from mixcrush.laws.tails import binomial_tails, chi_square_tails, normal_tails

#: Where only a small p-value is evidence, a large one is cut off here, so that it is no suspect.
MAX_ONE_SIDED = 0.99
#: The same for a statistic that takes few values, as TestU01 has it.
NOTHING_FOUND = 0.5
#: A bit or a lag is named only if it stands out this much, allowing for all that were tried.
NAMED_BELOW = 1e-3
MAX_NAMED = 128
MIN_EXPECTED = 32

#: What a statistic points to, such as bits or lags. Each item is a list, as JSON stores it.
Found = list[list[Any]]
#: Work that needs no more words, and may run in any thread.
Deferred = Callable[[], None]


class Evidence(NamedTuple):
    p_value: float
    found: Sequence[list[Any]] = ()


class Measure(ABC):
    """Takes the words of one part, a block at a time and in order."""

    def __init__(self, part: Part, width: int, head: Block, hint: Found) -> None:
        """`head` is the stream's first words. In a retest, `hint` is what was found before."""
        self.part, self.width, self.head, self.hint = part, width, head, hint
        self.start(**part.parameters)

    def start(self, *args: Any, **parameters: Any) -> None:  # noqa: B027
        """Sets up the counters."""

    def feed(self, block: Block) -> list[Deferred]:
        self.add(values_of(block, self.part.field, self.width))
        return []

    @abstractmethod
    def add(self, values: Block) -> None:
        """Takes a block's values of the part's field. They are overwritten afterwards."""

    @abstractmethod
    def finish(self) -> list[Evidence]:
        """One for each of the part's statistics."""


class Collected(Measure):
    """For a kernel that needs all its values at once."""

    _filled = 0

    def add(self, values: Block) -> None:
        if not self._filled:
            field = self.part.field
            self.values: Block = np.empty(
                field.values_in(self.part.words), output_type(field.width)
            )
        self.values[self._filled : self._filled + len(values)] = values
        self._filled += len(values)


class Tally(Measure):
    """Counts in 32 bits, which keeps a table in the cache, and carries over in time."""

    def open(self, classes: int) -> None:
        self.recent = np.zeros(classes, np.uint32)
        self._earlier, self._bytes = np.zeros(classes, np.int64), 0

    @abstractmethod
    def count(self, values: Block) -> None:
        """Adds to `recent`, at most once for each byte of the values."""

    def add(self, values: Block) -> None:
        if self._bytes >= 2**31:
            self.counts()
        self._bytes += values.nbytes
        self.count(values)

    def counts(self) -> NDArray[np.int64]:
        self._earlier += self.recent
        self.recent[:], self._bytes = 0, 0
        return self._earlier


def least_of(p_value: float, tries: float = 1) -> float:
    """The one-sided p-value of the least of so many, by Šidák's rule.

    It is exact for independent ones. For dependent ones it is as good where it is small, since it
    there equals Bonferroni's bound.
    """
    if p_value >= 1:
        return MAX_ONE_SIDED
    return min(-math.expm1(tries * math.log1p(-p_value)), MAX_ONE_SIDED)


def normal_deviation(z: float) -> float:
    """The chance of a standard normal number this far from 0."""
    return 2 * normal_tails(abs(z)).right


def least_fair(counts: NDArray[np.int64], tosses: int) -> tuple[float, list[int]]:
    """For counts of heads: the p-value of the most extreme, and the indices that stand out."""
    excess = np.abs(2 * counts - tosses)

    def p_value(index: int) -> float:
        heads = (tosses + int(excess[index])) // 2
        return least_of(2 * binomial_tails(heads, tosses).right, counts.size)

    if (least := p_value(int(excess.argmax()))) >= NAMED_BELOW:
        return least, []
    order = np.argsort(-excess, kind="stable")[:MAX_NAMED].tolist()
    # Hoeffding's bound spares the exact sum where the answer is plain.
    named = takewhile(
        lambda k: float(excess[k]) ** 2 > 100 * tosses or p_value(k) < NAMED_BELOW, order
    )
    return least, list(named)


def chi_square_p_value(counts: ArrayLike, chances: ArrayLike, lost_degrees: int = 1) -> float:
    """Pearson's test. Neighbouring classes are joined until each expects MIN_EXPECTED."""
    observed = np.asarray(counts, float)
    expected = np.asarray(chances, float) * observed.sum()
    if expected.min() < MIN_EXPECTED:
        starts, gathered = [0], 0.0
        for index, each in enumerate(expected.tolist(), 1):
            if (gathered := gathered + each) >= MIN_EXPECTED:
                starts.append(index)
                gathered = 0
        # What is left at the end joins the last class.
        observed, expected = (np.add.reduceat(each, starts[:-1]) for each in (observed, expected))
    statistic = float(((observed - expected) ** 2 / expected).sum())
    return chi_square_tails(statistic, len(expected) - lost_degrees).right
