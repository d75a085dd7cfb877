import pytest

from mixcrush.verdicts.equality import WIDER_TOLERANCES, p_values_equal


@pytest.mark.parametrize(
    ("family", "first", "second", "equal"),
    [
        ("Gap", 0.5, 0.5 + 5e-10, True),
        ("Gap", 0.5, 0.5 + 2e-9, False),
        ("SumCollector", 0.5, 0.5 + 5e-7, True),
        ("SumCollector", 0.5, 0.5 + 2e-6, False),
        ("CollisionPermut", 0.5, 0.5 + 3e-6, True),
        ("CollisionPermut", 0.001 - 1e-7, 0.001 + 1e-7, False),  # the verdicts differ
        ("Gap", 1e-20, 1e-21, False),
        ("Gap", 0.0, 1e-16, False),
        ("BirthdaySpacings", 1.1e-16, 1.5e-16, True),
        ("BirthdaySpacings", 1.1e-15, 1.5e-15, False),
        ("Collision", 3e-12, 1e-30, True),
        ("LongestHeadRun", 3e-12, 1e-30, False),
    ],
)
def test_the_rule(family, first, second, equal):
    assert p_values_equal(family, first, second) == p_values_equal(family, second, first) == equal


def test_no_tolerance_is_wide():
    assert max(WIDER_TOLERANCES.values()) <= 1e-5
