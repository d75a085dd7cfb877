"""The few pairs that TestU01's ClosePairs counts twice.

It halves the points at medians down to a first small group, which it sweeps along an axis. Until
it holds m distances it has no bound on them, so the first few points meet all the later ones, and
meet some of them again round the torus. That befalls a close pair about once in n / 30
replications, and changes the p-values.
"""

import math

import numpy as np
from numpy.typing import NDArray

from mixcrush.kernels.native import lib, pointer

MAX_GROUP = 20
#: The first group has at least half the largest size, so it yields this many distances.
MAX_M = MAX_GROUP // 2 * (MAX_GROUP // 2 - 1)
TYPICAL_GROUP = 30
MAX_SPLIT_AXES = 12
FEW_DIMENSIONS = 6
HALF_SIDE = 2**31

Points = NDArray[np.uint32]


def _lowest_if_untied(points: Points, axis: int, count: int) -> Points:
    """In no order. There are more than `count` where the last of them is tied."""
    values = np.ascontiguousarray(points[:, axis])
    bound = np.partition(values, count - 1)[count - 1]
    return points.take(np.flatnonzero(values <= bound), axis=0)


def _lowest_in_order(points: Points, axis: int, count: int) -> Points:
    """Slower, but it orders ties as TestU01 does."""
    entries = points[:, axis].astype(np.uint64) << 32 | np.arange(len(points), dtype=np.uint64)
    lib.quicksort_lowest(pointer(entries), len(entries), count)
    return points.take(entries[:count].astype(np.uint32), axis=0)


def _sizes_kept(size: int, t: int) -> list[int]:
    """How many of the lowest points are kept along each axis in turn."""
    halvings_an_axis = max(int(1 + math.log2(size / TYPICAL_GROUP) / t), 1 + (t < FEW_DIMENSIONS))
    sizes: list[int] = []
    halvings = 0
    while size > MAX_GROUP:
        size, halvings = (size + 1) // 2, halvings + 1
        if halvings % halvings_an_axis == 0 and len(sizes) + 1 < min(t, MAX_SPLIT_AXES):
            sizes.append(size)
    return [*sizes, size]


def _first_group(points: Points) -> tuple[Points, int]:
    """Its points, in order along the axis of the sweep, and that axis."""
    sizes = _sizes_kept(*points.shape)
    group = points
    for axis, size in enumerate(sizes):
        group = _lowest_if_untied(group, axis, size)
        if len(group) > size:
            break
    else:
        if len(set(group[:, axis].tolist())) == size:
            return group[np.argsort(group[:, axis])], axis
    for axis, size in enumerate(sizes):
        points = _lowest_in_order(points, axis, size)
    return points, axis


def distances_counted_twice(points: Points, m: int) -> list[int]:
    """In units of 2^-32."""
    group, axis = _first_group(points)
    unbounded = math.ceil(m / (len(group) - 1))
    earlier, later = np.triu_indices(unbounded, 1, len(group))
    apart = group[later] - group[earlier]
    twice = apart[(later < unbounded) | (apart[:, axis] > HALF_SIDE)]
    return list(np.minimum(twice, -twice).max(axis=1).tolist())
