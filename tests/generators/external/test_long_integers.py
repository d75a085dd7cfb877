import random

import pytest

from mixcrush.generators.external import long_integers
from mixcrush.generators.external.long_integers import GROUP_BYTES, little_endian


@pytest.mark.parametrize("size", [GROUP_BYTES, 7 * GROUP_BYTES, 64])
def test_a_number_of_any_length_gives_its_bytes(size):
    pick = random.Random(1)
    for bits in range(8 * size + 1):
        for number in (pick.getrandbits(bits), 2**bits - 1):
            assert little_endian(number, size) == number.to_bytes(size, "little")


@pytest.mark.parametrize("number", [2 ** (8 * GROUP_BYTES), 1 - 2 ** (8 * GROUP_BYTES)])
def test_a_number_that_does_not_fit_is_refused(number):
    with pytest.raises(OverflowError):
        little_endian(number, GROUP_BYTES)


def test_this_python_has_its_digits_read_in_place():
    assert long_integers._knows_layout()
