"""Feeds many measures from one pass over some words of the stream, on several cores.

The calling thread alone runs the generator, since a user's code may keep its state in the thread.
Each measure gets its blocks in order. Beyond that, any thread does whatever is ready, so that none
waits behind a slow measure.
"""

import threading
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from time import thread_time
from typing import TypeVar

from mixcrush.generators.blocks import Block
from mixcrush.sweep.evidence import Evidence
from mixcrush.sweep.fields import BLOCK_WORDS, aligned, top_bits
from mixcrush.sweep.measure import Deferred, Measure
from mixcrush.sweep.reader import WordReader

#: More would wait for the generator, and each may hold a few hundred megabytes.
MAX_THREADS = 4
#: For each further thread, the generator may be so many blocks ahead of the slowest measure. Those
#: of a longer lead leave the cache, so it takes that only when there is nothing else to do.
BLOCKS_AHEAD, MAX_BLOCKS_AHEAD = 2, 7
T = TypeVar("T")


class Feeding:
    """One measure in a pass. It is made when its first block comes, and let go after its last."""

    #: Whether the measure is kept after all, and the position of the level that it was fed.
    is_kept, level_start = False, 0
    #: The low bits of each word that it does not get.
    dropped_bits = 0

    def __init__(self, make: Callable[[], Measure], first_block: int, words: int) -> None:
        self._make, self.words = make, words
        self.blocks = range(first_block, first_block - (-words // BLOCK_WORDS))
        self.measure: Measure | None = None
        self.evidence: list[Evidence] = []
        self.next_block, self.seconds = first_block, 0.0

    def take_over(self, measure: Measure, next_block: int) -> None:
        """Goes on with a measure of an earlier pass, which has had the blocks before this one."""
        self.measure, self.next_block = measure, next_block

    def feed(self, block: Block) -> list[Deferred]:
        self.measure = self.measure or self._make()
        block = block[: self.words - (self.next_block - self.blocks.start) * BLOCK_WORDS]
        return self.measure.feed(top_bits(block, self.dropped_bits))

    def finish(self) -> None:
        assert self.measure
        self.evidence = self.measure.finish()
        self.measure = self.measure if self.is_kept else None


@dataclass
class _Held:
    """A block that has been read, and how many feedings have yet to get it."""

    words: Block
    wanted: int


class _Work:
    """The work of one pass. A thread holds the lock except while it reads, feeds or works off."""

    def __init__(
        self, reader: WordReader, words: int, feedings: Sequence[Feeding], threads: int
    ) -> None:
        self._reader, self._words, self._feedings = reader, words, feedings
        self._helpers = threads - 1
        self._changed, self._busy = threading.Condition(), 0
        first = min((each.next_block for each in feedings), default=0)
        reader.position += min(first * BLOCK_WORDS, words)
        self._unread = deque(range(first, -(-words // BLOCK_WORDS)))
        self._held: dict[int, _Held] = {}
        self._free: list[Block] = []
        #: The feedings whose next block is held, and the work that needs no block.
        self._hungry: deque[Feeding] = deque()
        self._deferred: deque[tuple[Feeding, Deferred]] = deque()
        #: For each feeding: the blocks and the deferred work that it needs before it can finish.
        self._steps = {each: max(each.blocks.stop - each.next_block, 0) for each in feedings}
        self.errors: list[BaseException] = []
        for feeding in feedings:
            self._finish_if_ready(feeding)  # an earlier pass may have given it all its words

    def take_part(self, *, reads: bool) -> None:
        with self._changed:
            while self._unread or self._hungry or self._deferred or self._busy:
                if not (step := self._next_step(reads)):
                    self._changed.wait()
                    continue
                self._busy += 1
                try:
                    step()
                except BaseException as error:
                    # What has been read is still handed out, since a later pass may go on from it.
                    self.errors.append(error)
                    self._unread.clear()
                self._busy -= 1
                self._changed.notify_all()

    def _next_step(self, reads: bool) -> Callable[[], None] | None:
        """Deferred work is long, so the generator's thread takes it only when it piles up."""
        if len(self._deferred) > (2 * self._helpers if reads else 0):
            return self._work_off
        ahead = BLOCKS_AHEAD if self._hungry or self._deferred else MAX_BLOCKS_AHEAD
        if reads and self._unread and len(self._held) <= ahead * self._helpers:
            return self._read
        return self._feed if self._hungry else self._work_off if self._deferred else None

    def _unlocked(self, work: Callable[[], T]) -> tuple[T, float]:
        self._changed.release()
        try:
            start = thread_time()
            return work(), thread_time() - start
        finally:
            self._changed.acquire()

    def _read(self) -> None:
        index = self._unread.popleft()
        count = min(self._words - index * BLOCK_WORDS, BLOCK_WORDS)
        block = self._free.pop()[:count] if self._free else aligned(count, self._reader.dtype)
        self._unlocked(partial(self._reader.read, block))
        wanting = [each for each in self._feedings if each.next_block <= index < each.blocks.stop]
        self._held[index] = _Held(block, len(wanting))
        self._hungry += [each for each in wanting if each.next_block == index]
        self._free_if_done(index)

    def _free_if_done(self, index: int) -> None:
        if not self._held[index].wanted:
            self._free.append(self._held.pop(index).words)

    def _feed(self) -> None:
        feeding = self._hungry.popleft()
        held = self._held[index := feeding.next_block]
        later, seconds = self._unlocked(partial(feeding.feed, held.words))
        held.wanted -= 1
        self._free_if_done(index)
        feeding.next_block += 1
        if feeding.next_block in self._held and feeding.next_block in feeding.blocks:
            self._hungry.appendleft(feeding)  # it is behind, and holds up the generator
        self._deferred += [(feeding, each) for each in later]
        self._steps[feeding] += len(later)
        self._step_done(feeding, seconds)

    def _work_off(self) -> None:
        feeding, work = self._deferred.popleft()
        self._step_done(feeding, self._unlocked(work)[1])

    def _step_done(self, feeding: Feeding, seconds: float) -> None:
        feeding.seconds += seconds
        self._steps[feeding] -= 1
        self._finish_if_ready(feeding)

    def _finish_if_ready(self, feeding: Feeding) -> None:
        if self._steps[feeding] == 0:  # finishing is one more step, so this holds only once
            self._deferred.append((feeding, feeding.finish))


def feed_all(reader: WordReader, words: int, feedings: Sequence[Feeding], threads: int) -> None:
    """Reads `words` words, but for those before the first that a feeding wants. Afterwards each
    feeding has its evidence."""
    threads = min(threads, MAX_THREADS)
    work = _Work(reader, words, feedings, threads)
    with ThreadPoolExecutor(threads) as pool:
        for _ in range(threads - 1):
            pool.submit(work.take_part, reads=False)
        work.take_part(reads=True)
    if work.errors:
        raise work.errors[0]
