"""Entropy, period, speed, and failures against entropy."""

from collections.abc import Sequence
from itertools import chain

from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from matplotlib.ticker import MaxNLocator

from mixcrush.report.charts import canvas
from mixcrush.report.charts.canvas import AMBER, BLUE, INK, MUTED, RED
from mixcrush.report.content.generators import GeneratorRow
from mixcrush.report.content.numbers import figure
from mixcrush.report.content.threshold import CRUSHES, Threshold

Points = list[tuple[float, float]]
LABEL_POINTS, BAR_POINTS = 170, 14.5
HOLLOW = {"markerfacecolor": "none", "markeredgewidth": 0.9}


def _scatter(
    axes: Axes, points: Sequence[tuple[float, float]], marker: str, label: str, **style: object
) -> None:
    if points:
        axes.plot(*zip(*points, strict=True), marker, label=label, **style)  # type: ignore[arg-type]


def entropy_by_size(rows: Sequence[GeneratorRow]) -> Axes:
    axes = canvas.new_axes()
    known = [(t.matrix, t) for row in rows if (t := row.theory) and t.matrix]
    plain = [(matrix.N, h) for matrix, each in known if (h := each.entropy) and matrix.m == 1]
    multiplied = [(matrix.N, h) for matrix, each in known if (h := each.entropy) and matrix.m != 1]
    printed = [(matrix.N, each.printed_entropy) for matrix, each in known if each.printed_entropy]
    _scatter(axes, plain, "o", "computed, m = 1", color=BLUE, markersize=4)
    _scatter(axes, multiplied, "^", "computed, m ≠ 1", color=AMBER)
    _scatter(axes, printed, "s", "printed", color=INK, markersize=9, **HOLLOW)
    sizes, entropies = zip(*plain, *multiplied, *printed, strict=True)
    canvas.logarithmic(axes, "x", sizes)
    canvas.logarithmic(axes, "y", entropies)
    axes.set(xlabel="matrix size N", ylabel="entropy of a step")
    axes.legend(loc="best")
    return axes


def period_by_entropy(rows: Sequence[GeneratorRow]) -> Axes:
    axes = canvas.new_axes()
    proved: Points = []
    bounded: Points = []
    everything: Points = []
    for row in rows:
        if (theory := row.theory) and theory.entropy and theory.log10_period:
            everything.append(point := (theory.entropy, theory.log10_period))
            if theory.matrix:
                (proved if theory.period_proved else bounded).append(point)
            else:
                axes.plot(*point, "D", color=INK, label=row.label)
    _scatter(axes, proved, "o", "MIXMAX, proved", color=BLUE)
    _scatter(axes, bounded, "v", "MIXMAX, upper bound", color=BLUE, markersize=6, **HOLLOW)
    entropies, periods = zip(*everything, strict=True)
    canvas.logarithmic(axes, "x", entropies)
    canvas.logarithmic(axes, "y", periods)
    axes.set(xlabel="entropy of a step", ylabel="digits of the period")
    axes.legend(loc="upper left")
    return axes


def _width(label: str) -> float:
    """In points, in a font that is wider than those that browsers are likely to use."""
    return text_to_path.get_text_width_height_descent(label, FontProperties(size=10.5), False)[0]


def _shortened(label: str) -> str:
    cuts = (f"{label[:half]}…{label[-half:]}" for half in range(min(len(label) // 2, 20), 0, -1))
    return next(text for text in chain([label], cuts) if _width(text[:100]) <= LABEL_POINTS)


def speed(rows: Sequence[GeneratorRow]) -> Axes:
    timed = sorted(rows, key=lambda row: row.nanoseconds or 0)
    times, labels = [row.nanoseconds or 0 for row in timed], [_shortened(r.label) for r in timed]
    axes = canvas.new_axes(50 + BAR_POINTS * len(timed), left=18 + max(map(_width, labels)))
    colors = [INK if row.is_reference else canvas.PALE for row in timed]
    axes.hlines(range(len(timed)), 0, times, colors=colors, linewidth=9)
    longest = max(times)
    for place, (time, label) in enumerate(zip(times, labels, strict=True)):
        axes.text(-0.03 * longest, place, label, ha="right", va="center", size=10.5)
        axes.text(time + 0.02 * longest, place, figure(time, 2), va="center", size=10.5, c=MUTED)
    axes.set(xlim=(0, 1.3 * longest), ylim=(len(timed) - 0.4, -0.6), yticks=[])
    axes.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    axes.set_xlabel("ns an output")
    return axes


def failures_by_entropy(threshold: Threshold) -> Axes:
    axes = canvas.new_axes()
    series: dict[tuple[int, bool, str], Points] = {}
    for each in threshold.witnesses:
        plan = each.entry.plan
        key = CRUSHES.index(plan.battery), each.has_multiplier, plan.title
        series.setdefault(key, []).append((each.entropy, len(each.entry.failed_tests)))
    for (rank, has_multiplier, title), points in sorted(series.items()):
        label = f"{title}, m {'≠' if has_multiplier else '='} 1"
        style = HOLLOW if has_multiplier else {}
        _scatter(axes, points, "so^"[rank], label, color=(INK, BLUE, AMBER)[rank], **style)
    most = max(4, *(len(each.entry.failed_tests) for each in threshold.witnesses))
    axes.axvline(threshold.LEVEL, color=RED, linestyle="--", label="the paper’s threshold")
    canvas.logarithmic(axes, "x", [threshold.LEVEL, *(w.entropy for w in threshold.witnesses)])
    # One failure must stand clear of none, even beside ninety.
    axes.set_yscale("symlog", linthresh=2, linscale=0.7)
    canvas.set_ticks(axes.yaxis, {count: str(count) for count in (0, 1, 2, 5, 10, 20, 50, 100)})
    axes.set(ylim=(-0.3, 1.4 * most), xlabel="entropy of a step", ylabel="tests failed")
    axes.legend(loc="best")
    return axes
