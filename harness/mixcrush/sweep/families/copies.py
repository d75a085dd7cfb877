"""Stretches that come again, values that recur, and stretches that are stuck, in every word."""

import copy
import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from mixcrush.generators.blocks import Block, output_type
from mixcrush.laws.tails import binomial_tails
from mixcrush.sweep.counting.repeat_search import (
    MAX_SAMPLES,
    WINDOW_BITS,
    EqualRuns,
    Indices,
    KeptStart,
    Match,
    Run,
    SampledWindows,
)
from mixcrush.sweep.counting.symbols import Splitter, Symbols
from mixcrush.sweep.evidence import Evidence, Found
from mixcrush.sweep.family import Family, Parts
from mixcrush.sweep.levels import Level
from mixcrush.sweep.measure import Measure, Part, Statistic
from mixcrush.sweep.p_values import NAMED_BELOW, NOTHING_FOUND
from mixcrush.sweep.places import MAX_LISTED, Stored
from mixcrush.sweep.seen_repeats import Constant, Copy, Recurring

#: A repeat of up to so many bits is taken for a value, and looked for elsewhere too.
MAX_VALUE_BITS = 512
#: Two sampled windows agree by chance in at most this many bits of their digests.
SAMPLED_BITS = 96
RETESTED_WORDS = 1 << 22


class _Value(NamedTuple):
    """A value that recurs: its symbols, and the multiples of which it begins at."""

    p_value: float
    symbols: Symbols
    step: int = 1


def _chance(log2_tries: float, bits: float) -> float:
    return min(math.exp2(min(log2_tries - bits, 0)), NOTHING_FOUND)


class Copies(Measure):
    """Its p-values are upper bounds: the places that were tried, times the chance at one."""

    @classmethod
    def words_to_retest(cls, part: Part, hint: Sequence[Any]) -> int:
        return min(part.words, RETESTED_WORDS)

    def start(self) -> None:
        self._splitter = splitter = Splitter(self.setting)
        subject = self.setting.subject
        outputs, is_data = subject and subject.outputs, not subject or bool(subject.reading)
        length = outputs * self.setting.output_width // splitter.bits if outputs else None
        self._kept, self._runs = KeptStart(splitter, length), EqualRuns(self.width)
        self._sampled = SampledWindows(splitter, output_type(self.width).itemsize, is_data)
        self._words = self._words_before = 0
        self._special_before = dict(self._runs.counts)

    def add(self, values: Block) -> None:
        if self._words == self._words_before:
            self._sampled.expect(self.part.words)
        self._kept.add(values)
        self._runs.add(values, self._sampled.add(values, self._runs.ones))
        self._words += len(values)

    def finish(self) -> list[Evidence]:
        per_word, bits = self._splitter.per_word, self._splitter.bits
        since, symbols = self._words_before * per_word, self._words * per_word
        groups, self._repeated = self._kept.new_repeats()
        self._level, self._is_all = symbols - since, False
        matches = list(self._kept.matches(groups, since))
        self._has_others = sum(each.length * bits >= 2 * WINDOW_BITS for each in matches) > 1
        pairs = 2 * math.log2(symbols)
        chances = [(_chance(pairs, each.length * bits), each) for each in matches]
        if symbols > self._kept.searched and (sampled := self._sampled.new_match()):
            chances.append((_chance(2 * math.log2(MAX_SAMPLES), SAMPLED_BITS), sampled))
        self._match = max((each for _, each in chances), key=lambda m: m.length, default=None)
        self._run, self._runs.rarest = self._runs.rarest, None
        by_run = _chance(math.log2(self._words), self._runs.surprise(self._run))
        self._run = self._run if by_run < NAMED_BELOW else None
        self._values = [*self._windows(groups), *self._whole_words(since), *self._special_words()]
        self._words_before, self._special_before = self._words, dict(self._runs.counts)
        longest = min(3 * min([by_run, *(chance for chance, _ in chances)]), NOTHING_FOUND)
        frequent = min(4 * min((each.p_value for each in self._values), default=1), NOTHING_FOUND)
        return self._evidence(longest, frequent)

    def _windows(self, groups: list[Indices]) -> Iterator[_Value]:
        span = self._kept.span
        apart = (ends[np.diff(ends, prepend=-span) >= span] for ends in groups)
        if len(ends := max(apart, key=len, default=np.empty(0, np.int64))) > 2:
            orders = math.log2(math.factorial(min(len(ends), 20)))
            tries = len(ends) * math.log2(self._kept.searched) - orders
            window = self._kept.symbols[ends[0] + 1 - span : ends[0] + 1]
            # A window may hold only the low bits of its first symbol.
            whole = window[len(window) - WINDOW_BITS // self._splitter.bits :]
            yield _Value(_chance(tries, WINDOW_BITS * (len(ends) - 1)), whole)

    def _chance_of(self, times: int, words: int, values: float) -> float:
        return min(values * binomial_tails(times, words, 2.0**-self.width).right, NOTHING_FOUND)

    def _whole_words(self, since: int) -> Iterator[_Value]:
        """Those that are shorter than a window."""
        per_word, symbols = self._splitter.per_word, self._kept.symbols[: self._kept.searched]
        count = len(symbols) // per_word
        is_plain = per_word == 1 or per_word * symbols.itemsize * 8 == self.width == 32
        if self.width == WINDOW_BITS or not is_plain or since >= count * per_word:
            return
        words = symbols[: count * per_word].view(output_type(self.width))
        ordered = np.sort(words)
        values, repeats = np.unique(ordered[1:][ordered[1:] == ordered[:-1]], return_counts=True)
        if len(values):
            chance = self._chance_of(int(repeats.max()) + 1, count, 2.0**self.width)
            yield _Value(chance, values[[repeats.argmax()]].view(symbols.dtype), per_word)

    def _symbols_of(self, word: int) -> Symbols:
        return self._splitter.symbols(np.array([word], output_type(self.width)))

    def _special_words(self) -> Iterator[_Value]:
        for word, times in self._runs.counts.items():
            if times > self._special_before[word]:
                chance = self._chance_of(times, self._words, 1)
                yield _Value(chance, self._symbols_of(word), self._splitter.per_word)

    def completed(self, evidence: list[Evidence], ahead: Iterator[Block | None]) -> list[Evidence]:
        kept, runs, words = self._kept.count, self._runs, self._words
        self._runs = copy.deepcopy(runs)
        self._runs.rarest = self._run
        for block in ahead:
            if block is None:
                self._is_all = True
            elif len(block):
                self._kept.add(block)
                self._runs.add(block)
                self._words += len(block)
                if self._run and self._runs.rarest and self._runs.rarest.start == self._run.start:
                    self._run = self._runs.rarest
                if self._kept.is_full and not (self._run and self._run.after is None):
                    break
        evidence = self._evidence(*(each.p_value for each in evidence))
        self._kept.count, self._runs, self._words = kept, runs, words
        return evidence

    def _evidence(self, longest: float, frequent: float) -> list[Evidence]:
        notable = (each for each in self._values if each.p_value < NAMED_BELOW)
        values = filter(None, (self._recurring(each.symbols, each.step) for each in notable))
        value = max(values, key=lambda each: len(each.value), default=None)
        repeat = self._repeat() if longest < NAMED_BELOW else None
        return [
            Evidence(longest, [repeat] if repeat else []),
            Evidence(frequent, [value] if value else []),
        ]

    @property
    def _has_all(self) -> bool:
        """Whether all of the data is kept."""
        return self._is_all and not self._kept.is_full

    def _place(self, symbol: int, bits_on: int = 0) -> Stored:
        first = self.setting.position * self._splitter.per_word
        return self._splitter.place(first + symbol, bits_on)

    def _recurring(self, pattern: Symbols, step: int = 1, least: int = 2) -> Recurring | None:
        per_word, starts = self._splitter.per_word, self._kept.occurrences(pattern, step)
        times, value, is_whole = len(starts), pattern, self._has_all
        special = next(
            (w for w in self._runs.runs if np.array_equal(self._symbols_of(w), pattern)), None
        )
        if special is not None and len(runs := self._runs.runs[special]) > times:
            # These are counted past what is kept.
            starts, times = np.array([run.start * per_word for run in runs]), len(runs)
            value, is_whole = np.tile(pattern, min(r.end - r.start for r in runs)), False
        elif times >= least:
            starts, length = self._kept.shared(starts, len(pattern))
            value = self._kept.symbols[starts[0] : starts[0] + length]
        if times < least or len(value) * self._splitter.bits > MAX_VALUE_BITS:
            return None
        return Recurring(
            unit=self._splitter.unit,
            share=min(times * len(value) / (self._words * per_word), 1),
            value=value.tolist(),
            times=times,
            places=[self._place(each) for each in starts[:MAX_LISTED].tolist()],
            is_whole=is_whole,
        )

    def _match_of(self, run: Run) -> Match:
        """With the symbols of the words on either side that are like its own."""
        own, per_word = self._symbols_of(run.word), self._splitter.per_word
        lead = trail = 0
        if run.before is not None:
            lead = int(np.argmin(self._symbols_of(run.before)[::-1] == own[::-1]))
        if run.after is not None:
            trail = int(np.argmin(self._symbols_of(run.after) == own))
        period = next(k for k in range(1, per_word + 1) if np.array_equal(np.roll(own, k), own))
        length = (run.end - run.start) * per_word + lead + trail - period
        is_whole = run.after is not None or self._is_all
        return Match(run.start * per_word - lead + period, period, length, is_whole)

    def _repeat(self) -> Found | None:
        match, bits, unit = self._match, self._splitter.bits, self._splitter.unit
        if match and match.start + match.length <= self._kept.count:
            match = self._kept.match_at(match.start, match.distance, self._has_all)
        stuck = self._run and self._match_of(self._run)
        if self._run and stuck and (not match or stuck.length + stuck.distance >= match.length):
            match, own = stuck, self._symbols_of(self._run.word)
            first = match.start - match.distance
            symbols = np.resize(np.roll(own, -first), min(match.length + match.distance, 1 << 9))
        elif match:
            first = match.start - match.distance
            symbols = self._kept.symbols[first : match.start + match.length][: 1 << 9]
        else:
            return None
        span, is_stuck = match.length + match.distance, match is stuck
        is_stuck |= match.distance * bits <= WINDOW_BITS and match.length >= 2 * match.distance
        is_stuck &= len(symbols) >= match.distance
        if (span if is_stuck else match.length) * bits <= MAX_VALUE_BITS and len(symbols):
            # Chance may have made the repeat longer than the value, at either end.
            own = symbols[: span if is_stuck else match.length]
            for pattern in (own[: self._kept.span], own[-self._kept.span :]):
                if recurring := self._recurring(pattern, least=2 if is_stuck else 3):
                    return recurring
        share = min(max(match.length / self._level, self._repeated * (not is_stuck)), 1)
        if not is_stuck:
            return self._copy(match, share)
        return Constant(
            unit=unit,
            share=share,
            first=self._place(first),
            last=self._place(first + span - 1),
            value=symbols[: match.distance].tolist(),
            is_whole=match.is_whole,
        )

    def _copy(self, match: Match, share: float) -> Copy:
        """In lines, if it is one of whole lines but for what chance adds at its ends."""
        first, unit, skipped = match.start - match.distance, self._splitter.unit, 0
        length, distance = match.length, match.distance
        original, again = (self._splitter.place(each) for each in (first, match.start))
        if original.unit == again.unit == "line" and original[2:] == again[2:]:
            skipped = -again.offset % again.bits
            lines, left = divmod(self._splitter.data_bits(length) - skipped, again.bits)
            if lines > 0 and skipped + left <= 32:
                unit, length = "line", lines
                distance = max(self._splitter.data_bits(distance) // again.bits, 1)
            else:
                skipped = 0
        return Copy(
            unit=unit,
            share=share,
            original=self._place(first, skipped),
            again=self._place(match.start, skipped),
            length=length,
            distance=distance,
            is_whole=match.is_whole,
            has_others=self._has_others,
        )


def parts(level: Level) -> Parts:
    statistics = (
        Statistic("the longest repeat", Copy, discrete=True),
        Statistic("the most frequent value", Recurring, discrete=True),
    )
    yield Part(Copies, statistics, level.words, level.whole)


FAMILY = Family(
    name="Copies",
    parts=parts,
    reads_every_word=True,
    excused_with=("Cycles", "Repeats"),
    description="Looks for every stretch of the stream among all that came before it. Detects "
    "a restored snapshot, forked workers, a value that recurs, and a device that drops out.",
)
