"""Runs tests of the sweep on the next stretch of a stream, all in one pass."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from importlib import import_module
from typing import Any, NamedTuple

from mixcrush.batteries.battery import Test
from mixcrush.batteries.sweep.levels import BLOCK_WORDS
from mixcrush.batteries.sweep.parts import Part
from mixcrush.batteries.sweep.tests import PLACES, parts_of, stretch_of
from mixcrush.kernels.sweep.cycles import words_to_confirm
from mixcrush.kernels.sweep.measure import Evidence, Found
from mixcrush.kernels.sweep.one_pass import Feeding, feed_all
from mixcrush.kernels.sweep.reader import WordReader

GOLDEN = (math.sqrt(5) - 1) / 2


class Measured(NamedTuple):
    #: For each statistic: its evidence, and what a diagnosis needs to know of its kernel.
    evidence: list[tuple[Evidence, dict[str, Any]]]
    words: int
    seconds: float


def _first_block(test: Test, index: int, part: Part) -> int:
    """Parts are spread over a level, so that together they cover it, and keep the cores busy."""
    share = (16 * (test.number % PLACES) + index) * GOLDEN % 1
    return int(share * ((test.words - part.words) // BLOCK_WORDS + 1))


def _placed(part: Part, position: int, hint: Found) -> Part:
    """The search for cycles counts from the start of the stream, and retests one whole period."""
    if part.kernel != "cycles":
        return part
    words = words_to_confirm(hint[0][0], part.words) if hint else part.words
    return replace(part, words=words, parameters={"position": position})


def run_stretch(
    reader: WordReader, tests: Sequence[Test], hints: Mapping[int, list[Found]], threads: int
) -> list[Measured]:
    """`hints` has, for each retest, what each statistic found at first. Retests are not spread."""
    planned: list[list[tuple[Part, Feeding]]] = []
    for test in tests:
        planned.append([])
        statistic = 0
        for index, usual in enumerate(parts_of(test.family, stretch_of(test))):
            hint = hints[test.number][statistic] if hints else []
            part = _placed(usual, reader.position, hint)
            kind = import_module(f"{__package__}.{part.kernel}").MEASURE
            make = partial(kind, part, reader.width, reader.head, hint)
            first = 0 if hints else _first_block(test, index, part)
            planned[-1].append((part, Feeding(make, first, part.words)))
            statistic += len(part.statistics)
    spans = [max(part.words for part, _ in parts) for parts in planned]
    if not hints:
        spans = [test.words for test in tests]
    before = reader.seconds
    feed_all(reader, max(spans), [feeding for parts in planned for _, feeding in parts], threads)
    generating = (reader.seconds - before) / len(tests)
    return [
        Measured(
            [
                (evidence, {"kernel": part.kernel, "field": list(part.field)})
                for part, feeding in parts
                for evidence in feeding.evidence
            ],
            span,
            generating + sum(feeding.seconds for _, feeding in parts),
        )
        for parts, span in zip(planned, spans, strict=True)
    ]
