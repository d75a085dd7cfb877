"""The eigenvalues of the integer matrix, and the C-condition."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from flint import fmpz_poly
from numpy.typing import NDArray

from mixcrush.theory.closed_form import Complex
from mixcrush.theory.matrix import Matrix
from mixcrush.theory.polynomial import characteristic, characteristic_mod
from mixcrush.theory.roots import certified_roots, closed_form_roots, isolated_roots

MAX_N_CERTIFIED = 32
ROOTS_A_SECOND, ABERTH_PAIRS_A_SECOND = 2e5, 5e7
# FLINT takes about a second where N³ times the bits of a parameter is this.
CERTIFIED_WORK_A_SECOND = 2e7
# A numerical root that is nearer to the unit circle than this may be on it.
DOUBTFUL_DISTANCE = 1e-9
GCD_DEGREES_A_SECOND = 4e4
MAX_N_EXACT_CIRCLE = 2000


@dataclass(frozen=True)
class Spectrum:
    #: ln λ, by increasing modulus. λ itself can be far outside the range of a double.
    logs: Complex
    #: Whether FLINT isolated the roots; otherwise they come from the closed form.
    certified: bool

    @property
    def inverse_logs(self) -> Complex:
        """The same for the inverse matrix."""
        return -self.logs[::-1]

    @property
    def is_real(self) -> NDArray[np.bool_]:
        return np.isin(abs(self.logs.imag), (0, np.pi))

    @property
    def distance_from_circle(self) -> float:
        """The least ||λ| − 1|."""
        return float(abs(np.expm1(np.minimum(self.logs.real, 700))).min())


def _has_trace_and_determinant(matrix: Matrix, logs: Complex) -> bool:
    largest = logs.real.max()
    trace_error = np.exp(logs - largest).sum() - (2 * matrix.N - 1) * np.exp(-largest)
    return bool(abs(logs.real.sum()) < 1e-6 and abs(trace_error) < 1e-6)


@lru_cache(maxsize=32)
def spectrum(matrix: Matrix, seconds: float = 60) -> Spectrum | None:
    """None if neither way finds the roots in about `seconds`, as when large N has repeated ones."""
    logs = None
    if MAX_N_CERTIFIED < matrix.N <= ROOTS_A_SECOND * seconds:
        logs = closed_form_roots(matrix, ABERTH_PAIRS_A_SECOND * seconds)
    certified = logs is None or not _has_trace_and_determinant(matrix, logs)
    if logs is None or certified:
        bits = max(abs(matrix.m), abs(matrix.c), 4).bit_length()
        affordable = matrix.N**3 * bits <= CERTIFIED_WORK_A_SECOND * seconds
        if matrix.N > MAX_N_CERTIFIED and not affordable:
            return None
        logs = certified_roots(matrix)
    return Spectrum(logs[np.lexsort((logs.imag, logs.real))], certified)


def _has_root_on_circle(polynomial: fmpz_poly) -> bool:
    """Exact. Such a root is shared with the reversed polynomial, and x + 1/x is in [−2, 2]."""
    if polynomial(1) == 0 or polynomial(-1) == 0:
        return True
    shared = polynomial.gcd(fmpz_poly(polynomial.coeffs()[::-1]))
    half, t = shared.degree() // 2, fmpz_poly([0, 1])
    folded, previous, power_sum = fmpz_poly([shared[half]]), fmpz_poly([2]), t
    for k in range(1, half + 1):
        folded += shared[half + k] * power_sum
        previous, power_sum = power_sum, t * power_sum - previous
    return any(root.imag == 0 and not abs(root.real) > 2 for root, _ in isolated_roots(folded))


def meets_c_condition(matrix: Matrix, found: Spectrum | None, seconds: float = 60) -> bool | None:
    """Whether no eigenvalue is on the unit circle; det A = 1 for all parameters.

    None where the roots leave it in doubt, and an exact answer would take more than `seconds`.
    """
    if found and found.distance_from_circle > DOUBTFUL_DISTANCE:
        return True
    if (matrix.m + matrix.c) ** min(matrix.N - 3, 1) * (matrix.m + matrix.c + matrix.s) == 0:
        return False  # this vanishes where P(1) does
    if GCD_DEGREES_A_SECOND * seconds < matrix.N:
        return None
    reduced = characteristic_mod(matrix)
    if reduced.gcd(reduced.reverse()).degree() == 0:
        return True
    if matrix.N > MAX_N_EXACT_CIRCLE:
        return None
    return not _has_root_on_circle(characteristic(matrix))
