"""The lattice relations of a generator, each checked on its real output."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from mixcrush.analysis.subjects import Specs, mixmax_subjects
from mixcrush.errors import BadInput
from mixcrush.generators.builtin.mixmax import Mixmax
from mixcrush.theory.lattice import WIDEST, Lattice, Window, reduce_lattice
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


def checked_lattice(generator: Mixmax, width: int | None = None) -> Lattice:
    """Raises ArithmeticError if the native generator's output breaks a relation."""
    shape = generator.first, generator.skip
    window = Window.of(generator.matrix.N, *shape, width=width)
    lattice = reduce_lattice(generator.matrix, *shape, window)
    if not lattice.relations:
        return lattice
    with generator.spawned(np.random.SeedSequence(1)) as source:
        outputs = source.read((CHECKED_PLACES + 1) * window.emitted)
    for relation in lattice.relations:
        terms = list(zip(relation.lags, relation.coefficients, strict=True))
        for start in range(0, CHECKED_PLACES * window.emitted, window.emitted):
            if sum(h * int(outputs[start + lag]) for lag, h in terms) % P:
                raise ArithmeticError(f"the output of {generator.name} breaks {relation}")
    return lattice


def relation_rows(generators: Specs, count: int, window: int | None) -> list[dict[str, Any]]:
    if count < 1:
        raise BadInput(f"the count of relations must be 1 or more, not {count}")
    if window is not None and not 1 <= window <= WIDEST:
        raise BadInput(f"a window takes from 1 to {WIDEST} outputs of a vector, not {window}")
    rows: list[dict[str, Any]] = []
    for generator in mixmax_subjects(generators):
        lattice = checked_lattice(generator, window)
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
    generators: Specs = (), *, count: int = RELATIONS_SHOWN, window: int | None = None
) -> pd.DataFrame:
    """The `count` shortest relations that were found for each MIXMAX generator.

    `window` is the number of outputs to take from each of two successive vectors.
    """
    import pandas as pd

    return pd.DataFrame(relation_rows(generators, count, window), columns=COLUMNS)
