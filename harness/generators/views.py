"""The views: ways to turn a generator's outputs into the 32-bit words that a test sees."""

from __future__ import annotations

from typing import TYPE_CHECKING

from harness.errors import BadInput, unknown

if TYPE_CHECKING:
    from harness.generators.base import Generator

# In the order of `enum view` in views.h.
VIEWS = ("high", "low", "high-reversed", "low-reversed", "interleaved", "double")
LEAST_WIDTH = {"interleaved": 64, "double": 53}


def check_view_name(view: str) -> None:
    if view not in VIEWS:
        raise unknown("view", view, VIEWS)


def check_view(generator: Generator, view: str) -> None:
    check_view_name(view)
    if generator.width < LEAST_WIDTH.get(view, 0):
        raise BadInput(
            f"the {view} view needs outputs of {LEAST_WIDTH[view]} bits, and {generator.name} has "
            f"{generator.width}: the constant bits would fail a good generator"
        )


def words_per_output(view: str) -> int:
    return 2 if view == "interleaved" else 1
