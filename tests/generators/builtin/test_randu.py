import numpy as np
import pytest

from mixcrush.errors import BadInput
from mixcrush.generators.builtin.randu import Randu


def test_gives_the_powers_of_its_multiplier():
    source = Randu().seeded(1)
    outputs = np.concatenate([source.read(count) for count in (1, 0, 31, 32, 33, 500)])
    assert outputs.tolist() == [pow(65539, k + 1, 2**31) for k in range(len(outputs))]


def test_jumps_round_its_period():
    source = Randu().seeded(12345)
    source.discard(2**100 + 3)
    assert source.read(1)[0] == Randu().seeded(12345).read(4)[3]


def test_spawned_streams_have_the_full_period():
    sequences = np.random.SeedSequence(1).spawn(20)
    assert all(Randu().spawned(sequence).read(1)[0] % 2 for sequence in sequences)


def test_refuses_seed_0_and_moving_back():
    with pytest.raises(BadInput, match="from 1"):
        Randu().seeded(0)
    with pytest.raises(BadInput, match="back"):
        Randu().seeded(1).discard(-1)
