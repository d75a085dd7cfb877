"""Runs a lattice test. No word is used twice, so a perfect generator gives independent samples."""

from collections.abc import Iterator, Mapping
from math import ceil
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mixcrush.batteries.battery import Test
from mixcrush.batteries.lattice.plan import COLLISION, RESIDUE
from mixcrush.batteries.stock import run_family
from mixcrush.generators.blocks import BlockSource
from mixcrush.generators.stream import Stream

Words = NDArray[np.uint32]
WORDS_AT_ONCE = 1 << 17


def _vector_pairs(stream: Stream, given: Mapping[str, Any]) -> Iterator[Words]:
    """Blocks whose rows are two successive vectors of one lane."""
    emitted, lanes = given["emitted"], given["lanes"]
    # In a sequential stream the last test may have ended inside a vector.
    stream.read(-stream.position % (emitted * lanes))
    round_words, rounds = 2 * emitted * lanes, ceil(given["pairs"] / lanes)
    at_once = ceil(WORDS_AT_ONCE / round_words)
    for start in range(0, rounds, at_once):
        words = stream.read(min(at_once, rounds - start) * round_words)
        yield words.reshape(-1, 2 * emitted, lanes).swapaxes(1, 2).reshape(-1, 2 * emitted)


def residue_count(stream: Stream, given: Mapping[str, Any]) -> int:
    """How many of n sums Σ hⱼ·wordⱼ mod 2^32 fall in the half around where the relation puts them.

    Some hⱼ is odd, so for a perfect generator the count is binomial, with a chance of exactly 1/2.
    """
    coefficients = np.array([h % 2**32 for h in given["coefficients"]], np.uint32)
    # The bits that a word leaves out average half a unit.
    shift = np.uint32((sum(given["coefficients"]) // 2 + 2**30) % 2**32)
    sums = [pairs[:, given["lags"]] @ coefficients for pairs in _vector_pairs(stream, given)]
    return int((np.concatenate(sums)[: given["n"]] + shift < 2**31).sum())


def _binomial_p_value(count: int, n: int) -> float:
    """By TestU01's rule for a discrete law: the smaller tail, or 1/2 where neither is small."""
    from scipy.special import betainc

    def at_least(k: int) -> float:
        return float(betainc(k, n - k + 1, 0.5)) if k else 1.0

    right, left = at_least(count), at_least(n - count)
    return min(right, 0.5) if right < left else 1 - min(left, 0.5)


def _tuples(stream: Stream, given: Mapping[str, Any]) -> Words:
    lags = (given["step"] * np.arange(given["copies"])[:, None] + given["lags"]).ravel()
    return np.concatenate([pairs[:, lags].ravel() for pairs in _vector_pairs(stream, given)])


def run(stream: Stream, test: Test) -> list[float]:
    given = test.parameters
    if test.family == RESIDUE:
        return [_binomial_p_value(residue_count(stream, given), given["n"])]
    tuples = Stream(BlockSource(32, iter([_tuples(stream, given)])))
    family = "Collision" if test.family == COLLISION else "BirthdaySpacings"
    size = {"N": 1, "n": given["n"], "r": 0, "d": given["d"], "t": len(given["lags"]), "p": 1}
    return run_family(tuples, family, size)
