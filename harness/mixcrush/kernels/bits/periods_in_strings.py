"""PeriodsInStrings: the ways in which a string of s bits overlaps itself."""

from typing import Any

import numpy as np

from mixcrush.kernels.bits.bit_string import fields_fit
from mixcrush.kernels.kernel import Kernel
from mixcrush.kernels.native import lib, pointer
from mixcrush.kernels.shared.statistics import chi_square_p_value
from mixcrush.laws.pearson import MergedClasses

MIN_STRINGS = 100  # enough for two classes


def _framings(borders: int, length: int) -> int:
    """The strings of this length that begin and end with one given word that has these borders."""
    overlap = 2 * (borders.bit_length() - 1) - length
    return borders >> overlap & 1 if overlap > 0 else 1 << -overlap


def populations(s: int) -> dict[int, int]:
    """How many strings of s bits have each set of borders, by Guibas and Odlyzko's recurrence.

    Bit b of a set says that the first b bits are also the last b, for b from 0 to s - 1.
    """
    # Here a word counts as a border of itself, so its set also tells its length.
    known = {1: 1}
    for length in range(1, s + 1):
        longest = {word: count * _framings(word, length) for word, count in known.items()}
        for word, framed in list(longest.items())[1:]:
            # Where a word frames a string, its own longest border is not the string's longest.
            longest[word ^ 1 << word.bit_length() - 1] -= framed
        known |= {word | 1 << length: count for word, count in longest.items() if count}
    return {word ^ 1 << s: known[word] for word in sorted(known) if word >> s}


def run(words: Any, N: int, n: int, r: int, s: int) -> list[float]:
    strings = populations(s)
    sets = np.array(list(strings), np.uint32)
    classes = MergedClasses([n / 2**s * count for count in strings.values()])
    statistics = []
    for _ in range(N):
        counts = np.zeros(len(sets), np.int64)
        lib.periods_in_strings_count(words, n, r, s, pointer(sets), len(sets), pointer(counts))
        statistics.append(classes.chi_square(counts))
    return [chi_square_p_value(statistics, classes.degrees)]


def supports(N: int, n: int, r: int, s: int) -> bool:
    # TestU01 refuses a field that reaches a word's last bit.
    return N >= 1 and n >= MIN_STRINGS and s >= 2 and fields_fit(r, s + 1)


KERNEL = Kernel(run, supports)
