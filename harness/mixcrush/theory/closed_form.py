"""The characteristic polynomial at complex points, in O(1) each and in logarithms.

With y = x − 1, the recurrence of polynomial.py has the roots y·w, where w = 1 + e and
y·e² − (m + c)·e − m = 0. Then P(x) = y^N·(1 − Q), where Q is x/y² times the divided difference of
w^(N−3)·(w² + s·e/y) between the two roots.
"""

import numpy as np
from numpy.typing import NDArray

from mixcrush.theory.matrix import Matrix

Complex = NDArray[np.complex128]
_NEARLY_MINUS_ONE = -1 + 2**-53


def _log1p(z: Complex) -> Complex:
    """NumPy's loses the digits of a small complex z."""
    a, b = z.real, z.imag
    log_modulus = np.where(abs(z) < 0.5, np.log1p(a * (2 + a) + b * b) / 2, np.log(abs(1 + z)))
    result: Complex = log_modulus + 1j * np.arctan2(b, 1 + a)
    return result


def split_log_q(matrix: Matrix, x: Complex) -> tuple[Complex, Complex]:
    """ln w of the larger root, and ln of what multiplies w^(N−3) in Q."""
    s, m, linear, power = float(matrix.s), float(matrix.m), float(matrix.m + matrix.c), matrix.N - 3
    y = x - 1
    root = np.sqrt(float((matrix.m + matrix.c) ** 2 - 4 * matrix.m) + 4 * m * x)
    half_sum = (linear + np.copysign(1, linear) * root) / 2
    first, second = half_sum / y, -m / half_sum if m else 0 * y
    in_order = abs(1 + first) >= abs(1 + second)
    large, small = np.where(in_order, first, second), np.where(in_order, second, first)
    ratio = (small - large) / (1 + large)
    ratio[ratio == -1] = _NEARLY_MINUS_ONE
    log_ratio = power * _log1p(ratio)
    at_large, at_small = ((1 + e) ** 2 + s * e / y for e in (large, small))
    apart = (at_large - at_small * np.exp(log_ratio)) / (large - small)
    # The same, in a form that stays exact as the roots meet.
    geometric = np.where(ratio == 0, power, np.expm1(log_ratio) / ratio)
    together = 2 + large + small + s / y + at_small * geometric / (1 + large)
    difference = np.where(log_ratio.real < -1, apart, together)
    return _log1p(large), np.log(x / y * (difference / y))


def log_one_minus_q(matrix: Matrix, x: Complex) -> Complex:
    """ln(P(x)/(x − 1)^N), on no branch in particular."""
    log_w, log_rest = split_log_q(matrix, x)
    log_q = (matrix.N - 3) * log_w + log_rest
    scale = np.maximum(log_q.real, 0)
    result: Complex = scale + np.log(np.exp(-scale) - np.exp(log_q - scale))
    return result
