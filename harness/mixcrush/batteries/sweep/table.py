"""The tests of the sweep, and the share of a level that each reads.

The shares were chosen by detections for each CPU second. A change to anything here, or to what a
kernel computes, changes what a stored result means, and so needs a new VERSION.
"""

from collections.abc import Callable, Iterator

from mixcrush.batteries.sweep.levels import Level
from mixcrush.batteries.sweep.parts import Field, Part

VERSION = 1
#: These keep a part's memory, or its time where that grows faster than its words, within bounds.
MAX_POINTS, MAX_WINDOW, MAX_SEQUENCE, MAX_MATRIX_SIDE = 1 << 23, 1 << 21, 1 << 21, 1 << 14
MAX_CELL_BITS, MAX_TABLE_BITS = 42, 22
#: The greatest of many counts has a nearly continuous law once each is of so many words.
FINE_COUNT = 1 << 17
Parts = Iterator[Part]


def _whole(level: Level) -> Field:
    return Field(0, level.width)


def _top(level: Level, bits: int, group: int = 1) -> Field:
    return Field(level.width - bits, bits, group)


def _most_bits(level: Level) -> Field:
    """As much of a word as makes whole 32-bit values."""
    if level.width >= 32:
        return Field(0, 64 if level.width == 64 else 32)
    return Field(0, 16, 2)


def _log2(count: int) -> int:
    return count.bit_length() - 1


def cycles(level: Level) -> Parts:
    yield Part("cycles", ("return to an earlier place",), level.words, _whole(level), True)


def bit_bias(level: Level) -> Parts:
    words = level.share(4)
    yield Part("bit_bias", ("the most biased bit",), words, _whole(level), words < FINE_COUNT)


def bit_pairs(level: Level) -> Parts:
    words = level.share(9 + (level.width > 32) * 2)
    yield Part("bit_pairs", ("the most dependent pair",), words, _whole(level), words < FINE_COUNT)


def ranges(level: Level) -> Parts:
    yield Part("extremes", ("least and greatest value",), level.share(3), _whole(level), True)
    few, many = level.share(5), level.share(4)
    bits = min(16, _log2(few) - 6)
    fields = {_top(level, bits): few, Field(0, bits): few}
    # A generator that has been through much of its period gives many values too evenly.
    if (most := min(MAX_TABLE_BITS, level.width, _log2(many) - 5)) > 16:
        fields[_top(level, most)] = many
    for field, words in fields.items():
        names = (f"frequencies of {field}", f"rarest value of {field}")
        yield Part("frequencies", names, words, field, True)


def _collisions(field: Field, words: int) -> Part:
    cells = 1 << field.width
    # Up to a load of 1/64, the count's variance is within 3% of its mean.
    points = min(field.values_in(words), cells // 64, 32 << field.width // 2, 2 * MAX_POINTS)
    words = min(words, points * field.group << max(field.width - 26, 5))
    return Part("repeated_points", (str(field),), words, field, True, {"points": points})


def repeats(level: Level) -> Parts:
    whole, words = _whole(level), level.share(8)
    fields = [whole] if level.width <= MAX_CELL_BITS else [_top(level, 32), Field(0, 32)]
    yield from (_collisions(field, words) for field in fields)
    field = whole if level.width > 32 else Field(0, level.width, 2)
    yield Part("duplicates", (f"a sample of {field}",), level.share(4), field, True)


def equal_value_gaps(level: Level) -> Parts:
    whole = _most_bits(level), 4 + (level.width == 64)
    for field, halvings in (whole, (Field(0, 8, 4), 5), (Field(0, 2, 16), 3)):
        words = level.share(halvings)
        bits = min(16, _log2(field.values_in(words) * field.width // 16) - 7)
        if bits >= 4:
            names = (f"all gaps, {field}", f"the most unusual gap, {field}")
            yield Part("value_gaps", names, words, field, True, {"bits": bits})


def _trits(name: str, words: int, field: Field, symbols: int, **parameters: object) -> Parts:
    # Each of the 3^length tuples is expected 32 times or more.
    length = max((each for each in range(1, 11) if 32 * 3**each <= symbols), default=0)
    if symbols >= 1024:
        names = (f"{name}, all patterns", f"{name}, the strongest pattern")
        yield Part("trit_tuples", names, words, field, False, parameters | {"length": length})


def hamming_weights(level: Level) -> Parts:
    whole, packed = _whole(level), _most_bits(level)
    for span, halvings in ((1, 3), (8, 3), (64, 3)):
        name, words = "words" if span == 1 else f"runs of {span} words", level.share(halvings)
        yield from _trits(name, words, whole, words // span, kind="weight", span=span)
    for field, halvings in ((packed, 5 + (level.width == 64)), (Field(0, 1, 32), 4)):
        words = level.share(halvings)
        symbols = field.values_in(words) * field.width // 8
        yield from _trits(f"bytes of {field}", words, field, symbols, kind="byte weight")


def hamming_distances(level: Level) -> Parts:
    for lag in (1, 2):
        name = f"between words {lag} apart"
        yield Part("distances", (name,), level.share(4), _whole(level), False, {"lag": lag})


def mod_3(level: Level) -> Parts:
    words = level.share(4)
    yield from _trits("words", words, _whole(level), words, kind="remainder")


def _ends(level: Level, bits: int, group: int) -> list[Field]:
    return list(dict.fromkeys([_top(level, bits, group), Field(0, bits, group)]))


def birthdays(level: Level) -> Parts:
    for group in (1, 2, 3, 4, 8):
        words = level.share(8, group)
        available = min(Field(0, 1, group).values_in(words), MAX_POINTS)
        bits = min(level.width, min(64, 3 * _log2(available) - 5) // group)
        if bits * group >= (48 if group == 1 else 32):
            # That many points give 16 equal spacings or fewer. With more replications than these,
            # the error of the Poisson law would show.
            points = min(available, int(2 ** ((bits * group + 6) / 3)))
            words = min(words, points * group * (points // 1280) ** 2)
            for field in _ends(level, bits, group):
                yield Part("spacings", (str(field),), words, field, True, {"points": points})
    # 4096 points, each of 4 bits of 8 words, from as far apart as the level allows.
    if (stride := 1 << _log2(level.words) >> 15) > 0:
        for field in (Field(0, 4, 8), _top(level, 4, 8)):
            name = f"{field}, {stride} apart"
            yield Part("sparse_spacings", (name,), stride << 15, field, True, {"stride": stride})


def collisions(level: Level) -> Parts:
    for group in (2, 3, 5, 8):
        words = level.share(8, group)
        available = Field(0, 1, group).values_in(words)
        bits = min(level.width, min(MAX_CELL_BITS, 2 * _log2(available) - 4) // group)
        if bits * group >= 16:
            yield from (_collisions(field, words) for field in _ends(level, bits, group))


def linear_complexity(level: Level) -> Parts:
    # The time goes with the square of the length.
    longest = min(max(1 << 16, 1 << (level.number + 3) // 2), MAX_SEQUENCE)
    ends = {"positions": [0, level.width - 1]}
    words = min(level.words, longest)
    yield Part("recurrences", ("lowest and highest bit",), words, _whole(level), True, ends)
    words = min(level.words, 1 << max(level.number // 2 - 1, 11), MAX_SEQUENCE // 4)
    each = {"positions": list(range(level.width))}
    yield Part("recurrences", ("every bit",), words, _whole(level), True, each)


def binary_rank(level: Level) -> Parts:
    for field in (_most_bits(level), Field(0, 8, 4), Field(0, 1, 32)):
        fitting = 1 << _log2(field.values_in(level.words) * field.width) // 2
        # The time goes with the cube of the side.
        side = min(fitting, max(512, 1 << (level.number + 3) // 3), MAX_MATRIX_SIDE)
        if side >= 64:
            words = side * side // field.bits
            yield Part("ranks", (str(field),), words, field, True, {"side": side})


def additive_relations(level: Level) -> Parts:
    whole = _whole(level)
    words = min(level.words, max(level.share(12), 1 << 17), MAX_WINDOW)
    yield Part("far_lag", ("three near words and a far one",), words, whole)
    yield Part("two_far_lags", ("a word and two far ones",), min(level.share(12), 1 << 18), whole)
    # A stride of 1680 keeps one phase of any generator that makes up to 8, or 16, words at a time.
    stride = 1680 if level.words >= 1 << 17 else 16
    sizes = {"stride": stride, "longest": int(level.words**0.5)}
    yield Part("near_lags", ("16 successive words",), 64 * stride, whole, False, sizes)


def autocorrelation(level: Level) -> Parts:
    words = min(1 << _log2(level.share(11)), MAX_WINDOW)
    names = tuple(
        f"{what}, the strongest {peak}"
        for what in ("values", "weights")
        for peak in ("lag", "frequency")
    )
    yield Part("correlations", names, words, _whole(level))


#: By family. A test's number is 100 times its level, plus its place here, from 1.
TESTS: dict[str, Callable[[Level], Parts]] = {
    "Cycles": cycles,
    "BitBias": bit_bias,
    "BitPairs": bit_pairs,
    "Ranges": ranges,
    "Repeats": repeats,
    "EqualValueGaps": equal_value_gaps,
    "HammingWeights": hamming_weights,
    "HammingDistances": hamming_distances,
    "Mod3": mod_3,
    "Birthdays": birthdays,
    "Collisions": collisions,
    "LinearComplexity": linear_complexity,
    "BinaryRank": binary_rank,
    "AdditiveRelations": additive_relations,
    "Autocorrelation": autocorrelation,
}
