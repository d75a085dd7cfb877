"""What a family's kernel offers: it is fed the words of one part, and gives evidence."""

import dataclasses
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from mixcrush.generators.blocks import Block, output_type
from mixcrush.readers.places import Places
from mixcrush.runs.plan import Subject
from mixcrush.sweep.evidence import Evidence, Found
from mixcrush.sweep.fields import Field, values_of

#: Work that needs no more words, and may run in any thread.
Deferred = Callable[[], None]
Outcome = TypeVar("Outcome")


class Statistic(NamedTuple):
    name: str
    #: What it points to when it fails.
    finds: type[Found]
    #: Whether its p-value takes only a few values, even for a perfect generator.
    discrete: bool = False


@dataclass(frozen=True)
class Part:
    """One measurement within a test, on some bits of some words."""

    measure: type["Measure"]
    statistics: tuple[Statistic, ...]
    #: How many words it spans.
    words: int
    field: Field
    #: The keywords of its measure's `start`.
    parameters: dict[str, Any] = dataclasses.field(default_factory=dict)

    @property
    def key(self) -> object:
        """Parts of two levels that have the same one can share a measure."""
        return self.measure, self.field, repr(self.parameters)


class Setting(NamedTuple):
    """What a measure may need to know of its stream."""

    #: The bits in a word.
    width: int
    #: The stream's first words, and how many came before the first that this measure gets.
    head: Block
    position: int = 0
    subject: Subject | None = None
    #: The bits that are read of one output, and where in the user's data those read so far lie.
    output_width: int = 0
    places: Callable[[], Places] = lambda: Places(64)


class Measure(ABC):
    """Takes the words of one part, a block at a time and in order."""

    #: If so, the next level's part with the same field and parameters is fed to the same object,
    #: which is finished once for each level. A retest always has a new one.
    carries_over: ClassVar[bool] = False

    def __init__(self, part: Part, setting: Setting, hint: Sequence[Any] = ()) -> None:
        """In a retest, `hint` is what the part's statistics found at first."""
        self.part, self.setting, self.width, self.hint = part, setting, setting.width, hint
        self.start(**part.parameters)

    @classmethod
    def words_to_retest(cls, part: Part, hint: Sequence[Any]) -> int:
        return part.words

    def start(self, *args: Any, **parameters: Any) -> None:  # noqa: B027
        """Sets up the counters."""

    def feed(self, block: Block) -> list[Deferred]:
        self.add(values_of(block, self.part.field, self.width))
        return []

    @abstractmethod
    def add(self, values: Block) -> None:
        """Takes a block's values of the part's field. They are overwritten afterwards."""

    @abstractmethod
    def finish(self) -> list[Evidence]:
        """One for each of the part's statistics."""

    def completed(self, evidence: list[Evidence], ahead: Iterator[Block | None]) -> list[Evidence]:
        """For a measure of every word that has found something in data: it may read on past the
        level, to tell how far that goes. The p-values stay as they are."""
        return evidence


class Collected(Measure):
    """For a kernel that needs all its values at once."""

    _filled = 0

    def add(self, values: Block) -> None:
        if not self._filled:
            field = self.part.field
            self.values: Block = np.empty(
                field.values_in(self.part.words), output_type(field.width)
            )
        self.values[self._filled : self._filled + len(values)] = values
        self._filled += len(values)


class Searching(Collected, Generic[Outcome]):
    """For a kernel that makes several tries on all its values, which the cores can share."""

    @abstractmethod
    def tries(self) -> Iterable[Callable[[], Outcome]]: ...

    @abstractmethod
    def is_decisive(self, outcome: Outcome) -> bool: ...

    def feed(self, block: Block) -> list[Deferred]:
        super().feed(block)
        tries = list(self.tries()) if self._filled == len(self.values) else []
        self._outcomes: dict[int, Outcome] = {}
        self._decisive = [len(tries) - 1]
        return [partial(self._try, *each) for each in enumerate(tries)]

    def _try(self, index: int, search: Callable[[], Outcome]) -> None:
        if index <= min(self._decisive):
            self._outcomes[index] = search()
            if self.is_decisive(self._outcomes[index]):
                self._decisive.append(index)

    @property
    def outcomes(self) -> list[Outcome]:
        """Of the tries up to the first decisive one, in whatever order they ended."""
        return [self._outcomes[index] for index in range(min(self._decisive) + 1)]


class Tally(Measure):
    """Counts in 32 bits, which keeps a table in the cache, and carries over in time."""

    def open(self, classes: int) -> None:
        self.recent = np.zeros(classes, np.uint32)
        self._earlier, self._bytes = np.zeros(classes, np.int64), 0

    @abstractmethod
    def count(self, values: Block) -> None:
        """Adds to `recent`, at most once for each byte of the values."""

    def add(self, values: Block) -> None:
        if self._bytes >= 2**31:
            self.counts()
        self._bytes += values.nbytes
        self.count(values)

    def counts(self) -> NDArray[np.int64]:
        self._earlier += self.recent
        self.recent[:], self._bytes = 0, 0
        return self._earlier
