"""Eigenvalues and the limiting curve, as frames."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from mixcrush.analysis.subjects import Specs, mixmax_subjects
from mixcrush.errors import Unavailable
from mixcrush.theory.asymptotics import limiting_radius
from mixcrush.theory.matrix import Matrix
from mixcrush.theory.spectrum import Spectrum, spectrum

if TYPE_CHECKING:
    import pandas as pd

LOG_LARGEST_DOUBLE = 700
PATIENT_SECONDS = 60


def required_spectrum(matrix: Matrix, seconds: float = PATIENT_SECONDS) -> Spectrum:
    found = spectrum(matrix, seconds)
    if found is None:
        raise Unavailable(f"the eigenvalues at N = {matrix.N} were not found in {seconds:g} s")
    return found


def eigenvalues(
    generators: Specs, *, inverse: bool = False, seconds: float = PATIENT_SECONDS
) -> pd.DataFrame:
    """One row an eigenvalue of each matrix, or of its inverse, by increasing modulus.

    `log_modulus` and `angle` always hold it; `real` and `imag` are missing where a double can't.
    `limiting_log_modulus` is the limiting curve at that angle, for the two-parameter family.
    """
    import pandas as pd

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


def limiting_curve(points: int = 361) -> pd.DataFrame:
    """r = 4cos²(φ/2), which the eigenvalues of the inverse of A(N, s) approach as N grows."""
    import pandas as pd

    angle = np.linspace(-np.pi, np.pi, points)
    radius = limiting_radius(angle)
    real, imag = radius * np.cos(angle), radius * np.sin(angle)
    return pd.DataFrame({"angle": angle, "radius": radius, "real": real, "imag": imag})
