"""Eigenvalues and the limiting curve, as frames."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from mixcrush.analysis.subjects import Specs, mixmax_subjects
from mixcrush.analysis.summary import checked_seconds
from mixcrush.arguments import count
from mixcrush.errors import Unavailable
from mixcrush.theory.asymptotics import limiting_radius
from mixcrush.theory.matrix import Matrix
from mixcrush.theory.spectrum import Spectrum, spectrum

if TYPE_CHECKING:
    import pandas as pd

LOG_LARGEST_DOUBLE = 700
PATIENT_SECONDS = 60
MAX_POINTS = 10**7


def required_spectrum(matrix: Matrix, seconds: float = PATIENT_SECONDS) -> Spectrum:
    found = spectrum(matrix, seconds)
    if found is None:
        raise Unavailable(f"the eigenvalues at N = {matrix.N} were not found in {seconds:g} s")
    return found


def eigenvalues(
    generators: Specs, *, inverse: bool = False, seconds: float | str = PATIENT_SECONDS
) -> pd.DataFrame:
    """Compute the eigenvalues of MIXMAX matrices, over the complex numbers.

    Parameters
    ----------
    generators
        A spec or any iterable of specs. Those that are not MIXMAX are left out.
    inverse
        Whether to give the eigenvalues of the inverse matrix.
    seconds
        About how much CPU time each matrix may take.

    Returns
    -------
    pandas.DataFrame
        One row an eigenvalue, by increasing modulus. `log_modulus` and `angle` always hold it;
        `real` and `imag` are missing where a double is too small or too large for it. For m = 1,
        `limiting_log_modulus` is the limiting curve at the same angle.

    Raises
    ------
    Unavailable
        If the eigenvalues are not found in that time.

    Examples
    --------
    >>> round(float(mixcrush.eigenvalues("mixmax256").real.max()), 1)
    3002.7
    """
    import pandas as pd

    seconds = checked_seconds(seconds)
    frames = []
    for generator in mixmax_subjects(generators):
        found = required_spectrum(generator.matrix, seconds)
        logs = found.inverse_logs if inverse else found.logs
        is_real = found.is_real[::-1] if inverse else found.is_real
        values = np.exp(np.where(abs(logs.real) < LOG_LARGEST_DOUBLE, logs, np.nan))
        limit = np.log(limiting_radius(logs.imag)) * (1 if inverse else -1)
        has_limit = (generator.matrix.m == generator.matrix.c == 1) & (abs(logs.imag) < np.pi)
        columns = {
            "generator": generator.name,
            "log_modulus": logs.real,
            "angle": logs.imag,
            "real": values.real,
            "imag": np.where(is_real, 0 * values.real, values.imag),
            "is_real": is_real,
            "limiting_log_modulus": np.where(has_limit, limit, np.nan),
        }
        frames.append(pd.DataFrame(columns))
    return pd.concat(frames, ignore_index=True)


def limiting_curve(points: int | str = 361) -> pd.DataFrame:
    """Give the curve r = 4cos²(φ/2), which the eigenvalues of A(N, s)⁻¹ approach as N grows.

    Parameters
    ----------
    points
        How many points to give, at evenly spaced angles from −π to π.

    Returns
    -------
    pandas.DataFrame
        One row a point, with its `angle` and `radius`, and its `real` and `imag` parts.

    Examples
    --------
    >>> mixcrush.limiting_curve(5).radius.round(6).tolist()
    [0.0, 2.0, 4.0, 2.0, 0.0]
    """
    import pandas as pd

    angle = np.linspace(-np.pi, np.pi, count(points, "the number of points", 0, MAX_POINTS))
    radius = limiting_radius(angle)
    real, imag = radius * np.cos(angle), radius * np.sin(angle)
    return pd.DataFrame({"angle": angle, "radius": radius, "real": real, "imag": imag})
