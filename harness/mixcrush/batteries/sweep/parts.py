"""A part is one measurement within a test of the sweep, on some bits of some words."""

import dataclasses
from typing import Any, NamedTuple

from mixcrush.batteries.sweep.levels import BLOCK_WORDS


class Field(NamedTuple):
    """The same bits of each of `group` successive words, joined with the first word's lowest."""

    lowest: int
    bits: int
    group: int = 1

    @property
    def width(self) -> int:
        return self.bits * self.group

    def values_in(self, words: int) -> int:
        blocks, rest = divmod(words, BLOCK_WORDS)
        return blocks * (BLOCK_WORDS // self.group) + rest // self.group

    def __str__(self) -> str:
        highest = self.lowest + self.bits - 1
        bits = f"bit {highest}" if self.bits == 1 else f"bits {self.lowest}-{highest}"
        return bits if self.group == 1 else f"{bits} of {self.group} words"


@dataclasses.dataclass(frozen=True)
class Part:
    #: The module in kernels/sweep that measures it.
    kernel: str
    #: The names of its p-values.
    statistics: tuple[str, ...]
    #: How many words it spans.
    words: int
    field: Field
    #: Whether its last p-value takes only a few values, even for a perfect generator.
    discrete: bool = False
    parameters: dict[str, Any] = dataclasses.field(default_factory=dict)
