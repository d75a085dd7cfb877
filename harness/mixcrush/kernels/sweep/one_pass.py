"""Feeds many measures from one pass over a stretch of the stream, on several cores.

The calling thread alone runs the generator, since a user's code may keep its state in the thread.
Other threads take a block each, and hand it to the measures in the order of the blocks.
"""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from queue import SimpleQueue
from time import thread_time

import numpy as np

from mixcrush.batteries.sweep.levels import BLOCK_WORDS
from mixcrush.generators.blocks import Block
from mixcrush.kernels.sweep.measure import Deferred, Evidence, Measure
from mixcrush.kernels.sweep.reader import WordReader

#: More would wait for the generator, and each may hold a few hundred megabytes.
MAX_THREADS = 4
SPARE_BLOCKS = 4


class Feeding:
    """One measure in a pass. It is made when its first block comes, and let go after its last."""

    def __init__(self, make: Callable[[], Measure], first_block: int, words: int) -> None:
        self._make, self._words = make, words
        self.blocks = range(first_block, first_block - (-words // BLOCK_WORDS))
        self.evidence: list[Evidence] = []
        self.seconds = 0.0
        self._turn, self._changed, self._unfinished = first_block, threading.Condition(), 1

    def feed(self, index: int, block: Block) -> list[Deferred]:
        with self._changed:
            self._changed.wait_for(lambda: self._turn == index)
            start = thread_time()
            try:
                if index == self.blocks.start:
                    self._measure = self._make()
                left = self._words - (index - self.blocks.start) * BLOCK_WORDS
                work = self._measure.feed(block[:left])
                self._unfinished += len(work)
            finally:
                self._turn += 1
                self.seconds += thread_time() - start
                self._changed.notify_all()
        work += [lambda: None] if index == self.blocks[-1] else []
        return [partial(self._work_off, each) for each in work]

    def _work_off(self, work: Deferred) -> None:
        start = thread_time()
        work()
        with self._changed:
            self._unfinished -= 1
            is_last = not self._unfinished
        if is_last:
            self.evidence = self._measure.finish()
            del self._measure
        with self._changed:
            self.seconds += thread_time() - start


def feed_all(reader: WordReader, words: int, feedings: Sequence[Feeding], threads: int) -> None:
    """Reads `words` words. Afterwards each feeding has its evidence."""
    threads = min(threads, MAX_THREADS)
    free: SimpleQueue[Block] = SimpleQueue()
    for _ in range(1 if threads == 1 else threads + SPARE_BLOCKS):
        free.put(np.empty(min(words, BLOCK_WORDS), reader.dtype))
    errors: list[BaseException] = []

    def guarded(work: Callable[[], list[Deferred] | None]) -> list[Deferred]:
        try:
            return work() or []
        except BaseException as error:  # the other measures still need their turns
            errors.append(error)
            return []

    with ThreadPoolExecutor(threads) as pool:
        futures: list[Future[object]] = []

        def later(work: Callable[[], object]) -> None:
            if threads == 1:
                work()
            else:
                futures.append(pool.submit(work))

        def hand_round(index: int, buffer: Block, block: Block) -> None:
            for feeding in feedings:
                if index in feeding.blocks:
                    for work in guarded(partial(feeding.feed, index, block)):
                        later(partial(guarded, work))
            free.put(buffer)

        try:
            for index, start in enumerate(range(0, words, BLOCK_WORDS)):
                buffer = free.get()
                if errors:
                    free.put(buffer)
                    break
                reader.read(block := buffer[: words - start])
                later(partial(hand_round, index, buffer, block))
                while futures and futures[0].done():
                    futures.pop(0)
        finally:
            while futures:  # a block's task may still add others
                futures.pop(0).result()
    if errors:
        raise errors[0]
