"""The record of one generator's mathematics, and stored records for the named MIXMAX generators.

Every report shows such a record, and reading one here is far quicker than loading FLINT.
"""

import json
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Self

from mixcrush.theory.matrix import Matrix

#: Written by `mixcrush analyze table1 table2 table3 mixmax15 geant4 --json`. A test recomputes it.
STORED = Path(__file__).with_name("stored_summaries.json")


@dataclass(frozen=True)
class Analysis:
    """None stands for what has no meaning for this generator, or was not computed."""

    generator: str
    N: int | None = None
    s: int | None = None
    m: int | None = None
    b: int | None = None
    first: int | None = None
    skip: int | None = None
    state_bits: int | None = None
    #: In nats a step. A step of MIXMAX is one product with the matrix.
    entropy: float | None = None
    entropy_error: float | None = None
    entropy_by_roots: float | None = None
    entropy_by_circle: float | None = None
    entropy_per_output: float | None = None
    entropy_convention: str | None = None
    printed_entropy: float | None = None
    c_condition: bool | None = None
    distance_from_circle: float | None = None
    real_eigenvalues: int | None = None
    log10_q: float | None = None
    printed_log10_q: int | None = None
    irreducible: bool | None = None
    #: The period divides q over this.
    known_cofactor: int | None = None
    unfactored_digits: int | None = None
    #: In steps. It is an upper bound, unless `period_proved`.
    log10_period: float | None = None
    #: Proved, for every state that the generator can be given.
    log10_period_lower_bound: float | None = None
    period_proved: bool = False
    period_status: str = "not known: mixcrush does not look inside this generator"
    #: Whether irreducibility is quoted from the results that ship with mixcrush.
    period_stored: bool = False
    shortest_relation: float | None = None
    relation_window: str | None = None
    notes: tuple[str, ...] = ()
    #: The length that a random matrix's shortest relation would have in `relation_window`.
    generic_relation: float | None = None
    #: The length of a relation just outside that window, which every member has with `skip=0`.
    three_vector_relation: float | None = None

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Self:
        return cls(**fields | {"notes": tuple(fields["notes"])})

    @property
    def matrix(self) -> Matrix | None:
        if self.N is None or self.s is None or self.m is None or self.b is None:
            return None
        return Matrix(self.N, self.s, self.m, self.b)


@cache
def _stored() -> dict[str, Analysis]:
    records = json.loads(STORED.read_text("utf-8"))
    return {fields["generator"]: Analysis.from_json(fields) for fields in records}


def stored_summary(name: str) -> Analysis | None:
    """What `analyze` gives for the generator of this name, if that is stored."""
    return _stored().get(name)
