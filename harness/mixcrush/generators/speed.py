"""How fast a generator gives outputs."""

import time
from collections.abc import Sequence

import numpy as np

from mixcrush.errors import BadInput, SourceFailed
from mixcrush.generators._native import ffi
from mixcrush.generators.base import Generator

# Large enough to hide the call from Python, and small enough to stay in the cache.
BLOCK_OUTPUTS = 1 << 14


def nanoseconds_per_output(generator: Generator, seconds: float = 0.05) -> float:
    """Reads blocks for about `seconds`.

    The time is this thread's CPU time, so that a busy machine does not count. A command runs in a
    process of its own, and is timed by the clock on the wall.
    """
    if not generator.rewinds:
        raise BadInput(f"{generator.name} can't be timed: reading a pipe uses it up")
    clock = time.perf_counter if (generator.spec or "").startswith("exec:") else time.thread_time
    block = ffi.from_buffer(np.empty(BLOCK_OUTPUTS, np.uint64))
    with generator.started(1 if generator.has_one_stream else np.random.SeedSequence(0)) as source:
        fill, state = source.handle.fill, source.handle.state
        got = fill(state, block, BLOCK_OUTPUTS)  # the first block pays for starting up
        outputs, start, deadline = 0, clock(), time.perf_counter() + seconds
        while got == BLOCK_OUTPUTS and (not outputs or time.perf_counter() < deadline):
            got = fill(state, block, BLOCK_OUTPUTS)
            outputs += got
        spent = clock() - start
        failure = source.failure() if got < BLOCK_OUTPUTS else None
        if failure or not outputs:
            raise SourceFailed(failure or f"{generator.name} ends too soon to be timed")
    return spent * 1e9 / outputs


def side_by_side(generators: Sequence[Generator], seconds: float, turns: int = 9) -> list[float]:
    """Each one's median time. They take turns, so that a change in the machine's speed hits all."""
    rounds = [
        [nanoseconds_per_output(each, seconds / turns) for each in generators] for _ in range(turns)
    ]
    return [float(each) for each in np.median(rounds, axis=0)]
