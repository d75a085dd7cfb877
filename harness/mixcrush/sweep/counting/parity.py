"""What the searches for biased parities share.

A search proposes a few bits from the first windows of words, and the p-value comes from later
windows alone: whatever was proposed, a perfect generator makes each new parity a fair toss.

An output may be a half or a quarter of a word, in either order, and nobody need have said so. So a
search cuts words into lanes of each such width, and a window holds 8 lanes.
"""

from collections.abc import Iterable
from functools import cache
from itertools import combinations, islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mixcrush.generators.blocks import Block
from mixcrush.kernels.native import lib, pointer
from mixcrush.laws.tails import chi_square_tails
from mixcrush.sweep.evidence import Clue
from mixcrush.sweep.fields import aligned
from mixcrush.sweep.p_values import least_of
from mixcrush.sweep.wording import bits_text, share_text

WINDOW_LANES = 8
#: So many of the most biased parities are compared again, on other windows.
FINALISTS = 24
#: Pairs of a word's place in a window and a mask of its bits, by increasing place.
Masks = list[list[int]]


class Search(NamedTuple):
    """It tries every parity of some bits of a lane, in each of some successive lanes."""

    bits: int
    lanes: int
    #: How many sets of bits it tries. Those with bit 0, where a sum has no carry, come first.
    sets: int


class Bias(NamedTuple):
    p_value: float
    #: The share of even sums. None if they lean one way in some stretches, and then the other.
    even: float | None


def lane_widths(width: int) -> list[int]:
    """Whole words, their halves, and bytes."""
    narrower = {32: [16, 8], 64: [32]}
    return [width, *narrower.get(width, [])]


def window_words(width: int, lane: int) -> int:
    return WINDOW_LANES * lane // width


def masks_of(terms: Iterable[tuple[int, int]]) -> Masks:
    """From pairs of a place and a bit. A pair that comes twice cancels."""
    masks: dict[int, int] = {}
    for place, bit in terms:
        masks[place] = masks.get(place, 0) ^ 1 << bit
    return sorted([place, mask] for place, mask in masks.items() if mask)


def odd_sums(windows: Block, masks: Masks) -> NDArray[np.uint8]:
    chosen = np.zeros(len(windows), windows.dtype)
    for place, mask in masks:
        chosen ^= windows[:, place] & mask
    return np.bitwise_count(chosen) & np.uint8(1)


def bias_of(odd: NDArray[np.uint8], stretches: int) -> Bias:
    """The squared deviations of the stretches add up to a chi-square."""
    tosses = len(odd) // stretches
    excesses = tosses - 2.0 * odd[: tosses * stretches].reshape(stretches, -1).sum(1, np.int64)
    statistic = float(excesses @ excesses) / tosses
    is_steady = 2 * excesses.sum() ** 2 > statistic * tosses * stretches
    even = 0.5 + float(excesses.mean()) / tosses / 2
    p_value = least_of(chi_square_tails(statistic, stretches).right)
    return Bias(p_value, even if is_steady else None)


@cache
def _sets(lane: int, bits: int, count: int) -> NDArray[np.int64]:
    return np.array(list(islice(combinations(range(lane), bits), count)), np.int64)


@cache
def _light_masks(bits: int, least_weight: int) -> NDArray[np.int64]:
    return np.flatnonzero(np.bitwise_count(np.arange(1 << bits)) < least_weight)


def _columns(windows: Block, width: int, lane: int) -> NDArray[np.uint8]:
    lanes = np.empty((WINDOW_LANES, len(windows)), np.uint64)
    for index, row in enumerate(lanes):
        place, shift = divmod(index * lane, width)
        row[:] = windows[:, place] >> shift
    columns = np.empty((lane, len(windows)), np.uint8)
    lib.sweep_bit_columns(pointer(lanes), len(windows), lane, pointer(columns))
    return columns


def finalists(
    windows: Block, width: int, lane: int, search: Search, least_weight: int = 1
) -> list[Masks]:
    """The most biased parity of each of the sets whose best is most biased."""
    columns, sets = _columns(windows, width, lane), _sets(lane, search.bits, search.sets)
    table = aligned(1 << search.bits * search.lanes, np.uint16)
    ignored = _light_masks(search.bits * search.lanes, least_weight)
    best, excesses = np.empty((2, len(sets)), np.int64)
    lib.sweep_most_biased(
        *(pointer(columns), len(windows), pointer(sets), *sets.shape, search.lanes),
        *(pointer(ignored), len(ignored), pointer(table), pointer(best), pointer(excesses)),
    )
    return [
        masks_of(
            divmod(lag * lane + bit, width)
            for column, bit in enumerate(sets[index].tolist())
            for lag in range(search.lanes)
            if best[index] >> column * search.lanes + lag & 1
        )
        for index in np.argsort(-excesses, kind="stable")[:FINALISTS]
    ]


def most_biased(windows: Block, candidates: Iterable[Masks]) -> Masks:
    """Of equals, the one with the fewest bits. It is empty if they all are."""

    def merit(masks: Masks) -> tuple[int, int]:
        excess = len(windows) - 2 * int(np.count_nonzero(odd_sums(windows, masks)))
        return abs(excess), -sum(mask.bit_count() for _, mask in masks)

    return max(filter(None, candidates), key=merit, default=[])


def bits_by_output(masks: Masks, clue: Clue[Any]) -> dict[int, set[int]]:
    """The user's bits, by the place of their output in the window."""
    outputs: dict[int, set[int]] = {}
    for place, mask in masks:
        for bit in (bit for bit in range(clue.word_width) if mask >> bit & 1):
            outputs.setdefault(place * clue.per_word + bit // clue.width, set()).add(clue.bit(bit))
    return outputs


def outputs_text(outputs: dict[int, set[int]], origin: int) -> str:
    """Such as "bit 0 of x[n] and bits 3-4 of x[n+2]"."""
    *others, last = (
        f"{bits_text(bits)} of x[n{f'{place - origin:+}'.replace('-', '−') * (place != origin)}]"
        for place, bits in sorted(outputs.items())
    )
    return f"{', '.join(others)} and {last}" if others else last


def leaning_text(share: float | None, usual: str, opposite: str) -> str:
    if share is None:
        return f"too often {usual} in some stretches, and {opposite} in others"
    word, share = (usual, share) if share > 0.5 else (opposite, 1 - share)
    return f"always {word}" if share == 1 else f"{word} in {share_text(share)} of cases"


def places_text(clue: Clue[Any], origin: int) -> str:
    """Narrow outputs were tested only at one place in each word."""
    phase = f", for each n that is {origin % clue.per_word} mod {clue.per_word}"
    return ", where x is the output" + phase * (clue.per_word > 1)
