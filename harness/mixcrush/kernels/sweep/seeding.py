"""The tests of seeding. Each opens one stream at a time, since a user's code may have one state."""

import math
from collections.abc import Callable
from random import Random

import numpy as np
from numpy.typing import NDArray

from mixcrush.errors import SourceFailed
from mixcrush.generators.base import Generator
from mixcrush.generators.blocks import Block
from mixcrush.kernels.sweep.cycles import Search
from mixcrush.kernels.sweep.measure import NAMED_BELOW, NOTHING_FOUND, Evidence, least_of
from mixcrush.kernels.sweep.reader import STEP_OUTPUTS
from mixcrush.laws.tails import binomial_tails, poisson_tails

MIN_SEED_BITS, MAX_SEED_BITS = 32, 64
#: Two streams count as one if they agree in this many outputs.
COMPARED_OUTPUTS = 256
FIRST_OUTPUTS = 32
#: People choose small seeds, so the consecutive ones start below this.
SMALL_SEEDS = 1 << 30
PATTERN_BITS = 160


class Seeds:
    """A generator's streams, by seed. `chance` chooses the seeds, and is new for each attempt."""

    def __init__(self, generator: Generator, chance: Random) -> None:
        self.generator, self.chance = generator, chance
        self.range = range(generator.seeds.start, min(generator.seeds.stop, 1 << MAX_SEED_BITS))
        self.bits = self.range[-1].bit_length()
        #: Changes while a test makes progress.
        self.outputs_read = 0

    def head(self, seed: int) -> Block:
        with self.generator.seeded(seed) as source:
            if len(outputs := source.read(COMPARED_OUTPUTS)) < COMPARED_OUTPUTS:
                raise SourceFailed(
                    source.failure() or f"the stream of the seed {seed} ends at once"
                )
        self.outputs_read += COMPARED_OUTPUTS
        return outputs

    def any(self) -> int:
        return self.chance.randrange(self.range.start, self.range.stop)

    def small(self, room: int) -> int:
        """One that has this many seeds above it, where the generator has so many."""
        return self.range.start + self.chance.randrange(
            max(min(self.range.stop, SMALL_SEEDS) - self.range.start - room, 1)
        )

    def flips(self, seed: int) -> dict[int, Block]:
        """By bit: how the head of the stream changes, as an XOR, when that bit of the seed does."""
        head = self.head(seed)
        others = ((bit, seed ^ 1 << bit) for bit in range(self.bits))
        return {bit: self.head(other) ^ head for bit, other in others if other in self.range}


def seed_bits(seeds: Seeds, count: int) -> list[Evidence]:
    """It finds [the bits of a seed, those that change nothing], and [log2 of the streams]."""
    dead = [bit for bit, change in seeds.flips(seeds.any()).items() if not change.any()]
    if dead:  # a bit may count in only some seeds
        again = seeds.flips(seeds.any())
        dead = [bit for bit in dead if bit in again and not again[bit].any()]
    # No generator with enough seed bits can show fewer, so that is certain.
    p_value = 0.0 if seeds.bits - len(dead) < MIN_SEED_BITS else NOTHING_FOUND

    chosen = {seeds.any() for _ in range(count)}
    shared = len(chosen) - len({seeds.head(seed).tobytes() for seed in chosen})
    pairs = math.comb(len(chosen), 2)
    rarity = min(poisson_tails(shared, pairs / 2**MIN_SEED_BITS).right, NOTHING_FOUND)
    streams = len(chosen) - shared if 2 * shared > len(chosen) else pairs / max(shared, 1)
    sizes = [[round(math.log2(streams)) + step] for step in (0, 1, -1)] if shared else []
    return [Evidence(p_value, [[seeds.bits, dead]]), Evidence(rarity, sizes)]


def _ones(values: Block, width: int) -> NDArray[np.int64]:
    """For each column of the values, and each bit: in how many rows it is 1."""
    return np.stack([(values >> bit & 1).sum(axis=0, dtype=np.int64) for bit in range(width)], -1)


def _fairness(tables: list[tuple[NDArray[np.int64], int]]) -> Evidence:
    """Each table has a row of counts of heads for each output, and its number of tosses."""
    tries = sum(counts.size for counts, _ in tables)
    p_values = [
        min(
            least_of(2 * binomial_tails(max(row.max(), n - row.min()), n).right, tries)
            for row, n in ((counts[index], tosses) for counts, tosses in tables)
        )
        for index in range(FIRST_OUTPUTS)
    ]
    return Evidence(min(p_values), [[k] for k, each in enumerate(p_values) if each < NAMED_BELOW])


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


def first_outputs(seeds: Seeds, count: int) -> list[Evidence]:
    """It finds [the index of an output]. Seeds that give one stream are left to `seed_bits`."""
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
        return [_fairness(in_turn), Evidence(NOTHING_FOUND)]
    changes = np.array([[each[bit][:FIRST_OUTPUTS] for bit in live] for each in flips], np.uint64)
    by_output_bit = _ones(changes.reshape(-1, FIRST_OUTPUTS), width), len(bases) * len(live)
    by_seed_bit = np.bitwise_count(changes).sum(axis=0, dtype=np.int64).T, len(bases) * width
    return [_fairness(in_turn), _fairness([by_output_bit, by_seed_bit])]


def shifted_seeds(seeds: Seeds, outputs: int) -> list[Evidence]:
    """It finds [the step from one seed to the other, by how many outputs the other is ahead]."""
    width, seed = seeds.generator.width, seeds.small(2) + 1
    length = -(-PATTERN_BITS // width) + 1
    steps = [step for step in (1, -1) if seed + step in seeds.range]
    # From the end of the head, so that bad first outputs do not hide it.
    patterns = {step: seeds.head(seed + step)[-length:] for step in steps}
    # A run of one value marks no place in a stream.
    searches = {step: Search(each) for step, each in patterns.items() if each.min() < each.max()}
    with seeds.generator.seeded(seed) as source:
        source.read(COMPARED_OUTPUTS - length + 1)  # a shift of 0 is for `seed_bits`
        for start in range(0, outputs, STEP_OUTPUTS):
            block = source.read(min(STEP_OUTPUTS, outputs - start))
            seeds.outputs_read += len(block)
            for search in searches.values():
                search.add(block)
    found = [[step, each.place + 1] for step, each in searches.items() if each.place is not None]
    chance = least_of(2.0 ** -(length * width), len(steps) * outputs)
    return [Evidence(chance if found else NOTHING_FOUND, found)]


SEEDING_KERNELS: dict[str, Callable[[Seeds, int], list[Evidence]]] = {
    "SeedBits": seed_bits,
    "FirstOutputs": first_outputs,
    "ShiftedSeeds": shifted_seeds,
}
