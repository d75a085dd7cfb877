import numpy as np
import pytest

from mixcrush.sweep.families.linear_complexity import Recurrence, Recurrences, linear_complexity
from tests.sweep.support import bits_of, close, each_width, measured, random_words


def berlekamp_massey(bits):
    current, previous, length, gap, recent = 1, 1, 0, 1, 0
    for done, bit in enumerate(bits):
        recent = recent << 1 | bit
        if (current & recent).bit_count() % 2:
            before, current = current, current ^ previous << gap
            if 2 * length <= done:
                length, previous, gap = done + 1 - length, before, 0
        gap += 1
    return length


@each_width
def test_recurrences(width):
    words = random_words(width, 512)
    for n in range(100, 512):  # bit 3 gets a recurrence
        words[n] ^= (words[n] ^ words[n - 37] ^ words[n - 100]) & 8
    degrees = [berlekamp_massey(column.tolist()) for column in bits_of(words, width).T]
    (evidence,) = measured(Recurrences, words, width, positions=list(range(width)))
    assert evidence.found == [Recurrence(3, degrees[3], True)] and degrees[3] <= 100
    strings = 1 + sum(2 ** (2 * length - 1) for length in range(1, min(degrees) + 1))
    assert [evidence.p_value] == close(width * strings / 2**512)


@pytest.mark.parametrize("limbs", [1, 2, 3, 62, 63, 64])
@pytest.mark.parametrize("ones", [0, 0.002, 0.02, 0.5, 1])
def test_long_jumps_and_every_remainder_of_a_batch(limbs, ones):
    bits = np.random.default_rng(limbs).random(64 * limbs) < ones
    for last in (False, True):
        bits[-1] = last
        row = np.packbits(bits).view(">u8").astype(np.uint64)
        assert linear_complexity(row) == berlekamp_massey(bits.tolist())
