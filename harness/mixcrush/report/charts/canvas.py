"""What the charts share: a size that a phone can read, a look that survives print, and SVG."""

import io
import re
import warnings
from collections.abc import Callable, Iterable
from typing import Any

from markupsafe import Markup
from matplotlib import rc_context, rcParamsDefault
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, FuncFormatter, NullLocator

INK, MUTED, RULE, BAND = "#1c2330", "#586174", "#e3e6ec", "#e4ebf5"
BLUE, PALE, RED, AMBER = "#1f5fa8", "#8fb2dc", "#b3261e", "#9a6200"
#: In points. A phone shows a chart at about one pixel a point.
WIDTH, HEIGHT, BOTTOM = 360, 310, 42
SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
# From the defaults, so that a user's own matplotlibrc changes nothing.
STYLE: Any = {name: rcParamsDefault[name] for name in rcParamsDefault if name != "backend"} | {
    "svg.fonttype": "none",
    "svg.hashsalt": "mixcrush",
    "font.size": 11,
    "font.sans-serif": ["DejaVu Sans"],
    "text.parse_math": False,
    "text.color": INK,
    "axes.labelcolor": INK,
    "axes.edgecolor": MUTED,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": RULE,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "lines.linewidth": 1,
    "lines.markersize": 5,
    "legend.fontsize": 10.5,
    "legend.edgecolor": "none",
    "legend.framealpha": 0.85,
    "legend.handlelength": 1.3,
    "legend.handletextpad": 0.4,
    "legend.labelspacing": 0.3,
}


def new_axes(height: float = HEIGHT, left: float = 62, top: float = 8) -> Axes:
    """Margins are given, in points, since measuring the labels would double the time."""
    figure = Figure(figsize=(WIDTH / 72, height / 72))
    box = (left / WIDTH, BOTTOM / height, 1 - (left + 14) / WIDTH, 1 - (BOTTOM + top) / height)
    return figure.add_axes(box)


def power_text(exponent: int) -> str:
    return "10" + str(exponent).translate(SUPERSCRIPTS)


def set_ticks(axis: Axis, ticks: dict[float, str]) -> None:
    axis.set_major_locator(FixedLocator(list(ticks)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: ticks.get(value, "")))
    axis.set_minor_locator(NullLocator())


def logarithmic(axes: Axes, name: str, values: Iterable[float]) -> None:
    """Makes the x or the y axis span the whole decades that hold these positive values."""
    exponents = [int(f"{value:e}".partition("e")[2]) for value in values]
    low, high = min(exponents), max(exponents) + 1
    axes.set(**{f"{name}scale": "log", f"{name}lim": (10.0**low / 1.3, 10.0**high * 1.1)})
    decades = range(low, high + 1, 1 + (high - low) // 8)
    ticks = {10.0**k: f"{10**k:g}" if -2 <= k <= 3 else power_text(k) for k in decades}
    set_ticks(getattr(axes, f"{name}axis"), ticks)


def _inline(svg: str, name: str) -> Markup:
    """Ids become the page's, and the page's style sheet gives the size and the typeface."""
    svg = re.sub(r"<metadata>.*?</metadata>|<style.*?</style>", "", svg, flags=re.DOTALL)
    box = re.findall(r'viewBox="[^"]*"', svg)[0]
    body = svg[svg.index(">", svg.index("<svg")) + 1 :]

    def tidy(found: re.Match[str]) -> str:
        tag = re.sub(r'^<g id="[^"]*"', "<g", found[0])
        tag = re.sub(r'( id="|href="#|url\(#)', rf"\1{name}-", tag)
        tag = re.sub(r"font-family: [^;\"]*;? ?", "", tag)
        return re.sub(r"\s+", " ", re.sub(r"(\.\d\d)\d+", r"\1", tag))

    body = re.sub(r"<[^>]*>", tidy, re.sub(r">\s+<", "><", body))
    return Markup(f'<svg {box} role="img" aria-labelledby="{name}-caption">{body}')


def as_svg(chart: Callable[[Any], Axes], name: str, data: object) -> Markup:
    text = io.StringIO()
    with rc_context(STYLE), warnings.catch_warnings():
        # The browser sets the text, in a font that has the glyph.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = chart(data).figure
        FigureCanvasSVG(figure).print_svg(text)  # type: ignore[arg-type, no-untyped-call]
    return _inline(text.getvalue(), name)
