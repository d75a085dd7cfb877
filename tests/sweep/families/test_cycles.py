import numpy as np
import pytest

from mixcrush.sweep.families.cycles import Cycles, Period, Search
from mixcrush.sweep.fields import BLOCK_WORDS, Field
from mixcrush.sweep.measure import Part, Setting
from tests.sweep.support import measured, random_words


@pytest.mark.parametrize("width", [31, 64])
@pytest.mark.parametrize("period", [1, 5, 1000, BLOCK_WORDS - 3, BLOCK_WORDS + 8])
def test_cycles(width, period):
    words = np.resize(random_words(width, period), BLOCK_WORDS + 16)
    assert measured(Cycles, words, width)[0].found == [Period(period)]
    words[period + 7] ^= 1  # seven words of the eight are no return
    assert measured(Cycles, words[: period + 8], width)[0].p_value == 0.5


@pytest.mark.parametrize("period", [5, BLOCK_WORDS - 3, BLOCK_WORDS + 3])
def test_a_period_is_confirmed_only_if_every_compared_word_comes_again(period):
    words = np.resize(
        random_words(32, period),
        Cycles.words_to_retest(Part(Cycles, (), 4000, Field(0, 32)), [Period(period)]),
    )

    def found():
        return measured(Cycles, words, 32, hint=[Period(period)])[0].found

    assert found() == [Period(period)]
    words[-1] ^= 1
    assert found() == []


@pytest.mark.parametrize("width", [32, 64])
@pytest.mark.parametrize("place", [100, BLOCK_WORDS - 3, BLOCK_WORDS + 992])
def test_the_start_of_the_stream_is_found_in_a_later_level(width, place):
    head, words = random_words(width, 8, 2), random_words(width, BLOCK_WORDS + 1000)
    words[place : place + 8] = head
    measure = Cycles(Part(Cycles, (), len(words), Field(0, width)), Setting(width, head, 5000))
    for start in (0, BLOCK_WORDS):
        measure.feed(words[start : start + BLOCK_WORDS])
    assert measure.finish()[0].found == [Period(5000 + place)]


@pytest.mark.parametrize("step", [1, 3, 7, 8, 20])
def test_a_match_may_span_many_short_blocks(step):
    words = random_words(32, 100)
    search = Search(words[38:46])
    for start in range(0, 100, step):
        search.add(words[start : start + step], may_start=start <= 38 < start + step)
    assert search.place == 38
