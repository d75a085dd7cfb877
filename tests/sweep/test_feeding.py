"""How the threads of one pass share its work."""

import threading
from functools import partial

import numpy as np
import pytest

from mixcrush.generators.blocks import BlockSource
from mixcrush.sweep.evidence import Evidence
from mixcrush.sweep.feeding import Feeding, feed_all
from mixcrush.sweep.fields import BLOCK_WORDS, Field
from mixcrush.sweep.measure import Measure, Part, Searching, Setting
from mixcrush.sweep.reader import OutOfData, WordReader

each_number_of_threads = pytest.mark.parametrize("threads", [1, 2, 4])
PATIENCE = 20


class Noting(Measure):
    """Every word is its block's number. It notes them at once, and again as deferred work."""

    def start(self, at_block=lambda number: None):
        self.blocks, self.deferred, self._at_block = [], [], at_block

    def add(self, values):
        self._at_block(int(values[0]))
        self.blocks.append((int(values[0]), int(values[-1]), len(values)))

    def feed(self, block):
        return [*super().feed(block), partial(self.deferred.append, int(block[0]))]

    def finish(self):
        return [Evidence(0.5, [self.blocks[:], sorted(self.deferred)])]


def reader_of(blocks, at_block=lambda: None):
    def numbered():
        for number in range(blocks):
            at_block()
            yield np.full(BLOCK_WORDS, number, np.uint32)

    return WordReader(lambda: BlockSource(32, numbered()), 32, rewinds=False)


def feeding(first, words, kind=Noting, **parameters):
    part = Part(kind, (), words, Field(0, 32), parameters)
    return Feeding(partial(kind, part, Setting(32, np.zeros(8, np.uint32))), first, words)


@each_number_of_threads
def test_each_measure_gets_its_own_blocks_in_order_and_finishes_last(threads):
    spans = [range(1, 40), range(3, 5), range(17, 30), range(39, 40)]
    feedings = [feeding(span.start, len(span) * BLOCK_WORDS - 5) for span in spans]
    generating = set()
    reader = reader_of(40, lambda: generating.add(threading.current_thread()))
    feed_all(reader, 40 * BLOCK_WORDS - 5, feedings, threads)
    for span, each in zip(spans, feedings, strict=True):
        whole = [(k, k, BLOCK_WORDS - 5 * (k == span[-1])) for k in span]
        assert each.evidence[0].found == [whole, list(span)]
    assert generating == {threading.current_thread()}


def test_a_slow_measure_holds_up_no_other():
    has_passed = threading.Event()

    def wait_for_the_other(number):
        # Were the generator's thread to wait, it would read nothing for the other.
        if threading.current_thread() is not threading.main_thread():
            assert has_passed.wait(PATIENCE)

    slow = feeding(0, 6 * BLOCK_WORDS, at_block=wait_for_the_other)
    quick = feeding(0, 6 * BLOCK_WORDS, at_block=lambda number: number < 5 or has_passed.set())
    feed_all(reader_of(6), 6 * BLOCK_WORDS, [slow, quick], 2)
    assert slow.evidence == quick.evidence


@each_number_of_threads
def test_what_was_read_before_the_data_ended_is_handed_out(threads):
    cut = feeding(0, 20 * BLOCK_WORDS)
    with pytest.raises(OutOfData):
        feed_all(reader_of(12), 20 * BLOCK_WORDS, [cut], threads)
    assert (cut.next_block, len(cut.measure.blocks), cut.evidence) == (12, 12, [])


@each_number_of_threads
def test_a_measure_s_error_ends_the_pass(threads):
    broken = feeding(0, 100 * BLOCK_WORDS, at_block=lambda number: 1 / (number - 2))
    with pytest.raises(ZeroDivisionError):
        feed_all(reader := reader_of(100), 100 * BLOCK_WORDS, [broken], threads)
    assert reader.position < 30 * BLOCK_WORDS


class FirstOdd(Searching):
    def start(self, numbers):
        self._numbers, self.made = numbers, []

    def tries(self):
        return [lambda k=k: self.made.append(k) or k for k in self._numbers]

    def is_decisive(self, outcome):
        return outcome % 2

    def finish(self):
        return []


@pytest.mark.parametrize(("order", "made"), [(1, [2, 4, 5]), (-1, [8, 7, 6, 5, 4, 2])])
def test_the_first_decisive_try_counts_in_whatever_order_they_run(order, made):
    part = Part(FirstOdd, (), 8, Field(0, 32), {"numbers": [2, 4, 5, 6, 7, 8]})
    search = FirstOdd(part, Setting(32, words := np.zeros(8, np.uint32)))
    for work in search.feed(words)[::order]:
        work()
    assert (search.outcomes, search.made) == ([2, 4, 5], made)
