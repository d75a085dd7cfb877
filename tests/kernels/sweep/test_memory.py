"""A sweep makes few objects, so it must free its arrays without the garbage collector."""

import gc
import tracemalloc

import pytest

from mixcrush.batteries.sweep.tests import is_seeding, level_of, sweep_tests
from mixcrush.generators.builtin.table import builtin
from mixcrush.kernels.sweep.reader import WordReader
from mixcrush.kernels.sweep.stretch import run_stretch

#: Large enough that points are counted by the kernels, and not by sorting.
LEVEL = 29


@pytest.mark.parametrize("threads", [1, 2])
def test_a_level_leaves_no_array_behind(threads):
    generator = builtin("splitmix64")
    tests = sweep_tests(generator, LEVEL)
    tests = [test for test in tests if level_of(test) == LEVEL and not is_seeding(test)]
    reader = WordReader(lambda: generator.seeded(1), generator.width, True)
    reader.seek(0)
    run_stretch(reader, tests, {}, threads)  # imports and caches stay
    gc.disable()
    tracemalloc.start()
    try:
        run_stretch(reader, tests, {}, threads)
        left, most = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
        gc.enable()
    assert left < 1_000_000 < most
