"""The report's charts, as inline SVG."""

from importlib import import_module

from markupsafe import Markup


def draw(kind: str, name: str, *data: object) -> Markup:
    """`kind` is "module.function" in this package, and `name` is the figure's id in the page.

    Modules are imported here, so that a page pays only for the charts that it has.
    """
    module, _, function = kind.partition(".")
    svg: Markup = getattr(import_module(f"{__name__}.{module}"), function)(*data).svg(name)
    return svg
