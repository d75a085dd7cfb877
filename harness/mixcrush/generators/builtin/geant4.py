"""mixmax17 as Geant4 and CLHEP start it: by `setSeed`, by `setSeeds`, or from a status file."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from mixcrush.arguments import count
from mixcrush.errors import BadInput, unknown
from mixcrush.generators.builtin.clhep_status import read_status
from mixcrush.generators.builtin.mixmax import Mixmax, MixmaxSource, State
from mixcrush.theory.matrix import Matrix, P
from mixcrush.workers.process import PATIENCE

if TYPE_CHECKING:
    from collections.abc import Sequence

MATRIX = Matrix.of(17, 0, 2**36 + 1)
SEED_MULTIPLIER = 6364136223846793005
MAX_SEEDS = 4


class Geant4(Mixmax):
    """`MixMaxRng::setSeed(seed)`. A negative `long` is the seed that is 2^64 larger."""

    seeds = range(1, 2**64)

    def __init__(self, name: str = "geant4") -> None:
        super().__init__(MATRIX, name=name)

    @classmethod
    def from_spec(cls, name: str, settings: str | None) -> Geant4:
        if settings is None:
            return cls()
        key, _, value = (part.strip() for part in settings.partition("="))
        if not value:
            raise BadInput(f"write {name}, {name}:seeds=A,B or {name}:status=PATH")
        if key == "seeds":
            numbers = value.split(",", MAX_SEEDS)
            if len(numbers) > MAX_SEEDS:
                raise BadInput(f"{name}: setSeeds takes at most {MAX_SEEDS} seeds")
            return SetSeeds(
                [count(each, f"{name}: a seed", -(2**63), 2**64 - 1) for each in numbers]
            )
        if key == "status":
            return SavedStatus(value)
        raise unknown(f"parameter of {name}", key, ("seeds", "status"))

    def check_seed(self, seed: int) -> None:
        if seed not in self.seeds:
            raise BadInput(f"{self.name} takes seeds from 1 to 2^64 - 1, not {seed}")

    def seeded(self, seed: int) -> MixmaxSource:
        self.check_seed(seed)
        vector, word = [], seed
        for _ in range(MATRIX.N):
            high, low = divmod(word * SEED_MULTIPLIER % 2**64, 2**32)
            word = low << 32 | high
            vector.append(word % 2**61 % P)
        return self.restored(vector, MATRIX.N)

    def spawned(self, sequence: np.random.SeedSequence) -> MixmaxSource:
        return self.seeded(int(sequence.generate_state(1, np.uint64)[0]) or 1)


class _Started(Geant4):
    """An engine in a given state, which the seed does not change."""

    has_one_stream = True
    seeds = range(2**128)

    def check_seed(self, seed: int) -> None:
        pass

    def spawned(self, sequence: np.random.SeedSequence) -> MixmaxSource:
        raise BadInput(f"{self.name} has one stream, and so no independent ones")


class SetSeeds(_Started):
    """The low 32 bits of each seed make up a stream id, the first seed lowest."""

    def __init__(self, seeds: Sequence[int]) -> None:
        super().__init__(f"geant4:seeds={','.join(map(str, seeds))}")
        self._stream_id = sum(seed % 2**32 << 32 * index for index, seed in enumerate(seeds))

    def seeded(self, seed: int) -> MixmaxSource:
        if self._stream_id:
            return Mixmax(MATRIX).seeded(self._stream_id)
        # CLHEP accepts seeds that are all 0, and then emits the zeros of the unit vector.
        return self.restored([1] + [0] * (MATRIX.N - 1), self.first)


class SavedStatus(_Started):
    """The file is read only to run it, so that a report of the run opens without the file."""

    def __init__(self, path: str) -> None:
        super().__init__(f"geant4:status={path}")
        self._path, self._folder = path, Path.cwd()
        self._state: State | None = None

    def _saved(self) -> State:
        self._state = self._state or read_status(self._path, self._folder, MATRIX.N)
        return self._state

    def prepare(self, patience: float = PATIENCE) -> None:
        self._saved()

    def seeded(self, seed: int) -> MixmaxSource:
        return self.restored(*self._saved())
