"""Generators and options become a plan. All bad input is refused before anything is started."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from mixcrush.arguments import one_or_many
from mixcrush.batteries.battery import Battery, Test
from mixcrush.batteries.catalog import BIT_BATTERIES, load_battery
from mixcrush.batteries.installation import find_installation
from mixcrush.errors import BadInput
from mixcrush.generators.base import Generator
from mixcrush.generators.simd import chosen_path
from mixcrush.generators.specs import parse_generators
from mixcrush.generators.views import View, check_view, words_per_output
from mixcrush.runs.engines import choose_engine
from mixcrush.runs.modes import Engine, Streams
from mixcrush.runs.options import Settings
from mixcrush.runs.plan import Plan, Subject
from mixcrush.runs.probe import probe
from mixcrush.runs.selection import format_tests
from mixcrush.workers.process import PATIENCE
from mixcrush.workers.worker import Worker

MAX_JOBS = 1_000_000
WORD_BITS = 32


@dataclass(frozen=True)
class Draft:
    """A plan, and what only the process that carries it out knows."""

    plan: Plan
    generators: dict[str, Generator]
    #: Why a generator could not be started, by its name.
    failures: dict[str, str]

    def generator_for(self, subject: Subject, test: Test) -> Generator:
        return self.generators[subject.generator]

    @property
    def pipes(self) -> set[str]:
        """The generators that can be read only once."""
        return {name for name, generator in self.generators.items() if not generator.rewinds}


def _file_words(generator: Generator, view: str) -> int | None:
    outputs = generator.available_outputs()
    return None if outputs is None else outputs * words_per_output(view)


def _battery(settings: Settings, generators: list[Generator], views: Sequence[View]) -> Battery:
    name, bits = settings.battery, settings.bits
    if name in BIT_BATTERIES and bits is None:
        sizes = [_file_words(generator, view) for generator in generators for view in views]
        known = {words for words in sizes if words is not None}
        if len(known) > 1:
            raise BadInput(
                "the files differ in length, and a plan has one size: test each by itself, or "
                "choose with --bits how much of each to read"
            )
        if known:
            bits = known.pop() // settings.repeat * WORD_BITS
    return load_battery(name, bits)


def _select(battery: Battery, tests: Sequence[Test], wanted: Iterable[int]) -> list[Test]:
    numbers = set(wanted)
    if absent := numbers - {test.number for test in tests}:
        raise BadInput(
            f"{battery.title} has no test {min(absent)}: its tests are "
            f"{format_tests(test.number for test in tests)}"
        )
    return [test for test in tests if test.number in numbers]


def _restarted(subject: Subject, words: int | None, bits: int, repeat: int) -> Subject:
    if words is None:
        raise BadInput(
            f"this battery restarts its input for each test, which {subject.generator} can't do: "
            "save the data, and name it as file:PATH"
        )
    attempts = words * WORD_BITS // (bits * repeat)
    if not attempts:
        raise BadInput(
            f"{subject.generator} holds {words * WORD_BITS:,} bits, "
            f"and {bits * repeat:,} are needed"
        )
    return replace(
        subject, streams=Streams.RESTARTED, most_retests=min(subject.most_retests, attempts - 1)
    )


def _subjects(
    generator: Generator, views: Sequence[View], battery: Battery, settings: Settings
) -> Iterable[Subject]:
    streams = Streams.SEQUENTIAL if generator.has_one_stream else settings.streams
    if streams == Streams.SEQUENTIAL and not generator.has_one_stream:
        generator.check_seed(settings.seed)
    if not generator.rewinds and (len(views) > 1 or settings.scheduler):
        raise BadInput(f"{generator.name} can be read only once: in one view, on this machine")
    tests = battery.tests_for(generator)
    if settings.tests is not None:
        tests = _select(battery, tests, settings.tests)
    for view in views:
        check_view(generator, view)
        if settings.engine == Engine.FAST:
            for test in tests:
                choose_engine(Engine.FAST, test, view)
        subject = Subject(generator.name, view, streams, tuple(tests), generator.width)
        subject = replace(
            subject, spec=generator.spec, options=generator.options(), is_data=generator.is_data
        )
        if battery.bits and subject.is_data:
            words = _file_words(generator, view)
            subject = _restarted(subject, words, battery.bits, settings.repeat)
        yield subject


def draft_plan(generators: Any, settings: Settings) -> Draft:
    """Checks everything, but starts no generator: the fingerprints are still missing."""
    chosen_path()
    items, views = one_or_many("all" if generators is None else generators), settings.view
    if not items:
        raise BadInput("the selection of generators is empty")
    parsed = parse_generators(
        items,
        input_format=settings.input_format,
        width=settings.width,
        column=settings.column,
        raw=settings.raw,
        bit_battery=settings.battery in BIT_BATTERIES,
        interleave=settings.interleave,
        interleave_by=settings.interleave_by,
        timeout=settings.timeout,
    )
    battery = _battery(settings, parsed, views)
    subjects = tuple(each for one in parsed for each in _subjects(one, views, battery, settings))
    jobs = settings.repeat * sum(len(subject.tests) for subject in subjects)
    if jobs > MAX_JOBS:
        raise BadInput(f"the plan has {jobs:,} jobs, and the limit is {MAX_JOBS:,}")
    by_name = {generator.name: generator for generator in parsed}
    plan = Plan(
        battery=battery.name,
        title=battery.title,
        battery_key=battery.key,
        bits=battery.bits,
        whole_battery=all(
            len(subject.tests) == len(battery.tests_for(by_name[subject.generator]))
            for subject in subjects
        ),
        seed=settings.seed,
        repeat=settings.repeat,
        engine=settings.engine,
        thresholds=settings.thresholds,
        subjects=subjects,
    )
    return Draft(plan, by_name, {})


def with_fingerprints(draft: Draft, timeout: float | None) -> Draft:
    """Starts each generator once, in a worker process."""
    find_installation()  # fetched here if need be, and not by each worker
    streams = {subject.generator: subject.streams for subject in draft.plan.subjects}
    seed, patience = draft.plan.seed, timeout or PATIENCE
    with Worker() as worker:
        probes = {
            name: probe(worker, generator, seed, streams[name], patience)
            for name, generator in draft.generators.items()
        }
    subjects = tuple(
        replace(
            subject,
            fingerprint=probes[subject.generator].fingerprint,
            nanoseconds_per_output=probes[subject.generator].nanoseconds_per_output,
        )
        for subject in draft.plan.subjects
    )
    failures = {name: found.failure for name, found in probes.items() if found.failure}
    return Draft(replace(draft.plan, subjects=subjects), draft.generators, failures)
