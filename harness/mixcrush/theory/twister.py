"""The entropy of MT19937, reading the 0/1 matrix of one step as an integer matrix."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from mixcrush.theory.closed_form import Complex
from mixcrush.theory.entropy import Entropy, circle_mean

WORDS, MIDDLE, WIDTH, TWIST = 624, 397, 32, 0x9908B0DF
POINTS = 6 << 16


def log_determinant(z: Complex) -> NDArray[np.float64]:
    """ln|det((z^624 − z^397)·I − T·U − z·T·L)| for |z| = 1, with the twist T and the masks U, L.

    T is a companion matrix, so this is a polynomial in (z^624 − z^397)/z.
    """
    angle = np.angle(z)
    ratio = np.exp(1j * (WORDS - 1) * angle) - np.exp(1j * (MIDDLE - 1) * angle)
    lower = [1, *(-(TWIST >> bit & 1) for bit in range(WIDTH - 1)), 0]
    result: NDArray[np.float64] = np.log(abs(np.polyval(lower, ratio) - (TWIST >> WIDTH - 1) / z))
    return result


@cache
def twister_entropy() -> Entropy:
    return circle_mean(log_determinant, POINTS)
