"""The views: ways to turn a generator's outputs into the 32-bit words that a test sees."""

from __future__ import annotations

from typing import TYPE_CHECKING

from mixcrush.arguments import Choice
from mixcrush.errors import BadInput

if TYPE_CHECKING:
    from mixcrush.generators.base import Generator


class View(Choice):
    """Which bits of an output become the 32-bit word that a test reads."""

    # In the order of `enum view` in views.h.
    HIGH = "high"
    LOW = "low"
    HIGH_REVERSED = "high-reversed"
    LOW_REVERSED = "low-reversed"
    INTERLEAVED = "interleaved"
    DOUBLE = "double"


VIEWS: tuple[str, ...] = tuple(View)
MIN_WIDTH: dict[str, int] = {View.INTERLEAVED: 64, View.DOUBLE: 53}


def check_view(generator: Generator, view: str) -> None:
    View.named(view, "view")
    if generator.width < MIN_WIDTH.get(view, 0):
        raise BadInput(
            f"the {view} view needs outputs of {MIN_WIDTH[view]} bits, and {generator.name} has "
            f"{generator.width}: the constant bits would fail a good generator"
        )


def words_per_output(view: str) -> int:
    return 2 if view == View.INTERLEAVED else 1
