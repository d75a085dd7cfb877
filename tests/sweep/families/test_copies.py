import numpy as np
import pytest

from mixcrush.kernels.native import ffi, lib, pointer
from mixcrush.readers.places import Places
from mixcrush.sweep import kept_words
from mixcrush.sweep.counting import repeat_search
from mixcrush.sweep.evidence import Clue
from mixcrush.sweep.families.copies import Copies
from mixcrush.sweep.fields import Field, values_of
from mixcrush.sweep.levels import outputs_per_word, word_width
from mixcrush.sweep.measure import Part, Setting
from tests.sweep.support import each_width, random_words

BYTES = Places(32, "byte", byte_order="little")


def found(outputs, width, places=None, levels=3, block=5000):
    """The sentence of each level that has a plain failure."""
    words = values_of(outputs, Field(0, width, outputs_per_word(width)), width)
    setting = Setting(word_width(width), words[:8], 0, None, width, lambda: places or Places(width))
    measure, sentences = None, []
    for level in np.array_split(words, levels):
        part = Part(Copies, (), len(level), Field(0, setting.width))
        measure = measure or Copies(part, setting)
        measure.part = part
        for start in range(0, len(level), block):
            measure.feed(level[start : start + block].copy())
        failed = [each.found for each in measure.finish() if each.p_value < 1e-10]
        sentences += [items[0].sentence(Clue(items, None, True, None)) for items in failed[:1]]
    return sentences


@pytest.mark.parametrize("width", [1, 3, 8, 16, 17, 31, 32, 61, 64])
def test_any_repeat_of_128_bits_is_found_at_any_output(width):
    outputs, count = random_words(width, 96_000), -(-128 // width)
    assert found(outputs, width) == []
    outputs[95_001 : 95_001 + count] = outputs[7 : 7 + count]
    outputs[[95_000, 95_001 + count]] = outputs[[6, 7 + count]] ^ 1
    assert found(outputs, width) == [f"{count} outputs from 95,002 repeat those from 8"]


@pytest.mark.parametrize("order", ["little", "big"])
def test_data_is_searched_in_the_order_of_its_bytes(order):
    data = bytearray(np.random.default_rng(1).bytes(120_000))
    data[79_993:80_009] = data[10:26]  # the copy spans two levels, and 7 bytes are no sign of it
    words = np.frombuffer(data, f"{'<' if order == 'little' else '>'}u4").astype(np.uint32)
    places = Places(32, "byte", byte_order=order)
    assert found(words, 32, places) == ["16 bytes from 79,993 repeat those from 10"]


@pytest.fixture
def little_kept(monkeypatch):
    monkeypatch.setattr(repeat_search, "KEPT_BITS", 1 << 13)
    monkeypatch.setattr(repeat_search, "MAX_SAMPLES", 1 << 12)


@pytest.mark.parametrize("original", [100, 500_001])
def test_past_what_is_kept_a_long_copy_is_found_in_a_sample(little_kept, original):
    data = bytearray(np.random.default_rng(1).bytes(1_200_000))
    sure = 14 * len(data) // repeat_search.MAX_SAMPLES + 32
    data[1_100_002 : 1_100_002 + sure] = data[original : original + sure]
    (sentence,) = found(np.frombuffer(data, np.uint32), 32, BYTES, block=100_000)
    length, again, first = (int(w) for w in sentence.replace(",", "").split() if w.isdigit())
    assert sentence.startswith("at least") and again - first == 1_100_002 - original
    assert original <= first < first + length <= original + sure


@each_width
def test_past_what_is_kept_a_generators_copy_is_found(little_kept, width):
    outputs = random_words(width, 96_000)
    outputs[90_001:91_001] = outputs[40_000:41_000]
    (sentence,) = found(outputs, width)
    assert "outputs from 90," in sentence and "those from 40," in sentence


def test_past_what_is_kept_a_stuck_stretch_has_its_exact_ends(little_kept):
    data = bytearray(np.random.default_rng(1).bytes(120_000))
    data[99_997:100_203] = b"\xff" * 206  # across two blocks
    assert found(np.frombuffer(data, np.uint32), 32, BYTES) == [
        "bytes 99,997 to 100,202 are all 255 (0xff)"
    ]


def test_past_what_is_kept_failed_reads_are_counted(little_kept):
    outputs = random_words(32, 96_000)
    outputs[[70_000, 80_000, 90_000]] = 0
    assert found(outputs, 32) == [
        "the output 0 comes at least three times, at outputs 70,001; 80,001 and 90,001"
    ]


def test_a_single_word_that_recurs_is_named():
    outputs = random_words(32, 96_000)
    outputs[70_000:76_000:1000] = 0xDEADBEEF
    (sentence,) = found(outputs, 32)
    assert "(0xdeadbeef) comes at least six times, at outputs 70,001; 71,001" in sentence


@pytest.mark.parametrize("needed_from", [None, 0])
def test_kept_words_come_back_as_they_were(monkeypatch, needed_from):
    monkeypatch.setattr(kept_words, "KEPT_BYTES", 400)
    words, kept = random_words(32, 1000), kept_words.KeptWords(np.dtype(np.uint32))
    for start in range(0, 1000, 37):
        kept.add(words[start : start + 37], needed_from)
    assert (kept.start, kept.end) == (900 if needed_from is None else 0, 1000)
    kept.copy(kept.start + 5, again := np.empty(995 - kept.start, np.uint32))
    assert again.tolist() == words[kept.start + 5 :].tolist()


@pytest.mark.parametrize(("step", "word_bytes"), [(1, 4), (1, 8), (4, 4), (8, 8)])
def test_the_sample_has_every_window_whose_hash_is_low(step, word_bytes):
    data, limit, scanned = random_words(32, 4104).view(np.uint8), 1 << 26, 16384
    places = np.arange(0, scanned, step)
    firsts = data[places[:, None] + np.arange(4)].view("<u4").ravel()
    expected = places[firsts * np.uint32(0x2C9277B5) ^ np.uint32(1 << 31) < limit]

    def sampled():
        samples, without_runs = np.empty((999, 3), np.uint64), ffi.new("size_t *")
        sizes, runs = (len(data), step, limit), (word_bytes, 2**32 - 1, without_runs)
        count = lib.sweep_sample_windows(pointer(data), *sizes, pointer(samples), 999, *runs)
        return samples[:count, 2].tolist(), without_runs[0]

    assert sampled() == (expected.tolist(), scanned // word_bytes)
    words = data.view(f"<u{word_bytes}")
    for place in range(32, 64):  # every place of a group
        for odd in (0, 2 ** (8 * word_bytes) - 1, words[place + 1]):
            words[place], before = odd, words[place]
            assert sampled()[1] == 0
            words[place] = before
