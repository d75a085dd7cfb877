"""The families of the sweep. A test's number is 100 times its level, plus its family's place.

A change to a family's sizes, or to what it computes, changes what a stored result means. After a
release it needs a new VERSION, and the released one must stay as it is: see version_1.
"""

from mixcrush.sweep.families import (
    additive_relations,
    autocorrelation,
    biased_stretches,
    binary_rank,
    birthdays,
    bit_bias,
    bit_pairs,
    collisions,
    copies,
    cycles,
    differences,
    equal_seeds,
    equal_value_gaps,
    first_outputs,
    hamming_distances,
    hamming_weights,
    linear_complexity,
    many_seeds,
    matched_pairs,
    mod_3,
    modular_complexity,
    overlapping_streams,
    parities,
    ranges,
    relative_sums,
    repeats,
    seed_bits,
    shifted_seeds,
    weak_seeds,
    woven_streams,
)
from mixcrush.sweep.family import Family, SeedingFamily

VERSION = 2
#: By place, which never changes. Those of seeding have the places from 91 on.
FAMILIES: dict[int, Family | SeedingFamily] = {
    1: cycles.FAMILY,
    2: bit_bias.FAMILY,
    3: bit_pairs.FAMILY,
    4: ranges.FAMILY,
    5: repeats.FAMILY,
    6: equal_value_gaps.FAMILY,
    7: hamming_weights.FAMILY,
    8: hamming_distances.FAMILY,
    9: mod_3.FAMILY,
    10: birthdays.FAMILY,
    11: collisions.FAMILY,
    12: linear_complexity.FAMILY,
    13: binary_rank.FAMILY,
    14: additive_relations.FAMILY,
    15: autocorrelation.FAMILY,
    16: copies.FAMILY,
    17: biased_stretches.FAMILY,
    18: modular_complexity.FAMILY,
    19: parities.FAMILY,
    20: matched_pairs.FAMILY,
    21: differences.FAMILY,
    91: seed_bits.FAMILY,
    92: first_outputs.FAMILY,
    93: shifted_seeds.FAMILY,
    94: equal_seeds.FAMILY,
    95: many_seeds.FAMILY,
    96: weak_seeds.FAMILY,
    97: overlapping_streams.FAMILY,
    98: relative_sums.FAMILY,
    99: woven_streams.FAMILY,
}
