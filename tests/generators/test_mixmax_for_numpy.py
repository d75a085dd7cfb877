import copy
import gc
import json
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.random import Generator, RandomState, SeedSequence

import mixcrush
from mixcrush import MIXMAX, BadInput
from mixcrush.generators.specs import parse_generators


def raw(count, spec="mixmax17", seed=1):
    return MIXMAX(spec, seed).random_raw(count)


@pytest.mark.parametrize("spec", ["mixmax17", "mixmax240", "mixmax:N=10,s=-1,m=5,b=3,skip=1"])
def test_raw_outputs_are_the_cores(spec):
    (generator,) = parse_generators(spec)
    assert np.array_equal(raw(20_000, spec), generator.spawned(SeedSequence(1)).read(20_000))


def test_a_stream_id_gives_roots_outputs():
    assert MIXMAX.from_stream_id("mixmax17", 1).random_raw() == 761012854444896900


def test_draws_take_the_top_bits_of_outputs():
    outputs = raw(1000)
    halves = outputs >> 29
    assert np.array_equal(Generator(MIXMAX(seed=1)).random(1000), (outputs >> 8) * 2.0**-53)
    assert np.array_equal(Generator(MIXMAX(seed=1)).integers(2**32, size=1000, dtype="u4"), halves)
    wide = Generator(MIXMAX(seed=1)).integers(2**64, size=500, dtype="u8")
    assert np.array_equal(wide, halves[::2] << 32 | halves[1::2])


def test_seeds():
    assert np.array_equal(raw(5, seed=SeedSequence(1)), raw(5))
    assert len({raw(1, seed=seed)[0] for seed in (0, 1, [1, 2], 2**200, None, None)}) == 6


def test_spawn_keeps_the_spec_and_follows_the_seed_sequence():
    children = Generator(MIXMAX("mixmax8", 1)).spawn(2)
    for child, sequence in zip(children, SeedSequence(1).spawn(2), strict=True):
        assert np.array_equal(child.bit_generator.random_raw(9), raw(9, "mixmax8", sequence))


def test_advance_and_jumped():
    bits = MIXMAX(seed=1)
    bits.random_raw(3)
    assert bits.advance(np.int64(100_000)).random_raw() == raw(100_004)[-1]
    expected = MIXMAX(seed=1).advance(100_004 + 2 * 2**100).random_raw()
    assert bits.jumped(2).random_raw() == bits.jumped().jumped().random_raw() == expected
    assert bits.random_raw() == raw(100_005)[-1]
    with pytest.raises(BadInput, match="back"):
        bits.advance(-1)


def test_setting_the_state_reaches_a_generator_that_already_exists():
    rng = Generator(MIXMAX(seed=1))
    rng.normal(size=77)
    state = json.loads(json.dumps(rng.bit_generator.state, default=np.ndarray.tolist))
    expected = rng.normal(size=50)
    rng.bit_generator.state = state
    assert np.array_equal(rng.normal(size=50), expected)


@pytest.mark.parametrize(
    "state", [None, {}, np.random.PCG64(1).state, MIXMAX("mixmax17:skip=1").state]
)
def test_the_state_of_something_else_is_refused(state):
    with pytest.raises(BadInput, match="state of"):
        MIXMAX().state = state


@pytest.mark.parametrize("kind", [Generator, RandomState])
@pytest.mark.parametrize("clone", [copy.deepcopy, lambda rng: pickle.loads(pickle.dumps(rng))])
def test_a_copy_goes_on_from_the_same_place(kind, clone):
    rng = kind(MIXMAX("mixmax240:skip=1", 1))
    rng.normal(size=333)
    twin = clone(rng)
    expected = rng.normal(size=500)
    del rng
    gc.collect()
    assert np.array_equal(twin.normal(size=500), expected)


def test_a_pickle_remembers_its_children():
    bits = MIXMAX(seed=1)
    bits.spawn(1)
    twin = pickle.loads(pickle.dumps(bits))
    assert twin.spawn(1)[0].random_raw() == bits.spawn(1)[0].random_raw()


def test_threads_share_one_stream():
    bits = MIXMAX(seed=1)
    with ThreadPoolExecutor(4) as pool:
        parts = list(pool.map(bits.random_raw, [20_000] * 8))
    assert np.array_equal(np.sort(np.concatenate(parts)), np.sort(raw(160_000)))


@pytest.mark.parametrize("spec", [1, None, "mt19937", "table1", "-", "python:os:getpid"])
def test_only_a_mixmax_spec_is_taken(spec):
    with pytest.raises(BadInput, match="one MIXMAX spec"):
        MIXMAX(spec)


@pytest.mark.parametrize("view", ["high", "low-reversed"])
def test_both_ends_of_64_bits_pass_smallcrush(view, tmp_path):
    """There the three bits that an output lacks would show."""

    def mixmax17(seed):
        return MIXMAX("mixmax17", seed)

    assert parse_generators(mixmax17)[0].width == 64
    assert mixcrush.gate(mixmax17, view=view, out=tmp_path / "run", jobs=1)


def test_integers_may_be_text():
    assert MIXMAX("mixmax8", "2^40").random_raw() == MIXMAX("mixmax8", 2**40).random_raw()
    as_text = MIXMAX.from_stream_id("geant4", "2^70").advance("1e3").jumped("2")
    as_numbers = MIXMAX.from_stream_id("mixmax17", 2**70).advance(1000).jumped(2)
    assert as_text.random_raw() == as_numbers.random_raw()
    assert len(as_text.spawn("3")) == 3
