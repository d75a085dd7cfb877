"""The members that the search for a better MIXMAX kept."""

from mixcrush.report.charts.axes import logarithmic
from mixcrush.report.charts.canvas import Plot
from mixcrush.report.charts.labels import Labels
from mixcrush.report.content.frontier import Frontier

#: By skip; the last is for all the rest.
LOOKS = (("small", "blue"), ("up", "hollow amber"), ("square", "hollow violet"))


def relation_by_time(frontier: Frontier, is_wider: bool) -> Plot:
    points = {c: (c.time, c.wider_relation if is_wider else c.relation) for c in frontier.points}
    times, lengths = zip(*points.values(), strict=True)
    x = logarithmic(f"time, as a multiple of {frontier.baseline.spec[:20]}’s", times)
    plot = Plot(x, logarithmic("length of the shortest relation", lengths, most=8))
    if not is_wider and (best := sorted(at for each, at in points.items() if each.on_frontier)):
        plot.line(best, "muted", "the frontier")
    for each in sorted(points, key=lambda each: each.skip):
        marker, style = LOOKS[min(each.skip, len(LOOKS) - 1)]
        plot.scatter([points[each]], marker, style, f"skip={each.skip}", tips=[each.spec])
    named = {c: plot.place(points[c]) for c in (frontier.winner, frontier.baseline) if c}
    clear = Labels(plot, map(plot.place, points.values()), plot.top)
    crowded = Labels(plot, named.values(), plot.top)
    for each, place in named.items():
        plot.marker(place, "frame", "hollow ink")
        if not clear.add(place, each.spec, "bold"):
            crowded.add(place, each.spec, "bold halo")
    return plot
