"""Names beside the points of a plot, where there is room for them."""

from collections.abc import Iterable

from mixcrush.report.charts.canvas import FONT, Plot, Point, text_width

#: Left, top, right and bottom.
Box = tuple[float, float, float, float]
MARKER_REACH, GAP = 4, 7


def _overlap(a: Box, b: Box) -> bool:
    return a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]


class Labels:
    """Places each name clear of the markers at `places`, and of the names before it."""

    def __init__(self, plot: Plot, places: Iterable[Point], top: float) -> None:
        self._plot, self._top = plot, top
        reach = MARKER_REACH
        self._taken: list[Box] = [(x - reach, y - reach, x + reach, y + reach) for x, y in places]

    def add(self, place: Point, text: str, style: str) -> bool:
        """Returns whether there was room."""
        plot, (x, y), width = self._plot, place, text_width(text)
        for left, middle, anchor, at in (
            (x + GAP, y, "", x + GAP),
            (x - GAP - width, y, "end", x - GAP),
            (x - width / 2, y - FONT, "middle", x),
            (x - width / 2, y + FONT, "middle", x),
            (x, y - FONT, "", x),
            (x - width, y + FONT, "end", x),
        ):
            box = left, middle - FONT / 2, left + width, middle + FONT / 2
            is_inside = plot.left < box[0] and box[2] < plot.width
            is_inside &= self._top < box[1] and box[3] < plot.bottom
            if is_inside and not any(_overlap(box, other) for other in self._taken):
                self._taken.append(box)
                plot.text((at, middle), text, f"{anchor} {style}")
                return True
        return False


def lanes(spans: Iterable[tuple[float, float]]) -> list[int]:
    """For each span from left to right, the first lane in which it meets no earlier one."""
    taken: list[tuple[int, float, float]] = []
    for left, right in spans:
        met = {lane for lane, start, end in taken if start < right and left < end}
        taken.append((min(set(range(len(met) + 1)) - met), left, right))
    return [lane for lane, _, _ in taken]
