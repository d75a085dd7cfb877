"""All roots of the characteristic polynomial, as complex logarithms."""

from typing import cast

import numpy as np
from flint import acb, ctx, fmpz_poly
from numpy.typing import NDArray

from mixcrush.theory.closed_form import Complex, log_one_minus_q, split_log_q
from mixcrush.theory.matrix import Matrix
from mixcrush.theory.polynomial import characteristic

BRANCH_ROUNDS, NEWTON_ROUNDS, ABERTH_ROUNDS = 3, 12, 600
DERIVATIVE_STEP, SETTLED, REAL = 1e-9, 1e-12, 1e-10
# Below this, 1/P′(0) is the root to within rounding.
LOG_NEGLIGIBLE = -120.0
PAIRS_AT_ONCE = 1 << 18


def isolated_roots(polynomial: fmpz_poly) -> list[tuple[acb, int]]:
    """Each root's ball, and its multiplicity. A real root has an imaginary part of exactly 0."""
    return cast(list[tuple[acb, int]], polynomial.complex_roots())  # FLINT's stub omits the pairs


def certified_roots(matrix: Matrix) -> Complex:
    """Isolated by FLINT in ball arithmetic. It takes seconds from N of about 200."""
    logs: list[complex] = []
    with ctx.workprec(80):
        for root, multiplicity in isolated_roots(characteristic(matrix)):
            logs += [complex(root.mid().log())] * multiplicity
    return np.array(logs)


def _newton_steps(matrix: Matrix, x: Complex) -> Complex:
    """P/P′. Only 1 − Q is differenced: it varies slowly where (x − 1)^N does not."""
    step = x * DERIVATIVE_STEP
    here = log_one_minus_q(matrix, x)
    slope = np.expm1(log_one_minus_q(matrix, x + step) - here) / step
    return np.where(here.real == -np.inf, 0, 1 / (matrix.N / (x - 1) + slope))


def _branch_guesses(matrix: Matrix) -> Complex:
    """Q = 1 is w^N = a slowly varying factor, with a solution near each N-th root of unity."""
    N, m, c = matrix.N, float(matrix.m), float(matrix.c)
    turns = 2j * np.pi * (np.arange(N) - (N - 1) / 2) / N
    log_w = turns + 1 / N
    for _ in range(BRANCH_ROUNDS):
        e = np.expm1(log_w)
        x: Complex = 1 + (m + c + m / e) / e
        found_log_w, log_rest = split_log_q(matrix, x)
        # Q at x, were w the larger root there: on the branch, it is.
        target = (3 * found_log_w - log_rest) / N
        log_w = target + 2j * np.pi / N * np.round((log_w - target).imag * N / (2 * np.pi) + 0.01)
    return x


def _is_new(x: Complex) -> NDArray[np.bool_]:
    """False for each value that repeats another."""
    order = np.argsort(x.real + np.e * x.imag)
    repeats = abs(np.diff(x[order])) < 1e-8 * abs(x[order][1:])
    is_new = np.ones(len(x), bool)
    is_new[order[1:][repeats]] = False
    return is_new


def _repulsion(x: Complex, moving: NDArray[np.intp]) -> Complex:
    parts = []
    for rows in np.array_split(moving, 1 + len(moving) * len(x) // PAIRS_AT_ONCE):
        gaps = x[rows, None] - x
        gaps[np.arange(len(rows)), rows] = np.inf
        parts.append((1 / gaps).sum(axis=1))
    return np.concatenate(parts)


def _log_smallest(matrix: Matrix) -> complex:
    """ln(−P(0)/P′(0)) where Q is steep at 0: there, x/Q(x) is the root."""
    near_zero = np.array([1e-60 + 0j])
    log_w, log_rest = split_log_q(matrix, near_zero)
    return complex((np.log(near_zero) - (matrix.N - 3) * log_w - log_rest)[0])


def closed_form_roots(matrix: Matrix, most_pairs: float) -> Complex | None:
    """Newton's method along the main branch, then Aberth's for the roots that it missed.

    None if they do not settle within `most_pairs` terms of Aberth's sums.
    """
    with np.errstate(all="ignore"):
        guesses = _branch_guesses(matrix)
        x, moving = guesses.copy(), np.arange(matrix.N)
        for _ in range(NEWTON_ROUNDS):
            steps = _newton_steps(matrix, x[moving])
            x[moving] -= 1 / (1 / steps - matrix.N / (x[moving] - 1))
            moving = moving[~(abs(steps) < SETTLED * abs(x[moving]))]
        settled = np.isfinite(x) & (abs(x) > 1e-20) & (abs(x - 1) > 1e-6) & _is_new(x)
        settled[moving] = False
        moving = np.flatnonzero(~settled)
        jitter = np.exp(np.random.default_rng(0).normal(0, 0.1, (len(moving), 2)) @ [1, 1j])
        x[moving] = np.where(np.isfinite(guesses[moving]), guesses[moving], 1) * jitter

        log_smallest = _log_smallest(matrix)
        if log_smallest.real < -20 and len(moving):
            x[moving[0]] = np.exp(log_smallest) if log_smallest.real > LOG_NEGLIGIBLE else 0
            moving = moving[x[moving] != 0]
        for _ in range(ABERTH_ROUNDS):
            most_pairs -= len(moving) * matrix.N
            if not len(moving) or most_pairs < 0:
                break
            steps = _newton_steps(matrix, x[moving])
            x[moving] -= steps / (1 - steps * _repulsion(x, moving))
            moving = moving[~(abs(steps) < SETTLED * abs(x[moving]))]
        if len(moving):
            return None
        x = np.where(abs(x.imag) < REAL * abs(x), x.real, x)
        smallest = log_smallest.real + 1j * np.pi * (np.cos(log_smallest.imag) < 0)
        return np.where(x == 0, smallest, np.log(x))
