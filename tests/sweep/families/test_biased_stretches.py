import numpy as np
import pytest
from scipy import stats

from mixcrush.readers.places import Places
from mixcrush.sweep.families.biased_stretches import BiasedStretches
from mixcrush.sweep.fields import BLOCK_WORDS, Field
from mixcrush.sweep.measure import Part, Setting
from tests.sweep.support import bits_of, close, each_width, least_of, random_words


def evidence(words, width):
    setting = Setting(width, words[:8], 0, None, width, lambda: Places(width))
    measure = BiasedStretches(Part(BiasedStretches, (), len(words), Field(0, width)), setting)
    for start in range(0, len(words), BLOCK_WORDS):
        measure.feed(words[start : start + BLOCK_WORDS])
    return measure.finish()


def plain_p_value(signs, row_words, bits):
    chances, words = [], 0
    while words < len(signs):
        words = min(row_words << len(chances), len(signs))
        sums = np.add.reduceat(signs, np.arange(0, len(signs), words))
        tail = stats.binom.sf((words * bits + np.abs(sums).max()) // 2 - 1, words * bits, 0.5)
        chances.append(least_of(2 * tail, sums.size))
    return min(least_of(min(chances), len(chances)), 0.5)


@each_width
def test_it_is_the_least_likely_window(width):
    words = random_words(width, 5003)
    words[-70:] |= 1 << width - 1  # in the short last row
    words[1024:1040] |= 0xFFFF
    signs, row_words = 2 * bits_of(words, width) - 1, 1024 // words.itemsize
    expected = plain_p_value(signs, row_words, 1), plain_p_value(signs.sum(1), row_words, width)
    assert [each.p_value for each in evidence(words, width)] == close(*expected)


def test_a_stretch_is_placed_within_a_block_and_across_several():
    words = random_words(32, 5 * BLOCK_WORDS)
    words[BLOCK_WORDS + 2560 : BLOCK_WORDS + 3328] &= ~np.uint32(8)
    (found,) = evidence(words, 32)[0].found
    assert (found.first.number, found.last.number) == (BLOCK_WORDS + 2561, BLOCK_WORDS + 3328)
    assert (found.word_bits, found.value, found.frequency) == ([3], 0, 1)
    words[BLOCK_WORDS : 4 * BLOCK_WORDS : 20] |= 1
    (found,) = evidence(words, 32)[0].found
    assert (found.first.number, found.last.number) == (BLOCK_WORDS + 1, 4 * BLOCK_WORDS)
    assert found.word_bits == [0] and abs(found.frequency - 0.525) < 0.002


@pytest.mark.parametrize("width", [32, 64])
@pytest.mark.parametrize("fault", ["none", "faint", "all ones", "all zeros"])
def test_windows_of_many_rows(width, fault):
    """Words that are all alike give the largest sums that the kernel's narrow counters hold."""
    words = random_words(width, 3 * 2**14 + 1001)
    if fault == "faint":
        words[2**14 :: 20] |= 4
    elif fault != "none":
        words[2**14 : 2**15] = 2**width - 1 if fault == "all ones" else 0
    signs, row_words = 2 * bits_of(words, width) - 1, 1024 // words.itemsize
    expected = plain_p_value(signs, row_words, 1), plain_p_value(signs.sum(1), row_words, width)
    one_bit, all_bits = evidence(words, width)
    assert [one_bit.p_value, all_bits.p_value] == close(*expected)
    assert bool(one_bit.found) == (fault != "none")
    if fault.startswith("all"):
        (found,) = one_bit.found
        assert (found.first.number, found.last.number) == (2**14 + 1, 2**15)
        assert (found.word_bits, found.frequency) == (list(range(width)), 1)
