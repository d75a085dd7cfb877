"""SerialOver: the chi-square of overlapping t-tuples of digits, less that of (t-1)-tuples."""

from typing import Any

import numpy as np

from mixcrush.kernels.cells import tally
from mixcrush.kernels.cells.numbering import OVERLAPPING, Numbering
from mixcrush.kernels.kernel import Kernel


def run(words: Any, N: int, n: int, r: int, d: int, t: int) -> list[float]:
    counts = tally.tally(words, Numbering(OVERLAPPING, r, t, d), n)
    shorter = counts.reshape(-1, d).sum(axis=1, dtype=np.uint32)
    statistic = tally.pearson(counts, n) - tally.pearson(shorter, n, may_tabulate=False)
    degrees = len(counts) - len(shorter)
    return [tally.corrected_p_value(statistic, n, degrees, degrees)]


def supports(N: int, n: int, r: int, d: int, t: int) -> bool:
    return tally.supports_tally(Numbering(OVERLAPPING, r, t, d), N, n)


KERNEL = Kernel(run, supports, lambda d, t, **others: tally.tally_memory(d**t + d ** (t - 1)))
