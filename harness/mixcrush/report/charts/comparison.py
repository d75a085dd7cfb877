"""Entropy, period, speed and the shortest relation of the generators."""

from collections.abc import Sequence

from mixcrush.report.charts.axes import linear, logarithmic
from mixcrush.report.charts.canvas import Plot, Point, named_rows
from mixcrush.report.content.generators import GeneratorRow
from mixcrush.report.content.numbers import figure
from mixcrush.report.content.relations import Sighting
from mixcrush.theory.summaries import Analysis
from mixcrush.verdicts.thresholds import FAIL

#: The points by the generators' names.
Series = dict[str, Point]


def _plot(x: str, y: str, *series: tuple[Series, str, str, str]) -> Plot:
    """Each series comes with its marker, its style and its label."""
    across, up = zip(*(point for points, *_ in series for point in points.values()), strict=True)
    plot = Plot(logarithmic(x, across), logarithmic(y, up, most=9))
    for points, marker, style, label in series:
        plot.scatter(list(points.values()), marker, style, label, tips=list(points))
    return plot


def entropy_by_size(rows: Sequence[GeneratorRow]) -> Plot:
    plain: Series = {}
    multiplied: Series = {}
    printed: Series = {}
    for row in rows:
        if (theory := row.mixmax) and theory.N and theory.entropy:
            (plain if theory.m == 1 else multiplied)[row.label] = theory.N, theory.entropy
            if theory.printed_entropy:
                printed[row.label] = theory.N, theory.printed_entropy
    return _plot(
        "matrix size N",
        "entropy of a step",
        (plain, "small", "blue", "m = 1"),
        (multiplied, "up", "amber", "m ≠ 1"),
        (printed, "frame", "hollow ink", "printed"),
    )


def period_by_entropy(rows: Sequence[GeneratorRow]) -> Plot:
    proved: Series = {}
    bounded: Series = {}
    reference: Series = {}
    for row in rows:
        if (theory := row.theory) and theory.entropy and theory.log10_period:
            series = proved if theory.period_proved else bounded
            if row.mixmax or row.is_reference:
                point = theory.entropy, theory.log10_period
                (reference if row.is_reference else series)[row.label] = point
    return _plot(
        "entropy of a step",
        "digits of the period",
        (proved, "circle", "blue", "proved"),
        (bounded, "down", "hollow blue", "upper bound"),
        (reference, "diamond", "ink", "".join(reference)),
    )


def speed(rows: Sequence[GeneratorRow]) -> Plot:
    timed = sorted(
        (row.nanoseconds, row.label, row.is_reference) for row in rows if row.nanoseconds
    )
    x = linear("ns an output", 0, timed[-1][0], most=4)
    plot = named_rows(x, [label for _, label, _ in timed], tail=34)
    for place, (time, _, is_reference) in enumerate(timed):
        end, y = plot.place((time, place))
        plot.box((plot.left, y - 4.5), (end, y + 4.5), "ink" if is_reference else "pale")
        plot.text((end + 4, y), figure(time, 2 if time < 100 else 0), "muted")
    return plot


def relation_lengths(sightings: Sequence[Sighting]) -> Plot:
    """One row a generator: its shortest relation, and a random matrix's in the same window."""
    theories = [each.row.mixmax or Analysis(each.row.label) for each in sightings]
    generic = [theory.generic_relation for theory in theories]
    wider = [theory.three_vector_relation for theory in theories]
    lengths = [each.length or 1 for each in sightings]
    x = logarithmic("length of the relation", [1, *lengths, *filter(None, generic + wider)], most=5)
    plot = named_rows(x, [each.row.label for each in sightings])
    for place, (each, length, usual) in enumerate(zip(sightings, lengths, generic, strict=True)):
        is_plain = each.entry.told_lags == FAIL
        plot.line([(x.low, place), (length, place)], "thick red" if is_plain else "thick pale")
        if is_plain:
            plot.scatter([(length, place)], "square", "red", "seen without the coefficients")
        else:
            plot.scatter([(length, place)], "circle", "blue", "not seen without them")
        if across := wider[place]:
            plot.scatter([(across, place)], "cross", "line amber", "across three vectors")
        if usual:
            plot.scatter([(usual, place)], "diamond", "hollow ink", "a random matrix")
    return plot
