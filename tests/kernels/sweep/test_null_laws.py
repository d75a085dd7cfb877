"""On a good generator, the sweep's p-values are not extreme more often than they say.

benchmarks/sweep_calibration.py measures this on far more seeds, and at the default size.
"""

from random import Random

import numpy as np
import pytest
from scipy import stats

from mixcrush.batteries.sweep.levels import FIRST_LEVEL, MAX_LEVEL, Level, word_width
from mixcrush.batteries.sweep.table import TESTS
from mixcrush.batteries.sweep.tests import is_seeding, level_of, parts_of, sweep_tests
from mixcrush.generators.blocks import BlockSource
from mixcrush.generators.specs import parse_generators
from mixcrush.kernels.sweep.reader import WordReader
from mixcrush.kernels.sweep.seeding import Seeds, first_outputs
from mixcrush.kernels.sweep.stretch import run_stretch
from mixcrush.runs.plan import default_thresholds
from mixcrush.verdicts.retests import MAX_FALSE_ALARM, false_alarm_bound


def good(width):
    bits = np.random.SFC64(width)
    blocks = iter(lambda: [bits.random_raw(1 << 14) >> np.uint64(64 - width)], None)
    reader = WordReader(lambda: BlockSource(width, (each for (each,) in blocks)), width, True)
    reader.seek(0)
    return reader


def tests_of(width, last):
    (generator,) = parse_generators("numpy:SFC64")
    generator.width = width
    return sweep_tests(generator, last)


tests_of.__test__ = False


def level_tests(width, level):
    return [t for t in tests_of(width, level) if level_of(t) == level and not is_seeding(t)]


def p_values(reader, tests, threads=1):
    measured = run_stretch(reader, tests, {}, threads)
    return [evidence.p_value for each in measured for evidence, _ in each.evidence]


@pytest.mark.parametrize("width", [1, 8, 17, 31, 32, 61, 64])
def test_the_tails_are_no_heavier_than_they_should_be(width):
    reader, found = good(width), []
    for level in (13, 14, 15, 16, 17, 18, 19):
        found += p_values(reader, level_tests(width, level))
    for tail in (1e-4, 0.01, 0.1):
        for count in (np.sum(np.less(found, tail)), np.sum(np.greater(found, 1 - tail))):
            assert stats.binom.sf(count - 1, len(found), tail) > 1e-4
    assert np.mean(np.less(found, 0.3)) > 0.15  # nor so light that the tests could not fail


def test_threads_change_no_p_value():
    tests = level_tests(32, 24)
    assert p_values(good(32), tests, threads=1) == p_values(good(32), tests, threads=3)


def test_a_check_of_any_size_stays_within_the_bound_on_false_alarms():
    statistics = sum(len(test.statistics) for test in tests_of(64, MAX_LEVEL))
    assert false_alarm_bound(statistics, default_thresholds("sweep")) < MAX_FALSE_ALARM / 10


def test_every_width_has_every_family_and_whole_statistics():
    for width in map(word_width, range(1, 65)):
        for level in (FIRST_LEVEL, 20, 33, MAX_LEVEL):
            for family in TESTS:
                parts = parts_of(family, Level.whole(level, width))
                names = [name for part in parts for name in part.statistics]
                assert len(set(names)) == len(names) <= 12 and (names or level == FIRST_LEVEL)
                assert all(0 <= p.field.lowest <= width - p.field.bits for p in parts)


def test_a_seed_whose_halves_are_folded_gives_honest_first_outputs():
    class Folded(Seeds):
        def head(self, seed):
            return np.random.SFC64((seed ^ seed >> 32) % 2**32).random_raw(256)

    (generator,) = parse_generators("numpy:SFC64")
    found = [first_outputs(Folded(generator, Random(each)), 64)[1].p_value for each in range(8)]
    assert stats.binom.sf(np.sum(np.less(found, 0.1)) - 1, len(found), 0.1) > 1e-4
