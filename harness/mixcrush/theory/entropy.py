"""The Kolmogorov entropy of one step, in nats, by two routes that are held against each other."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mixcrush.theory.closed_form import Complex, log_one_minus_q
from mixcrush.theory.matrix import Matrix
from mixcrush.theory.spectrum import Spectrum

POINTS_PER_ROOT, MIN_POINTS, MAX_POINTS = 12, 6 << 11, 6 << 18
POINTS_AT_ONCE = 3 << 12
ROUNDING = 1e-9


@dataclass(frozen=True)
class Entropy:
    #: The mean of ln|P| over the unit circle.
    by_circle: float
    #: Σ ln|λ| over |λ| > 1, or None where the roots were not found.
    by_roots: float | None
    #: The gap between the routes, plus rounding; with one route, between two grids.
    error: float

    @property
    def value(self) -> float:
        return self.by_circle if self.by_roots is None else self.by_roots


def circle_mean(log_modulus: Callable[[Complex], NDArray[np.float64]], points: int) -> Entropy:
    """The midpoint rule for a real polynomial, so half the circle does. 6 divides `points`."""
    total = coarse = 0.0
    for start in range(0, points // 2, POINTS_AT_ONCE):
        steps = np.arange(start, min(start + POINTS_AT_ONCE, points // 2))
        values = log_modulus(np.exp(2j * np.pi * (steps + 0.5) / points))
        total += values.sum()
        coarse += 3 * values[1::3].sum()
    error = 2 * abs(total - coarse) / points + ROUNDING
    return Entropy(float(2 * total / points), None, float(error))


def entropy(matrix: Matrix, found: Spectrum | None) -> Entropy:
    """Raises ArithmeticError if the routes differ by more than the midpoint rule explains."""

    def log_modulus(x: Complex) -> NDArray[np.float64]:
        return matrix.N * np.log(abs(x - 1)) + log_one_minus_q(matrix, x).real

    points = min(max(POINTS_PER_ROOT * matrix.N, MIN_POINTS), MAX_POINTS)
    with np.errstate(all="ignore"):
        mean = circle_mean(log_modulus, points)
    if found is None:
        return mean
    by_circle = mean.by_circle
    by_roots = found.logs.real.clip(min=0).sum()
    # The rule gives a root ln|1 + λ^points|/points, which is off only near the circle.
    inside = np.where(found.logs.real > 0, -found.logs, found.logs)
    explained = np.log(abs(1 + np.exp(points * inside))).sum() / points
    if not abs(by_circle - by_roots - explained) <= 1e3 * ROUNDING * max(by_roots, 1):
        raise ArithmeticError(f"{matrix}: entropy {by_roots} by roots, {by_circle} by the circle")
    error = abs(by_circle - by_roots) + ROUNDING
    return Entropy(by_circle, float(by_roots), float(error))
