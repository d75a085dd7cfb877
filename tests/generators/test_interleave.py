import numpy as np
import pytest

import mixcrush
from mixcrush.errors import BadInput
from tests.generators.external.support import head, one


def woven(lanes):
    return [int(output) for turn in zip(*lanes, strict=True) for output in turn]


@pytest.mark.parametrize("spec", ["mt19937", "mixmax8", "numpy:Philox"])
def test_neighbouring_seeds_take_turns_from_any_position(spec):
    expected = woven([head(one(spec), 30_000, seed) for seed in (5, 6, 7)])
    with one(spec, interleave=3).seeded(5) as source:
        assert source.read(10).tolist() == expected[:10]
        source.discard(50_001)
        assert source.read(39_989).tolist() == expected[50_011:]


@pytest.mark.parametrize("item", ["numpy:PCG64", np.random.PCG64(1)])
def test_jumps_are_the_generators_own(item):
    expected = woven([np.random.PCG64(1).jumped(index).random_raw(5) for index in range(4)])
    assert head(one(item, interleave=4, interleave_by="jumps"), 20) == expected


def test_the_weave_ends_with_its_first_lane_to_end():
    generator = one(lambda seed: [[seed] * (2 if seed == 2 else 9)], interleave=3)
    assert head(generator, 100) == [1, 2, 3, 1, 2, 3, 1]


@pytest.mark.parametrize(
    ("spec", "options", "cause"),
    [
        ("-", {"interleave": 2}, "one stream"),
        ("mt19937", {"interleave": 0}, "from 1 up"),
        ("mt19937", {"interleave": 1025}, "at most 1,024"),
        ("exec:true", {"interleave": 65}, "at most 64"),
        ("mixmax:N=60000", {"interleave": 2}, "jumps stop"),
        ("numpy:SFC64", {"interleave": 2, "interleave_by": "jumps"}, "cannot jump"),
        ("numpy:PCG64", {"interleave_by": "jumps"}, "needs --interleave"),
    ],
)
def test_what_has_no_such_streams_is_refused(spec, options, cause):
    with pytest.raises(BadInput, match=cause):
        one(spec, **options)


def test_the_last_lane_needs_a_valid_seed_too():
    generator = one("mt19937", interleave=3)
    generator.check_seed(2**32 - 3)
    with pytest.raises(BadInput, match="takes seeds"):
        generator.check_seed(2**32 - 2)


def test_streams_that_share_a_global_state_are_refused():
    def legacy(seed):
        np.random.seed(seed % 2**32)
        return lambda count: np.random.randint(0, 2**32, count, np.uint32)

    with pytest.raises(BadInput, match="state in a global"):
        one(legacy, interleave=2).prepare()


def test_a_battery_sees_correlated_streams_only_when_they_are_woven(tmp_path):
    def offset_by_seed(seed):
        return np.random.PCG64(1).advance(seed)

    def verdict(count):
        run = mixcrush.run(offset_by_seed, tests=[8], interleave=count, out=tmp_path / str(count))
        return run.trials[0].verdict

    assert (verdict(1), verdict(4)) == ("pass", "fail")
