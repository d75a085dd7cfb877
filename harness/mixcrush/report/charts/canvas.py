"""A plot with two axes, written as SVG. The page's style sheet gives the colours and the typeface.

A plotting library would take longer to import than SmallCrush takes to run. Lengths are in points,
and a phone shows a chart at about one pixel a point.
"""

import math
from collections.abc import Iterable, Sequence
from html import escape

from markupsafe import Markup

from mixcrush.report.charts.axes import Axis

Point = tuple[float, float]
WIDTH, HEIGHT, BOTTOM, RIGHT = 360, 300, 40, 14
FONT, LINE, MAX_LABEL_POINTS = 11, 15, 165
#: Each goes from a marker's centre, and back to it.
MARKERS = {
    "dot": "m-1.4 0a1.4 1.4 0 1 0 2.8 0a1.4 1.4 0 1 0-2.8 0",
    "small": "m-2.1 0a2.1 2.1 0 1 0 4.2 0a2.1 2.1 0 1 0-4.2 0",
    "circle": "m-3.2 0a3.2 3.2 0 1 0 6.4 0a3.2 3.2 0 1 0-6.4 0",
    "square": "m-3-3h6v6h-6z",
    "frame": "m-5-5h10v10h-10z",
    "up": "m0-3.8l3.7 6.6h-7.4z",
    "down": "m0 3.8l3.7-6.6h-7.4z",
    "diamond": "m0-4.2l4.2 4.2l-4.2 4.2l-4.2-4.2z",
    "cross": "m-2.4-2.4l4.8 4.8m0-4.8l-4.8 4.8",
    "dash": "m-5 0h10",
    "line": "m-7 0h14",
}


def text_width(text: str) -> float:
    """In a typeface that is as wide as any that a browser is likely to choose."""

    def ems(character: str) -> float:
        if character in "ijlI.,:;'|! ":
            return 0.33
        if character in "frt()[]-/":
            return 0.42
        if character in "mwMW@%…=^+<>&#~" or ord(character) >= 0x2200:
            return 1.0
        return 0.76 if character.isupper() else 0.64

    return FONT * sum(map(ems, text))


def shortened(label: str) -> str:
    cuts = (f"{label[:half]}…{label[-half:]}" for half in range(20, 0, -1))
    return next(text for text in (label, *cuts) if text_width(text[:100]) <= MAX_LABEL_POINTS)


def _pair(point: Point) -> str:
    return f"{point[0]:.1f} {point[1]:.1f}"


class Plot:
    """`style` is always a list of classes of charts.css. Later marks lie on top."""

    def __init__(
        self, x: Axis, y: Axis, *, width: float = WIDTH, height: float = HEIGHT, left: float = 58
    ) -> None:
        self.x, self.y = x, y
        self.width, self.height = width, height
        self.left, self.right, self.top, self.bottom = left, width - RIGHT, 6.0, height - BOTTOM
        #: The marker and the style of each label of the legend.
        self.legend: dict[str, tuple[str, str]] = {}
        self._marks: list[str] = []

    def place(self, point: Point) -> Point:
        """From the axes' values to points of the picture."""
        x = self.left + self.x.share(point[0]) * (self.right - self.left)
        return x, self.bottom - self.y.share(point[1]) * (self.bottom - self.top)

    def path(self, outline: str, style: str, tip: str = "") -> None:
        ending = f"><title>{escape(tip)}</title></path>" if tip else "/>"
        self._marks.append(f'<path class="{style}" d="{outline}"{ending}')

    def marker(self, place: Point, marker: str, style: str, tip: str = "") -> None:
        self.path(f"M{_pair(place)}{MARKERS[marker]}", style, tip)

    def box(self, corner: Point, opposite: Point, style: str, tip: str = "") -> None:
        self.path(
            f"M{_pair(corner)}H{opposite[0]:.1f}V{opposite[1]:.1f}H{corner[0]:.1f}z", style, tip
        )

    def text(self, place: Point, text: str, style: str = "") -> None:
        self._marks.append(_text(place, text, style))

    def scatter(
        self,
        points: Sequence[Point],
        marker: str,
        style: str,
        label: str = "",
        tips: Sequence[str] = (),
    ) -> None:
        """`tips` are what each point says under the pointer."""
        places = [self.place(point) for point in points]
        for place, tip in zip(places, tips, strict=False):
            self.marker(place, marker, style, tip)
        if places and not tips:
            self.path("".join(f"M{_pair(place)}{MARKERS[marker]}" for place in places), style)
        if places and label:
            self.legend[label] = marker, style

    def line(self, points: Iterable[Point], style: str, label: str = "", tip: str = "") -> None:
        self.path(self._outline(points), f"line {style}", tip)
        if label:
            self.legend[label] = "line", f"line {style}"

    def area(self, points: Iterable[Point], style: str) -> None:
        self.path(self._outline(points) + "z", style)

    def _outline(self, points: Iterable[Point]) -> str:
        return "M" + "L".join(_pair(self.place(point)) for point in points)

    def _frame(self) -> list[str]:
        left, right, top, bottom = self.left, self.right, self.top, self.bottom
        across = {self.place((x, self.y.low))[0]: text for x, text in self.x.ticks.items()}
        up = {self.place((self.x.low, y))[1]: text for y, text in self.y.ticks.items()}
        rules = [f"M{x:.1f} {top:g}V{bottom:g}" for x in across]
        rules += [f"M{left:g} {y:.1f}H{right:g}" for y in up]
        middle = (top + bottom) / 2
        return [
            f'<path class="line rule" d="{"".join(rules)}"/>',
            f'<path class="line muted" d="M{left:g} {top:g}V{bottom:g}H{right:g}"/>',
            *(self._centred(x, bottom + 12, text, "muted") for x, text in across.items()),
            *(_text((left - 5, y), text, "end muted") for y, text in up.items()),
            self._centred((left + right) / 2, bottom + 30, self.x.title, ""),
            f'<g transform="rotate(-90)">{_text((-middle, 8), self.y.title, "middle")}</g>',
        ]

    def _centred(self, x: float, y: float, text: str, style: str) -> str:
        return _text((min(x, self.width - text_width(text) / 2), y), text, f"middle {style}")

    def _legend(self) -> tuple[list[str], float]:
        """It stands above the plot, where it hides no point. Also gives its height."""
        spans = [24 + text_width(label) for label in self.legend]
        start = self.left if self.left + sum(spans) <= self.width else 2.0
        x, row, places = start, 0, []
        for span in spans:
            if x > start and x + span > self.width:
                x, row = start, row + 1
            places.append((x, row))
            x += span
        marks = []
        for (x, own), (label, (marker, style)) in zip(places, self.legend.items(), strict=True):
            y = (own - row - 0.6) * LINE
            marks.append(f'<path class="{style}" d="M{_pair((x + 7, y))}{MARKERS[marker]}"/>')
            marks.append(_text((x + 17, y), label, ""))
        return marks, (row + 1.2) * LINE if marks else 0

    def svg(self, name: str) -> Markup:
        legend, room = self._legend()
        box = f"0 {-math.ceil(room)} {self.width:g} {math.ceil(self.height + room)}"
        body = "".join([*self._frame(), *self._marks, *legend])
        return Markup(
            f'<svg viewBox="{box}" role="img" aria-labelledby="{escape(name)}-caption">{body}</svg>'
        )


def _text(place: Point, text: str, style: str) -> str:
    """`place` is at the middle of the letters' height."""
    x, y = place[0], place[1] + 0.35 * FONT
    return f'<text class="{style}" x="{x:.1f}" y="{y:.1f}">{escape(text)}</text>' if text else ""


def named_rows(x: Axis, labels: Sequence[str], tail: float = 0) -> Plot:
    """A plot whose y counts rows from the top, each with its name. `tail` is room on the right."""
    names = [shortened(label) for label in labels]
    y, left = Axis("", len(names) - 0.4, -0.6), 8 + max(map(text_width, names))
    plot = Plot(x, y, height=BOTTOM + 10 + LINE * len(names), left=round(left))
    plot.right -= tail
    for row, name in enumerate(names):
        plot.text((plot.left - 5, plot.place((x.low, row))[1]), name, "end")
    return plot
