"""The lattice relations of a generator, each checked on its real output."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from mixcrush.analysis.subjects import Specs, mixmax_subjects
from mixcrush.arguments import count as checked_count
from mixcrush.generators.builtin.mixmax import Mixmax
from mixcrush.theory.lattice import (
    MAX_WINDOW_WIDTH,
    Lattice,
    Relation,
    Window,
    reduce_lattice,
    three_vector_relation,
)
from mixcrush.theory.matrix import P

if TYPE_CHECKING:
    import pandas as pd

# A false relation holds at one place with a chance of 1/p.
CHECKED_PLACES = 3
RELATIONS_SHOWN = 3
COLUMNS = [
    *("generator", "window", "lags", "coefficients", "length", "spacing", "hyperplanes"),
    *("generic_length", "checked_places", "relation"),
]


def _check(generator: Mixmax, relations: Sequence[Relation]) -> None:
    """Raises ArithmeticError if the native generator's output breaks a relation."""
    if not relations:
        return
    emitted = generator.matrix.N - generator.first
    with generator.spawned(np.random.SeedSequence(1)) as source:
        outputs = source.read((CHECKED_PLACES + 2) * emitted).tolist()
    for relation in relations:
        terms = list(zip(relation.lags, relation.coefficients, strict=True))
        for start in range(0, CHECKED_PLACES * emitted, emitted):
            if sum(h * outputs[start + lag] for lag, h in terms) % P:
                raise ArithmeticError(f"the output of {generator.name} breaks {relation!s:.200}")


def checked_lattice(generator: Mixmax, width: int | None = None) -> Lattice:
    shape = generator.first, generator.skip
    window = Window.of(generator.matrix.N, *shape, width=width)
    lattice = reduce_lattice(generator.matrix, *shape, window)
    _check(generator, lattice.relations)
    return lattice


def checked_three_vector_relation(generator: Mixmax) -> Relation | None:
    relation = three_vector_relation(generator.matrix.N, generator.first, generator.skip)
    _check(generator, [relation] if relation else [])
    return relation


def relation_rows(
    generators: Specs, count: int | str, window: int | str | None
) -> list[dict[str, Any]]:
    count = checked_count(count, "the count of relations", 1)
    width = None if window is None else checked_count(window, "the window", 1, MAX_WINDOW_WIDTH)
    rows: list[dict[str, Any]] = []
    for generator in mixmax_subjects(generators):
        lattice = checked_lattice(generator, width)
        common = dict.fromkeys(COLUMNS) | {
            "generator": generator.name,
            "window": str(lattice.window),
            "generic_length": lattice.generic_length,
        }
        rows += [
            common
            | {
                "lags": list(each.lags),
                "coefficients": list(each.coefficients),
                "length": each.length,
                "spacing": each.spacing,
                "hyperplanes": each.hyperplanes,
                "checked_places": CHECKED_PLACES,
                "relation": str(each),
            }
            for each in lattice.relations[:count]
        ] or [common | {"relation": "none found within this window"}]
    return rows


def relations(
    generators: Specs = (), *, count: int | str = RELATIONS_SHOWN, window: int | str | None = None
) -> pd.DataFrame:
    """Find the shortest integer relations among the outputs of two successive MIXMAX vectors.

    Parameters
    ----------
    generators
        A spec or any iterable of specs; by default the group "all". Those that are not MIXMAX
        are left out.
    count
        How many relations to give for each generator.
    window
        How many outputs to take from the start of each vector, up to 48; by default 16 + 2·skip.

    Returns
    -------
    pandas.DataFrame
        One row a relation, the shortest first. The sum of `coefficients` times the outputs at
        `lags` is 0 mod 2^61 − 1, and each relation was checked on the generator's output.

    Examples
    --------
    >>> mixcrush.relations("mixmax8", count=1).relation[0]
    '257·y[0] + 256·y[1] + 256·y[7] − 256·y[8] ≡ 0'
    """
    import pandas as pd

    return pd.DataFrame(relation_rows(generators, count, window), columns=COLUMNS)
