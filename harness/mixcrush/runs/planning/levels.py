"""What a battery must offer to be run in levels that double, with retests."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple

from mixcrush.batteries.battery import Battery, Engine, Test
from mixcrush.errors import BadInput
from mixcrush.generators.base import Generator, Source
from mixcrush.runs.plan import Subject
from mixcrush.runs.planning.options import Settings, flag_of
from mixcrush.runs.trial import Trial
from mixcrush.verdicts.thresholds import Thresholds

#: The options that only a run in levels takes.
LEVEL_OPTIONS = ("size", "budget", "keep_going", "distribution")
#: The options that it has no use for, and why.
OTHER_OPTIONS = {
    "tests": "a policy can excuse a family of its tests",
    "repeat": "a larger --size reads more",
    "scheduler": "it makes one pass over one stream; --shard splits it by generator",
    "bits": "--size says how much it reads",
}


def check_options(settings: Settings, *, in_levels: bool) -> None:
    for name in OTHER_OPTIONS if in_levels else LEVEL_OPTIONS:
        if getattr(settings, name) == getattr(Settings, name):
            continue
        if in_levels:
            raise BadInput(f"a check takes no {flag_of(name)}: {OTHER_OPTIONS[name]}")
        raise BadInput(f"{flag_of(name)} is for `check`, and not for {settings.battery}")
    if in_levels and settings.engine == Engine.TESTU01:
        raise BadInput("TestU01 does not have a check's tests, so it takes no --engine testu01")


@dataclass(frozen=True)
class Round:
    """Attempts at tests of one level, which one worker makes together."""

    #: Its tests are those of the level: all that read the stream, or all that stand apart.
    subject: Subject
    generator: Generator
    #: Opens the stream at its start.
    source: Callable[[], Source]
    seed: int
    attempt: int
    #: The words of the stream before those that it reads.
    position: int
    #: Each has its earlier attempts. With none, the level is only read, for its digest.
    trials: list[Trial] = field(default_factory=list)
    #: Whether a later level will be tested, which may need to have seen this one's words.
    goes_on: bool = False
    threads: int = 1
    wants_digest: bool = False


class Measured(NamedTuple):
    """The fields of a `Result` that one attempt gives."""

    p_values: list[float | None]
    found: list[dict[str, Any] | None] | None
    words: int
    cpu_seconds: float


class Outcome(NamedTuple):
    #: One for each trial of the round.
    measured: list[Measured]
    #: Of all the stream's words, up to the end of the level, if first attempts wanted one.
    digest: str | None = None


class Ending(NamedTuple):
    """The stream does not end where the plan has it end."""

    #: How many outputs it has; None if it has more than was planned.
    outputs: int | None
    #: The first word that can still be read again.
    first_kept: int = 0


class Levels(ABC):
    """A battery that runs in levels. It is pickled to the workers."""

    #: As `Battery` has them.
    name: ClassVar[str]
    title: ClassVar[str]
    key: ClassVar[int]
    thresholds: ClassVar[Thresholds]
    first_level: int
    #: Whether it takes the generators' numbers as they are, and not as random bits.
    reads_numbers: ClassVar[bool] = False

    @abstractmethod
    def subjects(self, generator: Generator, settings: Settings) -> list[Subject]:
        """With the tests that the settings ask for. Under a budget that is the first level."""

    @abstractmethod
    def default_level(self, subject: Subject) -> int: ...

    @abstractmethod
    def last_level(self, subject: Subject, settings: Settings) -> int: ...

    @abstractmethod
    def tests(self, generator: Generator, subject: Subject, last: int) -> list[Test]:
        """Up to level `last`. Data that is too short for that ends with a level of its rest."""

    @abstractmethod
    def rest(self, subject: Subject, number: int, first_kept: int) -> list[Test]:
        """All that is left of some data as level `number`, which may be nothing."""

    @abstractmethod
    def shortfall(self, subject: Subject, settings: Settings) -> str | None:
        """Why its outputs, whose number is known, are too few for the settings, if they are."""

    @abstractmethod
    def size_of(self, subject: Subject, outputs: int) -> int:
        """In the unit of --size."""

    @abstractmethod
    def size_through(self, subject: Subject, test: Test) -> int:
        """The size of a run that ends with this test's level."""

    @abstractmethod
    def size_text(self, size: int) -> str: ...

    @abstractmethod
    def outputs_per_word(self, subject: Subject) -> int: ...

    @abstractmethod
    def run(self, asked: Round) -> Outcome | Ending:
        """In a worker process, which keeps the stream open for the next round."""

    def as_battery(self) -> Battery:
        def tests_for(generator: Generator) -> tuple[Test, ...]:
            return self.subjects(generator, Settings())[0].tests

        return Battery(self.name, self.title, self.key, tests_for)
