"""Ranges of parameters, cut into batches, and the test that a candidate must meet."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, product

from mixcrush.theory.irreducibility import check_irreducibility
from mixcrush.theory.matrix import Matrix
from mixcrush.theory.residues import composition_seconds
from mixcrush.theory.spectrum import meets_c_condition, spectrum

BATCH_SECONDS, MAX_BATCH = 0.25, 64


@dataclass(frozen=True)
class Space:
    N: Sequence[int]
    s: Sequence[int]
    m: Sequence[int]
    #: None stands for 2 − 2m.
    b: Sequence[int | None]

    @property
    def size(self) -> int:
        return len(self.N) * len(self.s) * len(self.m) * len(self.b)

    def batches(self) -> Iterator[list[Matrix]]:
        """The same ranges always give the same batches, which is what lets a search resume."""
        for N in self.N:
            size = min(1 + int(BATCH_SECONDS / composition_seconds(N)), MAX_BATCH)
            matrices = (Matrix.of(N, s, m, b) for m, b, s in product(self.m, self.b, self.s))
            while batch := list(islice(matrices, size)):
                yield batch


def qualifies(matrix: Matrix) -> bool:
    """Irreducible mod p, which few are and most fail quickly, and a C-system."""
    checked = check_irreducibility(matrix)
    return bool(checked and checked.irreducible and meets_c_condition(matrix, spectrum(matrix)))
