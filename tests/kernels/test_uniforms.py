"""The kernels that read uniforms give TestU01's p-values and read exactly its words."""

import numpy as np
import pytest

from mixcrush.kernels.registry import find_kernel
from tests.kernels.support import GOOD, assert_engines_agree
from tests.toy_generators import Constant, Cycle, Toy, random_words

SIZES = [
    ("SimpPoker", {"N": 1, "n": 5001, "r": 0, "d": 8, "k": 8}),
    ("SimpPoker", {"N": 3, "n": 1002, "r": 25, "d": 32, "k": 32}),
    ("SimpPoker", {"N": 1, "n": 1003, "r": 24, "d": 64, "k": 64}),
    ("SimpPoker", {"N": 2, "n": 500, "r": 3, "d": 127, "k": 101}),
    ("SimpPoker", {"N": 1, "n": 3000, "r": 1, "d": 5, "k": 3}),
    ("SimpPoker", {"N": 1, "n": 12, "r": 0, "d": 4, "k": 4}),
    ("CouponCollector", {"N": 1, "n": 5000, "r": 28, "d": 4}),
    ("CouponCollector", {"N": 3, "n": 3000, "r": 10, "d": 8}),
    ("CouponCollector", {"N": 1, "n": 3000, "r": 26, "d": 16}),
    ("CouponCollector", {"N": 20, "n": 100, "r": 0, "d": 11}),
    ("Gap", {"N": 1, "n": 9000, "r": 27, "Alpha": 0.0, "Beta": 1 / 8}),
    ("Gap", {"N": 3, "n": 3000, "r": 0, "Alpha": 0.0, "Beta": 1 / 16}),
    ("Gap", {"N": 1, "n": 3000, "r": 25, "Alpha": 0.0, "Beta": 1 / 32}),
    ("Gap", {"N": 1, "n": 3000, "r": 0, "Alpha": 0.5, "Beta": 0.5 + 1 / 128}),
    ("Gap", {"N": 1, "n": 6000, "r": 20, "Alpha": 0.0, "Beta": 1 / 512}),
    ("Gap", {"N": 2, "n": 5000, "r": 1, "Alpha": 0.3, "Beta": 1.0}),
    ("Run", {"N": 1, "n": 50_000, "r": 0, "Up": False}),
    ("Run", {"N": 5, "n": 8193, "r": 15, "Up": True}),
    ("Run", {"N": 2, "n": 640, "r": 26, "Up": True}),
    ("MaxOft", {"N": 3, "n": 20_001, "r": 0, "d": 1000, "t": 8}),
    ("MaxOft", {"N": 1, "n": 50_000, "r": 0, "d": 20, "t": 6}),
    ("MaxOft", {"N": 2, "n": 1000, "r": 4, "d": 100, "t": 30}),
    ("MaxOft", {"N": 1, "n": 20_000, "r": 22, "d": 1024, "t": 1}),
    ("SampleProd", {"N": 3, "n": 20_001, "r": 0, "t": 8}),
    ("SampleProd", {"N": 1, "n": 17_000, "r": 16, "t": 30}),
    ("SampleProd", {"N": 2, "n": 500, "r": 0, "t": 100}),
    ("SampleProd", {"N": 1, "n": 500, "r": 0, "t": 1}),
    ("SampleMean", {"N": 17_001, "n": 30, "r": 10}),
    ("SampleMean", {"N": 2000, "n": 20, "r": 0}),
    ("SampleMean", {"N": 2000, "n": 3, "r": 0}),
    ("SampleMean", {"N": 1000, "n": 60, "r": 1}),
    ("SampleCorr", {"N": 1, "n": 50_001, "r": 0, "k": 1}),
    ("SampleCorr", {"N": 4, "n": 10_000, "r": 7, "k": 2}),
    ("SampleCorr", {"N": 2, "n": 20_000, "r": 0, "k": 5000}),
    ("WeightDistrib", {"N": 1, "n": 1001, "r": 28, "k": 256, "alpha": 0.0, "beta": 0.25}),
    ("WeightDistrib", {"N": 3, "n": 1000, "r": 0, "k": 21, "alpha": 0.35, "beta": 1.0}),
    ("WeightDistrib", {"N": 1, "n": 50, "r": 2, "k": 5000, "alpha": 0.1, "beta": 0.2}),
    ("SumCollector", {"N": 1, "n": 10_000, "r": 0, "g": 10.0}),
    ("SumCollector", {"N": 3, "n": 3000, "r": 28, "g": 1.0}),
    ("SumCollector", {"N": 2, "n": 3000, "r": 5, "g": 4.7}),
    ("Savir2", {"N": 2, "n": 5001, "r": 10, "m": 2**14, "t": 16}),
    ("Savir2", {"N": 1, "n": 5002, "r": 0, "m": 1000, "t": 3}),
    ("GCD", {"N": 2, "n": 10_001, "r": 0, "s": 30}),
    ("GCD", {"N": 1, "n": 10_000, "r": 0, "s": 32}),
    ("GCD", {"N": 3, "n": 500, "r": 10, "s": 6}),
]

UNSUPPORTED = [
    ("SimpPoker", {"N": 1, "n": 1000, "r": 0, "d": 128, "k": 8}),
    ("CouponCollector", {"N": 1, "n": 1000, "r": 0, "d": 62}),
    ("Gap", {"N": 1, "n": 1000, "r": 0, "Alpha": 0.0, "Beta": 1.0}),
    ("Gap", {"N": 1, "n": 10, "r": 0, "Alpha": 0.0, "Beta": 0.1}),
    ("Run", {"N": 1, "n": 599, "r": 0, "Up": True}),
    ("MaxOft", {"N": 1, "n": 999, "r": 0, "d": 100, "t": 4}),
    ("SampleProd", {"N": 1, "n": 1000, "r": 0, "t": 101}),
    ("SampleMean", {"N": 1000, "n": 59, "r": 0}),
    ("SampleCorr", {"N": 1, "n": 1000, "r": 32, "k": 1}),
    ("WeightDistrib", {"N": 1, "n": 1000, "r": 0, "k": 8, "alpha": 0.5, "beta": 0.25}),
    ("SumCollector", {"N": 1, "n": 1000, "r": 0, "g": 10.5}),
    ("Savir2", {"N": 1, "n": 1000, "r": 0, "m": 2**21, "t": 30}),
    ("GCD", {"N": 1, "n": 513, "r": 0, "s": 6}),
]


def label(value):
    return ",".join(f"{k}={v}" for k, v in value.items()) if isinstance(value, dict) else None


class Clumped(Toy):
    """Even on a large scale, so that p-values stay telling, but with all keys of a bucket close."""

    name = "clumped"

    def reader(self, rng):
        return lambda count: random_words(rng, count) & 0xFFC00FFF | 0x00200000


class Crowded(Toy):
    """Sends both buckets of one pair to the first, which overflows; it is otherwise good."""

    name = "crowded"

    def reader(self, rng):
        def read(count):
            words = random_words(rng, count)
            return np.where(words >> 22 == 513, words - (1 << 22), words)

        return read


class OneLongGap(Cycle):
    """Its first gap has the given length, and its other ones are short."""

    def __init__(self, gap):
        self.name, self.gap = f"gap-of-{gap}", gap

    def cycle(self, rng):
        words = random_words(rng, 50_000)
        words[: self.gap], words[self.gap] = 2**32 - 1, 0
        return words


@pytest.mark.parametrize(("family", "parameters"), SIZES, ids=label)
def test_kernel_equals_testu01(family, parameters):
    assert_engines_agree(family, **parameters)


@pytest.mark.parametrize(("family", "parameters"), UNSUPPORTED, ids=label)
def test_other_parameters_are_left_to_testu01(family, parameters):
    assert not find_kernel(family).supports(**parameters)


def test_a_sample_dense_enough_to_share_logarithms():
    assert_engines_agree("MaxOft", GOOD[:1], N=2, n=1_000_000, r=0, d=100_000, t=2)


def test_a_sample_that_clumps_or_overflows_a_bucket():
    cases = [(Clumped(), "high", 1), (Crowded(), "high", 1)]
    assert_engines_agree("SampleProd", cases, N=1, n=400_000, r=0, t=1)


def test_savir2_from_the_highest_start():
    assert_engines_agree("Savir2", GOOD[:1], N=1, n=100_000, r=10, m=2**20, t=30)


@pytest.mark.parametrize("n", [1000, 4095, 4096])
def test_gap_gives_up_at_the_same_word(n):
    cases = [(OneLongGap(gap), "high", 1) for gap in (n - 1, n, n + 1)]
    assert_engines_agree("Gap", cases, N=1, n=n, r=0, Alpha=0.0, Beta=0.25)


def test_sums_that_land_on_the_target():
    # 20 of the first word reach it exactly; 21 of the second fall short by less than their number.
    cases = [
        (Constant(word + offset), "high", 1)
        for word in (2**31, 10 * 2**32 // 21)
        for offset in (-1, 0, 1)
    ]
    assert_engines_agree("SumCollector", cases, N=1, n=1000, r=0, g=10.0)
