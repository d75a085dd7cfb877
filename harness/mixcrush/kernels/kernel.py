"""What a family's kernel offers to the engine."""

from collections.abc import Callable
from dataclasses import dataclass


class GaveUp(Exception):
    """The words are so degenerate that the test has no p-value; the job's result is `error`."""


@dataclass(frozen=True)
class Kernel:
    """Each function takes the test's parameters as keywords, under TestU01's names."""

    #: Also takes the stream's handle, first. Returns the p-values that a battery reports, in
    #: TestU01's order, with -1 where TestU01 leaves one uncomputed.
    run: Callable[..., list[float]]
    #: True only where TestU01 accepts the parameters and `run` equals it on any words.
    supports: Callable[..., bool]
    #: The bytes that `run` needs at its peak, on any generator.
    memory: Callable[..., int] = lambda **parameters: 0
    #: The bytes that it touches on a good generator, where that is much less.
    usual_memory: Callable[..., int] | None = None
