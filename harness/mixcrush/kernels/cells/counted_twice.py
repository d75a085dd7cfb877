"""The few pairs that TestU01's ClosePairs counts twice.

It halves the points at medians down to a first small group, which it sweeps along an axis. Until
it holds m distances it has no bound on them, so the first few points meet all the later ones, and
meet some of them again round the torus. That befalls a close pair about once in n / 30
replications, and changes the p-values.
"""

import math

import numpy as np
from numpy.typing import NDArray

MAX_GROUP = 20
#: The first group has at least half the largest size, so it yields this many distances.
MAX_M = MAX_GROUP // 2 * (MAX_GROUP // 2 - 1)
TYPICAL_GROUP = 30
MAX_SPLIT_AXES = 12
FEW_DIMENSIONS = 6
HALF_SIDE = 2**31


def _lowest(points: NDArray[np.uint32], axis: int, count: int) -> NDArray[np.uint32]:
    values = np.ascontiguousarray(points[:, axis])
    bound = np.partition(values, count - 1)[count - 1]
    chosen = np.flatnonzero(values <= bound)
    if len(chosen) > count:
        chosen = chosen[np.argpartition(values[chosen], count - 1)[:count]]
    return points.take(chosen, axis=0)


def _first_group(points: NDArray[np.uint32]) -> tuple[NDArray[np.uint32], int]:
    """Its points, in order along the axis of the sweep, and that axis."""
    size, t = points.shape
    halvings_an_axis = max(int(1 + math.log2(size / TYPICAL_GROUP) / t), 1 + (t < FEW_DIMENSIONS))
    axis = halvings = 0
    while size > MAX_GROUP:
        size, halvings = (size + 1) // 2, halvings + 1
        if halvings % halvings_an_axis == 0 and axis + 1 < min(t, MAX_SPLIT_AXES):
            points, axis = _lowest(points, axis, size), axis + 1
    points = _lowest(points, axis, size)
    return points[np.argsort(points[:, axis])], axis


def distances_counted_twice(points: NDArray[np.uint32], m: int) -> list[int]:
    """In units of 2^-32."""
    group, axis = _first_group(points)
    unbounded = math.ceil(m / (len(group) - 1))
    earlier, later = np.triu_indices(unbounded, 1, len(group))
    apart = group[later] - group[earlier]
    twice = apart[(later < unbounded) | (apart[:, axis] > HALF_SIDE)]
    return list(np.minimum(twice, -twice).max(axis=1).tolist())
