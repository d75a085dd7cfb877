import pytest

from tests.support import cli

CASES = {
    "rnu": "did you mean run",
    "run mixmax71": "did you mean mixmax",
    "run mixmax:N=10,m=__import__('os')": "m",
    "run mixmax:N=10000000": "N",
    "run randu --battery bigg": "did you mean big",
    "run randu --tests 11": "SmallCrush has no test 11",
    "run randu --tests 5-2": "1,5-9",
    "run randu --repeat -1": "--repeat must be from 1",
    "run randu --jobs 0": "--jobs must be from 1",
    "run randu --seed -1": "--seed must be from 0",
    "run randu --shard 3/2": "1 <= I <= N",
    "run randu --view interleaved": "64 bits",
    "run mixmax17 --view double --engine fast": "no kernel",
    "run mixmax17 --streams sequential --seed 0": "0",
    "run mt19937 --streams sequential --seed 4294967296": "takes seeds",
    "run --battery big --repeat 10000": "the limit is",
    "gate --battery big --repeat 10": "red by chance",
    "gate randu --shard 1/2": "--shard",
    "gate randu --policy absent.toml": "cannot read absent.toml",
    "gate --from absent": "there is no folder absent",
    "gate --from . --battery big": "takes no --battery",
    "report absent": "absent",
    "export .": "no plan.json",
    "merge absent --out merged": "there is no folder absent",
}


@pytest.mark.parametrize("line", CASES)
def test_bad_input_is_named_and_leaves_nothing_behind(tmp_path, line):
    assert CASES[line] in cli(*line.split(), status=2, cwd=tmp_path).stderr
    assert not list(tmp_path.iterdir())
