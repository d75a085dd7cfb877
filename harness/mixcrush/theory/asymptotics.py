"""The paper's limiting forms for A(N, s) as N grows."""

import numpy as np
from flint import acb
from numpy.typing import NDArray

from mixcrush.theory.closed_form import Complex

PRINTED_SLOPE = 2 / np.pi


def limiting_radius(angle: NDArray[np.float64]) -> NDArray[np.float64]:
    """The curve r = 4cos²(φ/2), on which the eigenvalues of the inverse matrix gather."""
    return 4 * np.cos(angle / 2) ** 2


def limiting_slope() -> float:
    """The limit of h/N: the integral of ln r dφ/2π over r > 1, which is 2·Cl₂(π/3)/π."""
    return 2 * float((acb(1) / 3).exp_pi_i().polylog(2).imag) / np.pi


def printed_eigenvalues(N: int) -> Complex:
    """The paper's formula for s = −1, for j = −N/2 … N/2: the points of the curve at φ = πj/N."""
    angle = np.pi * np.arange(-(N // 2), N // 2 + 1) / N
    values: Complex = np.exp(1j * angle) / limiting_radius(angle)
    return values


def log_orbit_density(entropy: float, period: int) -> float:
    """ln(e^(q·h)/q): about how many periodic orbits of period q the torus has."""
    return float(period * entropy - np.log(period))


def log_periodic_points(logs: Complex, period: int) -> float:
    """ln|det(A^q − I)|: exactly how many points of the torus have a period that divides q."""
    inside = np.where(logs.real > 0, -logs, logs)
    return float(
        period * logs.real.clip(min=0).sum() + np.log(abs(np.expm1(period * inside))).sum()
    )
