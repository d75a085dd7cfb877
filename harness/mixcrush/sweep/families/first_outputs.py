"""Whether the first outputs of nearby seeds are independent."""

from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from mixcrush.generators.base import Generator
from mixcrush.generators.blocks import Block
from mixcrush.laws.tails import binomial_tails
from mixcrush.runs.planning.selection import format_tests
from mixcrush.sweep.evidence import Clue, Evidence, Found, Kind
from mixcrush.sweep.family import SeedingFamily, SeedingPlan
from mixcrush.sweep.levels import Level
from mixcrush.sweep.measure import Statistic
from mixcrush.sweep.p_values import NAMED_BELOW, NOTHING_FOUND, least_of
from mixcrush.sweep.seeds import Seeds, seed_count

FIRST_OUTPUTS = 32


@dataclass(frozen=True)
class RelatedOutput(Found, name="output of consecutive seeds", kind=Kind.FIRST_OUTPUTS):
    harm = (
        "A program that seeds many streams, and uses the first numbers of each, gets related ones."
    )
    seeds: ClassVar[str] = "consecutive seeds"

    index: int

    @classmethod
    def sentence(cls, clue: Clue[Self]) -> str:
        indices, what = sorted(each.index for each in clue.items), "the first outputs"
        if indices != list(range(len(indices))):
            what = f"outputs {format_tests(indices)}, counting from 0,"
        elif len(indices) > 1:
            what = f"the first {len(indices)} outputs"
        return f"{what} of {cls.seeds} are not independent random numbers"


class OutputAfterFlip(RelatedOutput, name="output of seeds one bit apart", kind=Kind.FIRST_OUTPUTS):
    seeds = "seeds one bit apart"


def _ones(values: Block, width: int) -> NDArray[np.int64]:
    """For each column of the values, and each bit: in how many rows it is 1."""
    in_bytes = values.astype("<u8")[..., None].view(np.uint8)
    bits = np.unpackbits(in_bytes, axis=-1, count=width, bitorder="little")
    return np.asarray(bits.sum(axis=0, dtype=np.int32), np.int64)


def _fairness(tables: list[tuple[NDArray[np.int64], int]], found: type[RelatedOutput]) -> Evidence:
    """Each table has a row of counts of heads for each output, and its number of tosses."""
    tries = sum(counts.size for counts, _ in tables)
    p_values = [
        min(
            least_of(2 * binomial_tails(max(row.max(), n - row.min()), n).right, tries)
            for row, n in ((counts[index], tosses) for counts, tosses in tables)
        )
        for index in range(FIRST_OUTPUTS)
    ]
    return Evidence(
        min(p_values), [found(k) for k, each in enumerate(p_values) if each < NAMED_BELOW]
    )


def _live_bits(flips: list[dict[int, Block]]) -> list[int]:
    """The bits that give a stream of their own from every seed.

    Where a seed's halves are folded into one, two bits give the same stream. To count both would
    double the variance.
    """
    live = set(flips[0])
    for changes in flips:
        distinct = {each.tobytes(): bit for bit, each in reversed(changes.items()) if each.any()}
        live &= set(distinct.values())
    return sorted(live)


def run(seeds: Seeds, parameters: dict[str, int]) -> list[Evidence]:
    """Seeds that give one stream are left to SeedBits."""
    count = parameters["seeds"]
    width, start = seeds.generator.width, seeds.small(count)
    consecutive = (seeds.head(seed) for seed in range(start, start + count) if seed in seeds.range)
    distinct = {head.tobytes(): head[:FIRST_OUTPUTS] for head in consecutive}
    heads = np.array(list(distinct.values()), np.uint64)
    views = [heads, heads[1:] ^ heads[:-1], np.diff(heads, 2, axis=0)]
    in_turn = [(_ones(view, width), len(view)) for view in views if len(view)]

    # Seeds within one bit of two different ones would tie their changes together.
    bases: list[int] = []
    for seed in (seeds.small(0) for _ in range(max(count // 256, 1))):
        bases += [seed] if all((seed ^ other).bit_count() > 2 for other in bases) else []
    flips = [seeds.flips(seed) for seed in bases]
    if not (live := _live_bits(flips)):
        return [_fairness(in_turn, RelatedOutput), Evidence(NOTHING_FOUND)]
    changes = np.array([[each[bit][:FIRST_OUTPUTS] for bit in live] for each in flips], np.uint64)
    by_output_bit = _ones(changes.reshape(-1, FIRST_OUTPUTS), width), len(bases) * len(live)
    by_seed_bit = np.bitwise_count(changes).sum(axis=0, dtype=np.int64).T, len(bases) * width
    return [
        _fairness(in_turn, RelatedOutput),
        _fairness([by_output_bit, by_seed_bit], OutputAfterFlip),
    ]


def plan(generator: Generator, level: Level) -> SeedingPlan | None:
    count = seed_count(generator, level.number)
    statistics = (
        Statistic("of consecutive seeds", RelatedOutput, discrete=count < 1024),
        Statistic("of seeds one bit apart", OutputAfterFlip, discrete=count < 1024),
    )
    return SeedingPlan(statistics, {"words": 0, "seeds": count}) if count else None


FAMILY = SeedingFamily(
    name="FirstOutputs",
    plan=plan,
    run=run,
    description="Compares the first outputs of consecutive seeds, and of seeds one bit apart. "
    "Detects a stream that starts before its seed is mixed.",
)
