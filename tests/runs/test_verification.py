import pytest

import mixcrush
from tests.support import TINY, cli


def test_verify_shows_each_test_and_its_speed_ratio(tmp_path):
    shown = cli("verify", "mt19937", "randu", "--battery", TINY, cwd=tmp_path).stdout
    assert shown.count(" equal ") >= 8
    assert "times as fast" in shown.splitlines()[-1]


def test_verify_does_not_compare_testu01_with_itself(tmp_path):
    with pytest.raises(mixcrush.BadInput, match="no kernel"):
        mixcrush.verify("mixmax17", battery=TINY, view="double", out=tmp_path)
