"""What the tests of this group do alike: N replications, each of which counts n things."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mixcrush.batteries.conditions import TOO_FEW_CLASSES
from mixcrush.errors import MixcrushError
from mixcrush.kernels.native import pointer
from mixcrush.kernels.shared.statistics import chi_square_p_value
from mixcrush.laws.pearson import MergedClasses

#: The largest group of words that a kernel reduces to one number.
MAX_GROUP_WORDS = 1 << 16


def is_valid_size(N: int, n: int, r: int) -> bool:
    return N >= 1 and 1 <= n < 2**53 and 0 <= r < 32


def merged_chi_square_test(
    N: int, expected: ArrayLike, count: Callable[[Any], None], first: int = 0
) -> list[float]:
    """`count` adds a replication to an int64_t array, where `expected` begins at index `first`."""
    classes = MergedClasses(expected)
    if classes.degrees < 1:
        raise MixcrushError(TOO_FEW_CLASSES)
    statistics = []
    for _ in range(N):
        counts = np.zeros(first + classes.size, np.int64)
        count(pointer(counts))
        statistics.append(classes.chi_square(counts[first:]))
    return [chi_square_p_value(statistics, classes.degrees)]
