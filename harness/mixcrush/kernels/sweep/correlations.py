"""The circular autocorrelation at every lag, and the periodogram, of values and of weights."""

import math

import numpy as np
from numpy.typing import NDArray

from mixcrush.kernels.sweep.measure import (
    NAMED_BELOW,
    Collected,
    Evidence,
    least_of,
    normal_deviation,
)


def _peaks(series: NDArray[np.float64]) -> list[Evidence]:
    n, energy = len(series), float(series @ series)
    if not energy:  # every word has the mean's own weight
        return [Evidence(0.0), Evidence(0.0)]
    spectrum = np.fft.rfft(series)
    power = (spectrum.real**2 + spectrum.imag**2) / energy
    inner = slice(1, n // 2)
    correlations = np.fft.irfft(power)[inner]
    lag, frequency = int(np.abs(correlations).argmax()), int(power[inner].argmax())
    by_lag = least_of(normal_deviation(correlations[lag] * math.sqrt(n)), n // 2 - 1)
    # Fisher's law for one ordinate's share of the whole periodogram.
    share = min(2 * float(power[inner][frequency]) / n, 1 - 1e-16)
    by_frequency = least_of(math.exp((n / 2 - 1) * math.log1p(-share)), n // 2 - 1)
    period = float(f"{n / (frequency + 1):.3g}")
    return [
        Evidence(by_lag, [["lag", lag + 1]] if by_lag < NAMED_BELOW else []),
        Evidence(by_frequency, [["period", period]] if by_frequency < NAMED_BELOW else []),
    ]


class Correlations(Collected):
    """It finds ["lag", the lag] and ["period", the period]."""

    def finish(self) -> list[Evidence]:
        values = self.values / 2.0**self.width - 0.5
        return [*_peaks(values), *_peaks(np.bitwise_count(self.values) - self.width / 2)]


MEASURE = Correlations
