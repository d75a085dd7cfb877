"""The characteristic polynomial det(x − A), without forming the matrix.

With c = 2m + b − 1, the matrix is all ones plus a lower triangle that is Toeplitz but for s. The
determinant lemma and the triangle's generating function give, for every N ≥ 3,

    U₋₁ = 0,  U₀ = 1,  Uₖ = (2x − 2 + m + c)·Uₖ₋₁ − (x − 1)(x − 1 + c)·Uₖ₋₂
    P(x) = (x − 1)^N − x·[U_{N−2} + s·(U_{N−3} − (x − 1)·U_{N−4})]
"""

from typing import Any

from flint import fmpz_poly, nmod_poly

from mixcrush.theory.matrix import Matrix, P


def characteristic(matrix: Matrix) -> fmpz_poly:
    """Over the integers. It holds about N²·log₂(4m) bits."""
    polynomial: fmpz_poly = characteristic_at(matrix, fmpz_poly([0, 1]))
    return polynomial


def characteristic_mod(matrix: Matrix, p: int = P) -> nmod_poly:
    """Mod a prime below 2^64."""
    reduced = Matrix(*matrix.reduced(p))
    polynomial: nmod_poly = characteristic_at(reduced, nmod_poly([0, 1], p))
    return polynomial


def characteristic_at(matrix: Matrix, x: Any) -> Any:
    """P(x) for x in any commutative ring, in O(log N) products."""
    trace = 2 * x + (matrix.m + matrix.c - 2)
    norm = (x - 1) * (x + (matrix.c - 1))
    current, previous = 0 * x + 1, 0 * x
    for bit in f"{matrix.N - 3:b}":
        current, previous = (
            current * current - norm * (previous * previous),
            previous * (2 * current - trace * previous),
        )
        if bit == "1":
            current, previous = trace * current - norm * previous, current
    following = trace * current - norm * previous
    return (x - 1) ** matrix.N - x * (following + matrix.s * (current - (x - 1) * previous))
