"""SplitMix64 as a factory for `python:splitmix64:blocks`, and as a program for `exec:`."""

import sys
from collections.abc import Iterator
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

GAMMA = 0x9E3779B97F4A7C15
BLOCK = 1 << 14


def blocks(seed: int) -> Iterator[NDArray[np.integer]]:
    """Arrays of uint64, which say that an output has 64 bits."""
    counters = np.arange(1, BLOCK + 1, dtype=np.uint64) * GAMMA + seed
    while True:
        z = (counters ^ counters >> 30) * 0xBF58476D1CE4E5B9
        z = (z ^ z >> 27) * 0x94D049BB133111EB
        yield z ^ z >> 31
        counters += BLOCK * GAMMA % 2**64


if __name__ == "__main__":
    # A reader that has had enough is no error.
    with suppress(BrokenPipeError), sys.stdout.buffer as output:
        for block in blocks(int(sys.argv[1])):
            output.write(block.astype("<u8").tobytes())
