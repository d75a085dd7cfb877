"""Which tests a generator gets. Their numbers, windows and sizes follow from N, first and skip."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import ceil, pi, sqrt
from typing import Any

import numpy as np

from mixcrush.batteries.battery import LATTICE, Test
from mixcrush.generators.base import Generator
from mixcrush.generators.builtin.mixmax import Mixmax
from mixcrush.generators.interleave import Interleaved
from mixcrush.theory.lattice import Relation, Window, reduce_lattice
from mixcrush.theory.rows import ROWS

PASS_MEANS = "none found within this window"
RESIDUE, COLLISION, BIRTHDAY = "LatticeResidue", "LatticeCollision", "LatticeBirthday"

RESIDUE_OUTPUTS, MIN_SAMPLES = 2**22, 128
# Standard deviations: a little past the threshold of failure.
VISIBLE_EXCESS = 7
# The points and about the cells of each test of tuples. Either expects some 64 coincidences.
TUPLE_SIZES = {COLLISION: (2**17, 2**27), BIRTHDAY: (2**18, 2**46)}
# A relation that spans more steps than this has too many terms for cells to resolve.
MAX_TUPLE_STEPS = 3
SECONDS_PER_OUTPUT, SECONDS_PER_POINT = 3e-9, 4e-7


@dataclass(frozen=True)
class _Planned:
    family: str
    window: Window
    relation: Relation | None
    #: Whether a test of this size can be expected to fail on that relation.
    visible: bool
    pairs: int
    parameters: dict[str, Any]


def _residue_tests(generator: Mixmax) -> Iterator[_Planned]:
    shape = generator.first, generator.skip
    for inner in (False, True):
        window = Window.of(generator.matrix.N, *shape, inner=inner)
        if relation := reduce_lattice(generator.matrix, *shape, window).shortest:
            n = max(RESIDUE_OUTPUTS // (2 * window.emitted * (generator.skip + 1)), MIN_SAMPLES)
            # The bits below a word blur the residue; this is the first Fourier term that is left.
            contrast = abs(np.sinc(np.array(relation.coefficients, float) / 2**32).prod())
            visible = bool(4 / pi * contrast * sqrt(n) >= VISIBLE_EXCESS)
            parameters = {"n": n, "lags": list(relation.lags)}
            yield _Planned(RESIDUE, window, relation, visible, n, parameters)


def _tuple_tests(generator: Mixmax) -> Iterator[_Planned]:
    """k steps relate 2k + 1 neighbours in a vector to the last k + 1 of them in the one before."""
    shape = generator.first, generator.skip
    steps = min(generator.skip + 1, MAX_TUPLE_STEPS)
    window = Window.of(generator.matrix.N, *shape, inner=True, width=2 * steps + 1)
    lags = window.lags[window.width // 2 :]
    found = reduce_lattice(generator.matrix, *shape, window).relations
    relation = next((each for each in found if set(each.lags) <= set(lags)), None)
    copies = (window.emitted - window.start) // window.width
    for family, (n, cells) in TUPLE_SIZES.items():
        d = round(cells ** (1 / len(lags)))
        visible = relation is not None and relation.length <= d / 2
        parameters = {"n": n, "d": d, "lags": lags, "copies": copies, "step": window.width}
        yield _Planned(family, window, relation, visible, ceil(n / copies), parameters)


def _test(number: int, planned: _Planned, generator: Mixmax, lanes: int) -> Test:
    relation, emitted = planned.relation, planned.window.emitted
    remark = "" if planned.visible else ", too long for this test to see"
    sought = f"a relation of length {relation.length:.3g}{remark}" if relation else "no relation"
    words = ceil(planned.pairs / lanes) * lanes * 2 * emitted
    points = 0 if planned.family == RESIDUE else planned.parameters["n"]
    seconds = words * (generator.skip + 1) * SECONDS_PER_OUTPUT + points * SECONDS_PER_POINT
    parameters = planned.parameters | {
        "of": generator.name,
        "emitted": emitted,
        "lanes": lanes,
        "pairs": planned.pairs,
        "window": str(planned.window),
        "relation_lags": list(relation.lags) if relation else [],
        "coefficients": list(relation.coefficients) if relation else [],
        "visible": planned.visible,
    }
    name = f"{planned.family}: {generator.name} has {sought}"
    megabytes = 40 + 24 * emitted * lanes / 2**20
    return Test(
        number,
        planned.family,
        parameters,
        (name,),
        (0,),
        words,
        seconds,
        seconds,
        megabytes,
        LATTICE,
    )


def tests_for(generator: Generator) -> list[Test]:
    """A MIXMAX generator's own tests; any other gets those of the 15 rows, in the rows' order."""
    base, lanes = (
        (generator.base, generator.count) if isinstance(generator, Interleaved) else (generator, 1)
    )
    rows = [base] if isinstance(base, Mixmax) else [Mixmax(r.matrix, name=r.name) for r in ROWS]
    planned = [(each, row) for row in rows for each in (*_residue_tests(row), *_tuple_tests(row))]
    return [_test(number, each, row, lanes) for number, (each, row) in enumerate(planned, 1)]


def describe(test: Test) -> str:
    """What a test looks at, and what its pass is worth."""
    given = test.parameters
    relation = Relation(tuple(given["relation_lags"]), tuple(given["coefficients"]))
    if test.family == RESIDUE:
        what = f"The residue of {given['n']:,} sums"
    else:
        counted = "Collisions" if test.family == COLLISION else "Birthday spacings"
        lags = ", ".join(map(str, given["lags"]))
        what = f"{counted} of {given['n']:,} tuples at lags {lags}, with {given['d']} cells an axis"
    if not relation.lags:
        sought = f"No relation of {given['of']} is known on these lags."
    else:
        sought = f"{given['of']} has {relation} mod p, of length {relation.length:.4g}"
        sought += "." if given["visible"] else ": too long for a test of this size to see."
    return f"{what}, in {given['window']}. {sought} A pass means {PASS_MEANS}."
