"""The sweep's levels as numbered tests, such as 2112 for the twelfth family at 2^21 bytes."""

from collections.abc import Iterator

from mixcrush.batteries.battery import SWEEP, Test
from mixcrush.batteries.sweep.levels import (
    DEFAULT_LEVEL,
    FIRST_LEVEL,
    MAX_LEVEL,
    Level,
    default_level,
    outputs_per_word,
    word_width,
    words_through,
)
from mixcrush.batteries.sweep.parts import Part
from mixcrush.batteries.sweep.table import TESTS
from mixcrush.generators.base import Generator

PLACES = 100
#: The tests of seeding, with their statistics.
SEEDING = {
    "SeedBits": ("bits that change nothing", "seeds that share a stream"),
    "FirstOutputs": ("of consecutive seeds", "of seeds one bit apart"),
    "ShiftedSeeds": ("the stream of a neighbouring seed",),
}
FIRST_SEEDING_PLACE, SEEDING_INTERVAL, MIN_SEEDS, DEFAULT_SEEDS = 91, 10, 64, 2048
#: The seeds of the early levels. Seeding is tested again at the default level, and at every tenth
#: after that.
EARLY_SEEDS = {FIRST_LEVEL: MIN_SEEDS, 23: 256}
#: The seeds of one test may take about this long at the default level, and no seed the second.
SEEDING_SECONDS, MAX_SECONDS_PER_SEED = 0.25, 0.025
MAX_EFFORT = 6
SECONDS_PER_WORD = 3e-10


def level_of(test: Test) -> int:
    return test.number // PLACES


def is_seeding(test: Test) -> bool:
    return test.family in SEEDING


def is_rest(test: Test) -> bool:
    """Whether it reads the end of a file, which was kept back for the retests of the others."""
    return bool(test.parameters.get("rest"))


def stretch_of(test: Test) -> Level:
    given = test.parameters
    return Level(level_of(test), given["width"], given["words"], given.get("effort", 0))


def bytes_through(test: Test) -> int:
    """The size of the sweep that ends with this test's level."""
    if not is_rest(test):
        return 1 << level_of(test)
    level = stretch_of(test)
    return (level.start + level.words) * level.width // 8


def parts_of(family: str, level: Level) -> list[Part]:
    return [part for part in TESTS[family](level) if part.words <= level.words]


def _test(number: int, family: str, statistics: list[tuple[str, bool]], **parameters: int) -> Test:
    words = parameters["words"]
    names = tuple(f"{family}: {name}" for name, _ in statistics)
    discrete = tuple(index for index, (_, is_discrete) in enumerate(statistics) if is_discrete)
    seconds = round(words * SECONDS_PER_WORD, 6)
    return Test(number, family, parameters, names, discrete, words, seconds, seconds, 0, SWEEP)


def _stream_tests(level: Level, **marks: int) -> Iterator[Test]:
    sizes = {"width": level.width, "words": level.words} | marks
    sizes |= {"effort": level.effort} if level.effort else {}
    for place, family in enumerate(TESTS, 1):
        parts = parts_of(family, level)
        names = ((part, name) for part in parts for name in part.statistics)
        if statistics := [(name, p.discrete and name == p.statistics[-1]) for p, name in names]:
            yield _test(PLACES * level.number + place, family, statistics, **sizes)


def tests_seeding(generator: Generator) -> bool:
    return not generator.has_one_stream and generator.seeding_seconds <= MAX_SECONDS_PER_SEED


def _seed_count(generator: Generator, number: int) -> int:
    """0 where a level would have no more seeds than one before it."""
    past_default = max(number - default_level(generator.width), 0)
    wanted = EARLY_SEEDS.get(number, DEFAULT_SEEDS << past_default // 3)
    affordable = SEEDING_SECONDS * 2.0**past_default / generator.seeding_seconds
    if affordable < MIN_SEEDS:  # these wait until the stream has passed its quick levels
        return MIN_SEEDS * (number == max(EARLY_SEEDS))
    return min(wanted, 1 << int(affordable).bit_length() - 1)


def _seeding_tests(generator: Generator, level: Level) -> Iterator[Test]:
    later = range(default_level(generator.width), MAX_LEVEL + 1, SEEDING_INTERVAL)
    if level.number not in (*EARLY_SEEDS, *later) or not tests_seeding(generator):
        return
    seeds = _seed_count(generator, level.number)
    for place, (family, names) in enumerate(SEEDING.items(), FIRST_SEEDING_PLACE):
        number, is_shift = PLACES * level.number + place, family == "ShiftedSeeds"
        statistics = [(name, family != "FirstOutputs" or seeds < 1024) for name in names]
        if is_shift and (seeds or level.number > FIRST_LEVEL):
            outputs = max(level.words * outputs_per_word(generator.width) // 8, 1 << 12)
            yield _test(number, family, statistics, words=outputs)
        elif seeds:
            yield _test(number, family, statistics, words=0, seeds=seeds)


def last_whole_level(outputs: int, output_width: int) -> int:
    """The last level of a file that leaves as much again for retests. It may be below the first."""
    width, words = word_width(output_width), outputs // outputs_per_word(output_width)
    number = FIRST_LEVEL - 1
    while words_through(number + 1, width) + (4 << number + 1) // width <= words:
        number += 1
    return number


def sweep_tests(generator: Generator, last: int) -> list[Test]:
    """Up to level `last`. A file that is too short for that ends with a level of what is left."""
    width, outputs = word_width(generator.width), generator.available_outputs()
    whole = last if outputs is None else last_whole_level(outputs, generator.width)
    # Data is dearer than time, so the tests read more of a short file than of a generator.
    effort = 0 if outputs is None else min(max(DEFAULT_LEVEL - 1 - whole, 0), MAX_EFFORT)
    tests: list[Test] = []
    for number in range(FIRST_LEVEL, min(last, whole) + 1):
        level = Level.whole(number, width, effort)
        tests += [*_stream_tests(level), *_seeding_tests(generator, level)]
    if outputs is not None and whole < last:
        left = outputs // outputs_per_word(generator.width) - words_through(whole, width)
        tests += _stream_tests(Level(whole + 1, width, left, effort), rest=1)
    return tests
