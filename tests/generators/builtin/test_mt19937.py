import numpy as np
import pytest

from mixcrush.errors import BadInput
from mixcrush.generators.builtin.mt19937 import MIN_JUMP, MT19937


def test_gives_the_value_that_the_cpp_standard_requires(path):
    assert MT19937().seeded(5489).read(10_000)[-1] == 4123659995


@pytest.mark.parametrize("seed", [0, 1, 2**32 - 1])
def test_equals_numpys_init_genrand_in_pieces_of_any_size(path, seed):
    source = MT19937().seeded(seed)
    outputs = np.concatenate([source.read(count) for count in (1, 0, 623, 624, 625, 5000, 7)])
    expected = np.random.RandomState(seed).randint(0, 2**32, len(outputs), np.uint32)
    assert np.array_equal(outputs, expected)


def test_spawned_streams_are_numpys():
    sequence = np.random.SeedSequence(1, spawn_key=(1, 2, 0, 0))
    outputs = MT19937().spawned(sequence).read(2000)
    assert np.array_equal(outputs, np.random.MT19937(sequence).random_raw(2000))


@pytest.mark.parametrize("before", [0, 1, 700])
def test_a_jump_equals_reading(before):
    jumper, reader = MT19937().seeded(7), MT19937().seeded(7)
    jumper.read(before)
    jumper.discard(MIN_JUMP + 11)
    reader.discard(MIN_JUMP - 1)
    reader.read(before + 12)
    assert np.array_equal(jumper.read(2000), reader.read(2000))


def test_refuses_a_seed_that_it_would_truncate():
    with pytest.raises(BadInput, match="4294967295"):
        MT19937().seeded(2**32)
