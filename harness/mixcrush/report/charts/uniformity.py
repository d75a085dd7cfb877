"""A battery's p-values against the uniform law, on axes that stretch both tails."""

from collections.abc import Iterable, Sequence

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike, NDArray

from mixcrush.report.charts import canvas
from mixcrush.report.charts.canvas import AMBER, BAND, BLUE, MUTED, RED
from mixcrush.report.content.entries import Entry
from mixcrush.verdicts.thresholds import FAIL

Floats = NDArray[np.float64]
#: A p-value nearer than this to 0 or 1 is drawn at the edge.
EDGE = 1e-6
#: Points nearer together than this, in log-odds, would hide one another.
RESOLUTION = 0.06
TICKS = {1e-6: "≤10⁻⁶", 1e-3: "0.001", 0.05: "0.05", 0.5: "0.5", 0.95: "0.95", 0.999: "0.999"}


def log_odds(p_values: ArrayLike) -> Floats:
    clipped = np.clip(np.asarray(p_values, dtype=np.float64), EDGE, 1 - EDGE)
    return np.log10(clipped / (1 - clipped))


def _visible(*coordinates: Floats) -> list[Floats]:
    cells = np.round(np.column_stack(coordinates) / RESOLUTION)
    _, kept = np.unique(cells, axis=0, return_index=True)
    return [each[kept] for each in coordinates]


def expected_order(count: int) -> Floats:
    """Near the median of each of `count` sorted uniform numbers."""
    return (np.arange(1, count + 1, dtype=np.float64) - 1 / 3) / (count + 1 / 3)


def chance_band(count: int) -> tuple[Floats, Floats, Floats]:
    """For some ranks: the expected value, and the bounds of its central 95%."""
    from scipy.special import betaincinv

    lower_half = np.unique(np.geomspace(1, (count + 1) / 2, 30).astype(int))
    ranks = np.union1d(lower_half, count + 1 - lower_half)
    low, high = (betaincinv(ranks, count + 1 - ranks, level) for level in (0.025, 0.975))
    return expected_order(count)[ranks - 1], low, high


def _pooled(entries: Iterable[Entry], *, discrete: bool = False) -> list[float]:
    return sorted(value for entry in entries for value in entry.first_p_values(discrete=discrete))


def uniformity(entries: Sequence[Entry]) -> Axes:
    axes = canvas.new_axes(left=72)
    sound = _pooled(entry for entry in entries if entry.verdict != FAIL)
    failed = _pooled(entry for entry in entries if entry.verdict == FAIL)
    count = len(sound) or len(failed)
    reach = max(3.2, -float(log_odds(expected_order(max(len(sound), len(failed))))[0]) + 0.2)
    expected, low, high = map(log_odds, chance_band(count))
    axes.fill_between(expected, low, high, color=BAND, linewidth=0)
    axes.plot([-reach, reach], [-reach, reach], color=MUTED, linewidth=0.7)
    series = ((failed, "x", RED, "failing generators"), (sound, "o", BLUE, "the others"))
    for values, marker, color, label in series:
        if values:
            points = _visible(log_odds(expected_order(len(values))), log_odds(values))
            label = f"{label if sound and failed else 'continuous'} ({len(values):,})"
            axes.plot(*points, marker, color=color, markersize=3.5, label=label)
    if discrete := _pooled(entries, discrete=True):
        (heights,) = _visible(log_odds(discrete))
        places, label = np.full(len(heights), reach + 0.45), f"discrete ({len(discrete):,})"
        axes.plot(places, heights, "_", color=AMBER, markersize=9, label=label)
    ticks = {float(log_odds(value)): text for value, text in TICKS.items()}
    canvas.set_ticks(axes.xaxis, {place: text for place, text in ticks.items() if place > -5})
    canvas.set_ticks(axes.yaxis, ticks | {float(log_odds(1)): "≥1−10⁻⁶"})
    axes.set(xlim=(-reach, reach + 0.8), ylim=(-6.4, 6.4))
    axes.set(xlabel="expected under the uniform law", ylabel="observed p-value")
    axes.yaxis.set_label_coords(-0.21, 0.5)
    axes.legend(loc="best")
    return axes
