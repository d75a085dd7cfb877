"""An axis: where a value lies along it, and its ticks."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Axis:
    title: str
    low: float
    high: float
    ticks: dict[float, str] = field(default_factory=dict)
    scale: Callable[[float], float] = float

    def share(self, value: float) -> float:
        """0 at the low end, and 1 at the high end."""
        low = self.scale(self.low)
        return (self.scale(value) - low) / (self.scale(self.high) - low)


def power_text(exponent: int, base: int = 10) -> str:
    return f"{base}{str(exponent).translate(SUPERSCRIPTS)}"


def size_text(count: int) -> str:
    return power_text(count.bit_length() - 1, 2) if count.bit_count() == 1 else f"{count:,}"


def linear(title: str, low: float, high: float, most: int = 6) -> Axis:
    """With up to about `most` round ticks."""
    unit = 10.0 ** math.floor(math.log10((high - low) / most))
    step = next(unit * each for each in (1, 2, 5, 10, 20) if (high - low) / (unit * each) <= most)
    places = (k * step for k in range(math.ceil(low / step), math.floor(high / step) + 1))
    return Axis(title, low, high, {place: f"{place:g}".replace("-", "−") for place in places})


def logarithmic(title: str, values: Iterable[float], most: int = 7) -> Axis:
    """Spans these positive values. Where they cover few decades, 2 and 5 are ticks too."""
    logs = [math.log10(value) for value in values]
    margin = max(0.06 * (max(logs) - min(logs)), 0.2)
    low, high = min(logs) - margin, max(logs) + margin
    decades = range(math.floor(low), math.ceil(high) + 1, math.ceil((high - low) / most))
    ticks = {
        factor * 10.0**k: f"{factor * 10.0**k:g}" if -3 <= k <= 3 else _times(factor, k)
        for k in decades
        for factor in ((1, 2, 5) if 3 * (high - low) <= most else (1,))
        if low <= k + math.log10(factor) <= high
    }
    return Axis(title, 10**low, 10**high, ticks, math.log10)


def sizes(title: str, values: Iterable[int], most: int = 7) -> Axis:
    """Spans these counts of bytes, with ticks at powers of two."""
    logs = [math.log2(value) for value in values]
    low, high = min(logs) - 1, max(logs) + 1
    step = next((each for each in (1, 2, 4) if (high - low) / each <= most), 8)
    powers = (2**k for k in range(math.ceil(low), math.floor(high) + 1) if k % step == 0)
    return Axis(title, 2**low, 2**high, {power: size_text(power) for power in powers}, math.log2)


def _times(factor: int, exponent: int) -> str:
    return f"{factor}·" * (factor > 1) + power_text(exponent)
