"""The kernels of the cell and close-pair families, against TestU01."""

import pytest

from tests.kernels.support import assert_engines_agree


@pytest.mark.parametrize(
    ("N", "n", "r", "d", "t"),
    [
        (2, 30_011, 9, 2**21, 2),
        (2, 30_000, 16, 2**9, 3),
        (3, 20_000, 24, 8, 7),
        (1, 50_001, 27, 4, 14),
        (1, 20_000, 0, 4, 21),
    ],
)
def test_collision_over(N, n, r, d, t):
    assert_engines_agree("CollisionOver", N=N, n=n, r=r, d=d, t=t)


@pytest.mark.parametrize(
    ("N", "n", "r", "d", "t"),
    [(1, 120_003, 0, 2**14, 2), (1, 2000, 3, 8, 5), (3, 9000, 2, 2**23, 1)],
)
def test_collision(N, n, r, d, t):
    assert_engines_agree("Collision", N=N, n=n, r=r, d=d, t=t)


@pytest.mark.parametrize(
    ("N", "n", "r", "t"),
    [(2, 20_005, 0, 14), (2, 10_000, 30, 13), (2, 5000, 10, 10), (1, 999, 1, 8)],
)
def test_collision_permut(N, n, r, t):
    assert_engines_agree("CollisionPermut", N=N, n=n, r=r, t=t)


@pytest.mark.parametrize(
    ("N", "n", "r", "d", "t"),
    [
        (2, 50_003, 0, 2**20, 2),
        (2, 3000, 5, 2**11, 3),
        (1, 20_000, 0, 2**31, 2),
        (1, 20_000, 14, 2**16, 4),
        (1, 5000, 26, 16, 16),
    ],
)
def test_birthday_spacings(N, n, r, d, t):
    assert_engines_agree("BirthdaySpacings", N=N, n=n, r=r, d=d, t=t, p=1)


@pytest.mark.parametrize(
    ("n", "r", "d", "t"), [(600_001, 22, 2, 19), (100_000, 0, 16, 3), (5000, 3, 4, 2)]
)
def test_serial_over(n, r, d, t):
    assert_engines_agree("SerialOver", N=1, n=n, r=r, d=d, t=t)


@pytest.mark.parametrize(
    ("n", "r", "t"), [(10_001, 5, 3), (10_002, 0, 5), (30_007, 25, 7), (3000, 5, 4)]
)
def test_permutation(n, r, t):
    assert_engines_agree("Permutation", N=1, n=n, r=r, t=t)


@pytest.mark.parametrize(
    ("N", "n", "r", "t", "m"),
    [
        (1, 2000, 0, 2, 30),
        (3, 4000, 3, 3, 30),
        (2, 4000, 0, 5, 5),
        (2, 3000, 0, 9, 30),
        (2, 4000, 0, 12, 9),
    ],
)
def test_close_pairs(N, n, r, t, m):
    assert_engines_agree("ClosePairs", N=N, n=n, r=r, t=t, p=0, m=m, mNP2S=t > 2)


@pytest.mark.parametrize(("N", "n", "r", "t"), [(3, 2000, 0, 2), (1, 3000, 4, 4)])
def test_close_pairs_bit_match(N, n, r, t):
    assert_engines_agree("ClosePairsBitMatch", N=N, n=n, r=r, t=t)
