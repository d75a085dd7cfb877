"""Each kernel of the sweep beside a plain NumPy version of its definition in docs/sweep.md."""

from importlib import import_module
from itertools import product

import numpy as np
import pytest
from scipy import stats

from mixcrush.batteries.sweep.levels import BLOCK_WORDS
from mixcrush.batteries.sweep.parts import Field, Part
from mixcrush.kernels.sweep import cycles, points, two_far_lags
from mixcrush.kernels.sweep.fields import values_of

WIDTHS = [17, 31, 32, 61, 64]
each_width = pytest.mark.parametrize("width", WIDTHS)


def random_words(width, count, seed=1):
    words = np.random.PCG64(seed).random_raw(count) >> np.uint64(64 - width)
    return words.astype(np.uint32 if width <= 32 else np.uint64)


def measured(kernel, words, width, field=None, **parameters):
    part = Part(kernel, (), len(words), field or Field(0, width), parameters=parameters)
    measure = import_module(f"mixcrush.kernels.sweep.{kernel}").MEASURE(part, width, words[:8], [])
    for start in range(0, len(words), BLOCK_WORDS):
        for work in measure.feed(words[start : start + BLOCK_WORDS].copy()):
            work()
    return measure.finish()


def p_values(*arguments, **parameters):
    return [each.p_value for each in measured(*arguments, **parameters)]


def close(*values):
    return pytest.approx(list(values), rel=1e-5)


def bits_of(words, width):
    return (words[:, None].astype(np.uint64) >> np.arange(width, dtype=np.uint64) & 1).astype(int)


def plain_values(words, field):
    groups = words[: len(words) // field.group * field.group].reshape(-1, field.group)
    digits = groups.astype(np.uint64) >> np.uint64(field.lowest) & np.uint64(2**field.bits - 1)
    return (digits << np.arange(field.group, dtype=np.uint64) * np.uint64(field.bits)).sum(axis=1)


def least_of(p_value, tries):
    return min(1 - (1 - min(p_value, 1)) ** tries, 0.99)


def least_fair(counts, n):
    return least_of(
        2 * stats.binom.sf(max(counts.max(), n - counts.min()) - 1, n, 0.5), counts.size
    )


def poisson(count, mean):
    right, left = stats.poisson.sf(count - 1, mean), stats.poisson.cdf(count, mean)
    return min(right, 0.5) if right < left else 1 - min(left, 0.5)


@each_width
def test_fields(width):
    words = random_words(width, 1001)
    for bits, group in product((1, 2, 5, 8, 16, width), (1, 2, 3, 4, 5, 7, 8, 16, 32)):
        for lowest in {0, width - bits} if bits * group <= 64 else ():
            field = Field(lowest, bits, group)
            assert values_of(words, field, width).tolist() == plain_values(words, field).tolist()


@each_width
def test_bit_bias(width):
    words = random_words(width, 5002)
    assert p_values("bit_bias", words, width) == close(
        least_fair(bits_of(words, width).sum(0), 5002)
    )


@each_width
def test_bit_pairs(width):
    words, n = random_words(width, 20_008 + 63), 20_032
    signs = 1.0 - 2 * bits_of(words, width)
    # Not a matrix product, whose threads crawl when other tests hold the cores.
    products = [np.einsum("ni,nj->ij", signs[:n], signs[lag : n + lag]) for lag in range(9)]
    differences = [(n - product) / 2 for product in products]
    counts = np.concatenate([differences[0][np.triu_indices(width, 1)], np.ravel(differences[1:])])
    assert p_values("bit_pairs", words, width) == close(least_fair(counts, n))


def test_extremes():
    words = random_words(32, 1000)
    words = np.minimum(words, 2**32 - 1 - 2**26)
    (evidence,) = measured("extremes", words, 32)
    assert [evidence.p_value] == close(least_of((1 - 2.0**-6) ** 1000, 2))
    assert ["top", 26] in evidence.found


@each_width
def test_frequencies(width):
    words, field = random_words(width, 20_000), Field(width - 8, 8)
    counts = np.bincount(plain_values(words, field).astype(int))
    rarest = least_of(stats.binom.cdf(counts.min(), 20_000, 1 / 256), 256)
    assert p_values("frequencies", words, width, field) == close(stats.chisquare(counts)[1], rarest)


@pytest.fixture(params=[0, 2**40], ids=["through TestU01's kernels", "by sorting"])
def either_way(request, monkeypatch):
    monkeypatch.setattr(points, "MIN_KERNEL_POINTS", request.param)


@pytest.mark.parametrize(("width", "field"), [(31, Field(0, 31)), (64, Field(55, 9, 3))])
def test_repeated_points(width, field, either_way):
    n, cells = 150_000, 2**field.width
    words = random_words(width, n * field.group)
    count = n - len(np.unique(plain_values(words, field)))
    mean = n + cells * np.expm1(n * np.log1p(-1 / cells))
    assert p_values("repeated_points", words, width, field, points=n) == close(poisson(count, mean))


def equal_spacings(days, year):
    days = sorted(map(int, days))
    spacings = [b - a for a, b in zip(days, [*days[1:], days[0] + year], strict=True)]
    return len(days) - len(set(spacings))


@pytest.mark.parametrize(("width", "field"), [(32, Field(0, 18, 2)), (61, Field(49, 12, 3))])
def test_spacings(width, field, either_way):
    n = 16_000
    words = random_words(width, 2 * n * field.group)
    count = sum(equal_spacings(each, 2**36) for each in plain_values(words, field).reshape(2, n))
    expected = poisson(count, 2 * n**3 / 2**38)
    assert p_values("spacings", words, width, field, points=n) == close(expected)


def test_sparse_spacings():
    words, field = random_words(32, 32 << 15), Field(0, 4, 8)
    count = equal_spacings(plain_values(words[::32], field), 2**32)
    assert p_values("sparse_spacings", words, 32, field, stride=32) == close(poisson(count, 4))


def test_duplicates():
    words = random_words(40, 1 << 22)
    kept = words[words * np.uint64(0xD1342543DE82EF95) >> np.uint64(62) == 0]
    n = len(kept)
    expected = poisson(n - len(np.unique(kept)), n * (n - 1) / 2 / 2**38)
    assert p_values("duplicates", words, 40) == pytest.approx([expected], rel=1e-3)


@pytest.mark.parametrize("width", [32, 64])
def test_value_gaps(width):
    words = random_words(width, 20_000)
    values, last, gaps = (words.view(np.uint16) % 256).tolist(), {}, []
    for time, value in enumerate(values):
        gaps += [min(time - last.get(value, -(10**6)), 2049)] * (time >= 2048)
        last[value] = time
    counts = np.bincount(gaps, minlength=2050)[1:]
    chances = np.append(stats.geom.pmf(np.arange(1, 2049), 1 / 256), stats.geom.sf(2048, 1 / 256))
    expected = chances * len(gaps)
    starts, gathered = [0], 0
    for end in range(4, 2053, 4):
        if (gathered := gathered + expected[end - 4 : end].sum()) >= 32:
            starts, gathered = [*starts, end], 0
    joined = (np.add.reduceat(each, starts[:-1]) for each in (counts, expected))
    gap = np.abs(np.sqrt(counts) - np.sqrt(expected))[:128].argmax()
    law = stats.binom(len(gaps), chances[gap])
    tail = min(law.cdf(counts[gap]), law.sf(counts[gap] - 1))
    found = p_values("value_gaps", words, width, bits=8)
    assert found == close(stats.chisquare(*joined, ddof=1)[1], least_of(2 * tail, 128))


def weight_trits(weights, bits):
    below = stats.binom.cdf(np.arange(bits // 2), bits, 0.5)
    top = int(np.abs(below - 1 / 3).argmin())
    chances = np.array([below[top], 1 - 2 * below[top], below[top]])
    return (weights > top).astype(int) + (weights >= bits - top), chances


@each_width
@pytest.mark.parametrize("kind", ["weight", "weight of 8", "byte weight", "remainder"])
def test_trit_tuples(width, kind):
    words, field, span = random_words(width, 16_000), None, 8 if kind == "weight of 8" else 1
    if kind == "remainder":
        trits = (words % 3).astype(int)
        chances = np.array([(2**width + 2 - rest) // 3 / 2**width for rest in range(3)])
    elif kind == "byte weight":
        field = Field(0, 16, 2)
        bytes_ = plain_values(words, field).astype("<u4").view(np.uint8)
        trits, chances = weight_trits(np.bitwise_count(bytes_), 8)
    else:
        weights = bits_of(words, width).reshape(-1, span * width).sum(axis=1)
        trits, chances = weight_trits(weights, span * width)
    # Orthonormal polynomials of a trit, by Gram and Schmidt.
    basis = []
    for power in range(3):
        each = np.arange(-1.0, 2) ** power
        each -= sum((each * other) @ chances * other for other in basis)
        basis.append(each / np.sqrt(each**2 @ chances))
    tuples = np.lib.stride_tricks.sliding_window_view(trits, 3)
    by_order = {1: [], 2: [], 3: []}
    for index in product(range(3), range(3), (1, 2)):
        terms = np.prod([basis[k][tuples[:, place]] for place, k in enumerate(index)], axis=0)
        by_order[np.count_nonzero(index)].append(terms.sum() / np.sqrt(len(terms)))
    overall = stats.chi2.sf(sum(np.sum(np.square(z)) for z in by_order.values()), 18)
    peak = min(least_of(2 * stats.norm.sf(np.abs(z).max()), len(z)) for z in by_order.values())
    parameters = {"kind": kind.removesuffix(" of 8"), "length": 3, "span": span}
    found = p_values("trit_tuples", words, width, field, **parameters)
    assert found == close(overall, least_of(peak, 3))


@each_width
def test_distances(width):
    words = random_words(width, 30_001)
    counts = np.bincount(np.bitwise_count(words[2:] ^ words[:-2]), minlength=width + 1)
    expected = stats.binom.pmf(np.arange(width + 1), width, 0.5) * counts.sum()
    starts = [0]
    for end in range(1, width + 2):
        starts += [end] * int(expected[starts[-1] : end].sum() >= 32)
    joined = (np.add.reduceat(each, starts[:-1]) for each in (counts, expected))
    assert p_values("distances", words, width, lag=2) == close(stats.chisquare(*joined)[1])


def berlekamp_massey(bits):
    current, previous, length, gap, recent = 1, 1, 0, 1, 0
    for done, bit in enumerate(bits):
        recent = recent << 1 | bit
        if (current & recent).bit_count() % 2:
            before, current = current, current ^ previous << gap
            if 2 * length <= done:
                length, previous, gap = done + 1 - length, before, 0
        gap += 1
    return length


@each_width
def test_recurrences(width):
    words = random_words(width, 512)
    for n in range(100, 512):  # bit 3 gets a recurrence
        words[n] ^= (words[n] ^ words[n - 37] ^ words[n - 100]) & 8
    degrees = [berlekamp_massey(column.tolist()) for column in bits_of(words, width).T]
    (evidence,) = measured("recurrences", words, width, positions=list(range(width)))
    assert evidence.found == [[3, degrees[3]]] and degrees[3] <= 100
    strings = 1 + sum(2 ** (2 * length - 1) for length in range(1, min(degrees) + 1))
    assert [evidence.p_value] == close(width * strings / 2**512)


@pytest.mark.parametrize("copies", [0, 3, 6])
def test_ranks(copies):
    words = random_words(32, 128 * 4).reshape(128, 4)
    words[:copies] = words[64 : 64 + copies]
    pivots = {}
    for row in (int.from_bytes(each.tobytes()) for each in words):
        while row and row.bit_length() in pivots:
            row ^= pivots[row.bit_length()]
        pivots |= {row.bit_length(): row} if row else {}

    def chance(rank):
        factors = ((1 - 2.0 ** (i - 128)) ** 2 / (1 - 2.0 ** (i - rank)) for i in range(rank))
        return 2.0 ** -((128 - rank) ** 2) * np.prod(list(factors))

    expected = min(sum(map(chance, range(100, len(pivots) + 1))), 0.5)
    assert p_values("ranks", words.ravel(), 32, side=128) == close(expected)


def planted(relation, width, count, weyl=0):
    words = random_words(width, count).tolist()
    for n in range(relation[-1][0], count):
        words[n] = -sum(factor * words[n - lag] for lag, factor in relation[1:]) % 2**width
    with_weyl = [(word + weyl * n) % 2**width for n, word in enumerate(words)]
    return np.array(with_weyl, np.uint32 if width <= 32 else np.uint64)


@pytest.mark.parametrize("width", [24, 32, 61])
@pytest.mark.parametrize(
    ("kernel", "relation"),
    [
        ("far_lag", [[0, 1], [1, 2], [2, -1], [3001, 1]]),
        ("two_far_lags", [[0, 1], [861, -1], [1279, 1]]),
        ("two_far_lags", [[0, 1], [5, 1], [17, 1]]),
        ("near_lags", [[0, 1], [4, -17], [9, 23], [15, 5]]),
    ],
)
def test_a_search_finds_a_planted_relation(kernel, relation, width):
    sizes = {"stride": 112, "longest": 100} if kernel == "near_lags" else {}
    (evidence,) = measured(kernel, planted(relation, width, 64 * 112), width, **sizes)
    assert evidence.found == [[relation, True]] and evidence.p_value < 1e-20


def test_a_relation_is_found_beneath_a_weyl_sequence():
    words = planted([[0, 1], [24, -1], [55, -1]], 32, 2000, weyl=0x9E3779B9)
    (evidence,) = measured("two_far_lags", words, 32)
    assert [lag for lag, _ in evidence.found[0][0]] == [0, 1, 2, 24, 25, 26, 55, 56, 57]


@pytest.mark.parametrize("kernel", ["far_lag", "two_far_lags"])
def test_a_relations_p_value_comes_from_the_last_words_alone(kernel):
    words = random_words(24, 20_000)
    (evidence,) = measured(kernel, words, 24)
    relation, places = evidence.found[0][0], np.arange(20_000 - 256, 20_000)
    sums = sum(factor * (words[places - lag] / 2**24) for lag, factor in relation)
    z = np.cos(2 * np.pi * sums).sum() / np.sqrt(128)
    assert [evidence.p_value] == pytest.approx([min(stats.norm.sf(z), 0.99)], rel=1e-3)
    words[-256:] = random_words(24, 256, seed=2)
    assert measured(kernel, words, 24)[0].found[0][0] == relation


@each_width
def test_correlations(width):
    n = 1024
    words, expected = random_words(width, n), []
    for x in (words / 2**width - 0.5, bits_of(words, width).sum(axis=1) - width / 2):
        z = max(abs(x @ np.roll(x, lag)) for lag in range(1, n // 2)) / (x @ x) * np.sqrt(n)
        waves = np.exp(2j * np.pi * np.outer(np.arange(1, n // 2), np.arange(n)) / n)
        share = 2 * (np.abs(waves @ x) ** 2).max() / (n * x @ x)
        expected += [least_of(2 * stats.norm.sf(z), 511), least_of((1 - share) ** 511, 511)]
    assert p_values("correlations", words, width) == close(*expected)


@pytest.mark.parametrize("width", [31, 64])
@pytest.mark.parametrize("period", [1, 5, 1000, BLOCK_WORDS - 3, BLOCK_WORDS + 8])
def test_cycles(width, period):
    words = np.resize(random_words(width, period), BLOCK_WORDS + 16)
    assert measured("cycles", words, width, position=0)[0].found == [[period]]
    words[period + 7] ^= 1  # seven words of the eight are no return
    assert measured("cycles", words[: period + 8], width, position=0)[0].p_value == 0.5


def test_a_stuck_generator_gives_few_enough_pairs_of_lags(monkeypatch):
    candidates, best_of = [], two_far_lags.best_of

    def counted(u, places, *others):
        candidates.append(len(places))
        return best_of(u, places, *others)

    monkeypatch.setattr(two_far_lags, "best_of", counted)
    assert p_values("two_far_lags", np.zeros(1 << 16, np.uint32), 32)[0] < 1e-100
    assert candidates[0] <= 6 * two_far_lags.MAX_PAIRS


@pytest.mark.parametrize("period", [5, BLOCK_WORDS - 3, BLOCK_WORDS + 3])
def test_a_period_is_confirmed_only_if_every_compared_word_comes_again(period):
    words = np.resize(random_words(32, period), cycles.words_to_confirm(period, 4000))

    def found():
        part = Part("cycles", (), len(words), Field(0, 32), parameters={"position": 0})
        measure = cycles.Cycles(part, 32, words[:8], [[period]])
        for start in range(0, len(words), BLOCK_WORDS):
            measure.feed(words[start : start + BLOCK_WORDS])
        return measure.finish()[0].found

    assert found() == [[period]]
    words[-1] ^= 1
    assert found() == []
