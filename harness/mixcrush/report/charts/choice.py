"""The chart that the study opens with: speed against the size at which the sweep fails."""

import math
from collections.abc import Sequence

from mixcrush.report.charts.axes import logarithmic, size_text, sizes
from mixcrush.report.charts.canvas import BOTTOM, Plot, Point, shortened, text_width
from mixcrush.report.charts.labels import GAP, Labels, lanes
from mixcrush.report.content.generators import GeneratorRow
from mixcrush.report.content.numbers import figure
from mixcrush.report.content.recommendation import Recommendation

LEFT, LANE, HEADING, FAILURES_HEIGHT = 46, 13, 24, 230
#: Points that are nearer together than this share a name.
CLUSTER_POINTS = 12
MIXMAX, OTHERS = ("circle", "blue", "MIXMAX"), ("square", "amber", "others")


def _failed_at(row: GeneratorRow) -> int | None:
    return row.sweep.failed if row.sweep else None


def _mark(plot: Plot, place: Point, row: GeneratorRow) -> None:
    marker, style, kind = MIXMAX if row.mixmax else OTHERS
    failed = _failed_at(row)
    if not failed and row.has_failed:
        marker, style, kind = "cross", "line thick red", "failed other tests"
    elif not failed and place[1] > plot.top:
        marker, style, kind = "up", "hollow ink", "not run farther"
    outcome = f"{'failed at' if failed else 'passed'} {size_text(failed or row.bytes_passed)} bytes"
    tip = f"{row.label}: {figure(row.nanoseconds or 0, 2)} ns, {outcome}"
    plot.marker(place, marker, style, tip)
    plot.legend[kind] = marker, style


def _name_spans(plot: Plot, rows: Sequence[GeneratorRow]) -> list[tuple[float, float]]:
    """What each one's marker and name take up. The name is on the right if it fits there."""
    spans = []
    for row in rows:
        x = plot.place((row.nanoseconds or 0, plot.y.low))[0]
        reach = 1.08 * text_width(shortened(row.label)) + GAP  # it may be bold
        spans.append((x - GAP, x + reach) if x + reach <= plot.width else (x - reach, x + GAP))
    return spans


def _draw_band(plot: Plot, rows: Sequence[GeneratorRow], advice: Recommendation) -> None:
    """Those that did not fail, in a band above the axis. Their height in it means nothing."""
    spans = _name_spans(plot, rows)
    in_lane = lanes(spans)
    height = HEADING + LANE * (max(in_lane) + 1)
    plot.top, plot.bottom, plot.height = (v + height for v in (plot.top, plot.bottom, plot.height))
    top = plot.top - height
    plot.box((plot.left, top), (plot.width, plot.top - 2), "clear")
    heading = f"No failure up to {size_text(rows[0].bytes_passed)} bytes"
    plot.text((plot.left + 6, top + 11), heading, "green bold")
    for row, (left, _), lane in zip(rows, spans, in_lane, strict=True):
        x, y = plot.place((row.nanoseconds or 0, plot.y.low))[0], top + HEADING + LANE * lane + 3
        _mark(plot, (x, y), row)
        style = "bold" if row in advice.picks else "" if row in advice.best else "muted"
        at, anchor = (x + GAP, "") if left == x - GAP else (x - GAP, "end")
        plot.text((at, y), shortened(row.label), f"{anchor} {style}")


def _draw_rest(plot: Plot, rows: Sequence[GeneratorRow]) -> None:
    places = {r: plot.place((r.nanoseconds or 0, _failed_at(r) or r.bytes_passed)) for r in rows}
    clusters: dict[GeneratorRow, int] = {}
    for row, place in places.items():
        _mark(plot, place, row)
        alike = (other for other in clusters if bool(other.mixmax) == bool(row.mixmax))
        near = (other for other in alike if math.dist(places[other], place) < CLUSTER_POINTS)
        first = next(near, row)
        clusters[first] = clusters.get(first, 0) + 1
    labels = Labels(plot, places.values(), plot.top)
    for row, count in clusters.items():
        text = shortened(row.label) + (f" and {count - 1} more" if count > 1 else "")
        labels.add(places[row], text, "muted")


def speed_by_size(advice: Recommendation, width: int) -> Plot:
    rows = [row for row in advice.rows if row.is_drawable]
    # The best known get their names first.
    rows.sort(key=lambda row: (not row.is_reference, not row.mixmax))
    farthest = max((row.bytes_passed for row in rows if not _failed_at(row)), default=0)
    passed = [row for row in rows if not _failed_at(row) and row.bytes_passed == farthest]
    passed.sort(key=lambda row: (row not in advice.picks, row not in advice.best, row.nanoseconds))
    x = logarithmic("ns an output", [row.nanoseconds or 1 for row in rows], most=width // 45)
    y = sizes("bytes at failure", [_failed_at(row) or row.bytes_passed for row in rows])
    plot = Plot(x, y, width=width, height=FAILURES_HEIGHT + BOTTOM, left=LEFT)
    if passed:
        _draw_band(plot, passed, advice)
    _draw_rest(plot, [row for row in rows if row not in passed])
    return plot
