"""A battery's p-values against the uniform law, on axes that stretch both tails."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mixcrush.report.charts.axes import Axis
from mixcrush.report.charts.canvas import Plot, Point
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


def _visible(across: Floats, up: Floats) -> list[Point]:
    points = zip(across.tolist(), up.tolist(), strict=True)
    cells = {(round(x / RESOLUTION), round(y / RESOLUTION)): (x, y) for x, y in points}
    return list(cells.values())


def expected_order(count: int) -> Floats:
    """Near the median of each of `count` sorted uniform numbers."""
    return (np.arange(1, count + 1, dtype=np.float64) - 1 / 3) / (count + 1 / 3)


def _central_range(rank: int, count: int) -> Floats:
    """The central 95% of the `rank`-th least of `count` uniform numbers.

    Its law is a beta law, whose density is smooth in the log-odds, and is summed there.
    """
    above = count + 1 - rank
    odds = np.log(rank / above) + np.sqrt(1 / rank + 1 / above) * np.linspace(-10, 10, 400)
    log_density = rank * odds - (count + 1) * np.logaddexp(0, odds)
    mass = np.exp(log_density - log_density.max())
    below = (mass.cumsum() - mass / 2) / mass.sum()
    bounds: Floats = 1 / (1 + np.exp(-np.interp([0.025, 0.975], below, odds)))
    return bounds


def chance_band(count: int) -> tuple[Floats, Floats, Floats]:
    """For some ranks: the expected value, and the bounds of its central 95%."""
    lower_half = {round(((count + 1) / 2) ** (step / 29)) for step in range(30)}
    ranks = sorted(lower_half | {count + 1 - rank for rank in lower_half})
    low, high = np.array([_central_range(rank, count) for rank in ranks]).T
    return expected_order(count)[np.array(ranks) - 1], low, high


def _pooled(entries: Iterable[Entry], *, discrete: bool = False) -> list[float]:
    return sorted(value for entry in entries for value in entry.first_p_values(discrete=discrete))


def _empty_plot(reach: float) -> Plot:
    ticks = {float(log_odds(value)): text for value, text in TICKS.items()}
    across = {place: text for place, text in ticks.items() if abs(place) <= reach and place > -5}
    x = Axis("expected under the uniform law", -reach, reach + 0.8, across)
    y = Axis("observed p-value", -6.4, 6.4, ticks | {float(log_odds(1)): "≥1−10⁻⁶"})
    return Plot(x, y, left=66)


def uniformity(entries: Sequence[Entry]) -> Plot:
    """The band holds for independent p-values, so tests that shared a stream have none."""
    sound = [entry for entry in entries if entry.verdict != FAIL]
    apart = _pooled(entry for entry in sound if not entry.shares_stream)
    shared = _pooled(entry for entry in sound if entry.shares_stream)
    failed = _pooled(entry for entry in entries if entry.verdict == FAIL)
    most = max(map(len, (apart, shared, failed)))
    reach = max(3.2, -float(log_odds(expected_order(most))[0]) + 0.2)
    plot = _empty_plot(reach)
    if apart or not any(entry.shares_stream for entry in entries):
        expected, low, high = map(log_odds, chance_band(len(apart) or len(failed)))
        edges = [list(zip(expected, bound, strict=True)) for bound in (low, high)]
        plot.area(edges[0] + edges[1][::-1], "band")
    plot.line([(-reach, -reach), (reach, reach)], "muted")
    is_mixed = sum(map(bool, (apart, shared, failed))) > 1
    for values, marker, style, label in (
        (failed, "cross", "line red", "failing"),
        (shared, "small", "hollow violet", "shared stream"),
        (apart, "small", "blue", "the others"),
    ):
        points = _visible(log_odds(expected_order(len(values))), log_odds(values))
        label = f"{label if is_mixed else 'continuous'} ({len(values):,})"
        plot.scatter(points, marker, style, label)
    discrete = _pooled(entries, discrete=True)
    points = _visible(np.full(len(discrete), reach + 0.45), log_odds(discrete))
    plot.scatter(points, "dash", "line amber", f"discrete ({len(discrete):,})")
    return plot
