"""Failures of MIXMAX generators against what might predict them."""

import math
from collections.abc import Sequence

from mixcrush.report.charts.axes import Axis, logarithmic, sizes
from mixcrush.report.charts.canvas import Plot
from mixcrush.report.content.generators import GeneratorRow
from mixcrush.report.content.predictors import PREDICTORS
from mixcrush.report.content.threshold import CRUSHES, Threshold

COUNTS = (0, 1, 2, 5, 10, 20, 50, 100)


def failures_by_entropy(threshold: Threshold) -> Plot:
    witnesses = threshold.witnesses
    most = max(4, *(len(each.entry.failed_tests) for each in witnesses))
    x = logarithmic("entropy of a step", [threshold.LEVEL, *(each.entropy for each in witnesses)])
    # One failure must stand clear of none, even beside ninety.
    ticks = {float(count): str(count) for count in COUNTS if count <= 1.4 * most}
    y = Axis("tests failed", -0.2, 1.4 * most, ticks, math.log1p)
    plot = Plot(x, y, left=46)
    for each in sorted(witnesses, key=lambda w: (CRUSHES.index(w.entry.plan.battery), w.entropy)):
        entry, rank = each.entry, CRUSHES.index(each.entry.plan.battery)
        plot.scatter(
            [(each.entropy, len(entry.failed_tests))],
            ("square", "circle", "up")[rank],
            "hollow " * each.has_multiplier + ("ink", "blue", "amber")[rank],
            f"{entry.plan.title}, m {'≠' if each.has_multiplier else '='} 1",
            tips=[entry.name],
        )
    level = [(threshold.LEVEL, y.low), (threshold.LEVEL, y.high)]
    plot.line(level, "red dashed", "the paper’s threshold")
    return plot


def size_by_predictor(rows: Sequence[GeneratorRow], name: str) -> Plot:
    known = [
        (row, value, row.sweep.failed, reached)
        for row in rows
        if row.sweep
        and (value := PREDICTORS[name](row))
        and (reached := row.sweep.failed or row.sweep.passed)
    ]
    x = logarithmic(name, [value for _, value, _, _ in known] or [1])
    plot = Plot(x, sizes("bytes at failure", [reached for *_, reached in known] or [1]), left=46)
    for row, value, failed, reached in known:
        is_plain = bool(row.mixmax and row.mixmax.m == 1)
        marker, colour, kind = ("circle", "blue", "m = 1") if is_plain else ("up", "amber", "m ≠ 1")
        plot.marker(
            plot.place((value, reached)), marker, "hollow " * (not failed) + colour, row.label
        )
        plot.legend[kind] = marker, colour
    return plot
