"""Runs a family on TestU01 and on every build of its kernel, and compares them."""

import atexit
from dataclasses import replace
from functools import cache

from harness.batteries.battery import Test
from harness.batteries.installation import find_installation
from harness.generators.builtin.mixmax import Mixmax
from harness.generators.builtin.mt19937 import MT19937
from harness.generators.builtin.randu import Randu
from harness.generators.simd import available_paths
from harness.runs.engines import choose_engine
from harness.runs.job import Job, run_job
from harness.runs.worker import Worker
from harness.theory.matrix import Matrix
from harness.verdicts.equality import p_values_equal
from harness.verdicts.thresholds import PASS, Thresholds
from tests.toy_generators import Biased, Constant, Cut, Cycle, LcgLowBits

MIXMAX17 = Mixmax(Matrix.of(17, 0, 2**36 + 1), name="mixmax17")
MIXMAX3 = Mixmax(Matrix.of(3, 1), name="mixmax:N=3,s=1")
# Each case is a generator, a view and a seed.
GOOD = [(MT19937(), "high", 1), (MT19937(), "low-reversed", 2), (MIXMAX17, "low", 3)]
BAD = [
    (Randu(), "high", 1),
    (Randu(), "low-reversed", 12345),
    (LcgLowBits(), "high", 1),
    (Cycle(1009), "high", 1),
    (Biased(3), "high-reversed", 1),
    (MIXMAX3, "high", 1),
]
DEGENERATE = [(Cycle(5), "high", 1), (Constant(0), "high", 1), (Constant(2**32 - 1), "high", 1)]
HANG_SECONDS = 30


@cache
def _worker(path):
    find_installation()
    worker = Worker({"MIXCRUSH_SIMD": path})
    atexit.register(worker.close)
    return worker


def _run(job, path="portable"):
    return _worker(path).call(run_job, job, test_patience=HANG_SECONDS)


def difference(family, stock, fast):
    if stock.error or -1 in stock.value.p_values:  # TestU01 gave up, or never ended
        if fast.error:
            gave_up = fast.error.startswith(("GaveUp", "the test does not end"))
            return None if gave_up else f"the kernel broke: {fast.error}"
        if stock.error:
            passes = PASS in map(Thresholds().verdict, fast.value.p_values)
            return (
                f"{fast.value} passes, where TestU01 ends with: {stock.error}" if passes else None
            )
    if fast.error:
        return f"the kernel ends with: {fast.error}; TestU01 gives {stock.value}"
    pairs = zip(stock.value.p_values, fast.value.p_values, strict=True)
    if stock.value.words == fast.value.words and all(
        p_values_equal(family, *pair) for pair in pairs
    ):
        return None
    return f"the kernel gives {fast.value}; TestU01 gives {stock.value}"


def assert_engines_agree(family, cases=(*GOOD, *BAD, *DEGENERATE), **parameters):
    test = Test.of_family(1, family, parameters)
    assert choose_engine("fast", test, "high") == "fast"
    differences = []
    for case in cases:
        generator, view, seed = case
        job = Job(generator, view, test, "testu01", seed)
        stock = _run(job)
        assert case not in GOOD or not stock.error, f"TestU01 refuses the test: {stock.error}"
        if not stock.error:  # a kernel may not even ask for a word more
            job = replace(job, generator=Cut(generator, stock.value.words))
        for path in available_paths()[:2]:
            if found := difference(family, stock, _run(replace(job, engine="fast"), path)):
                differences.append(f"{generator.name}, {view}, seed {seed}, {path}: {found}")
    assert not differences, "\n".join([f"{family} {parameters}", *differences])
