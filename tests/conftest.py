import pytest

from harness.batteries.installation import find_installation

pytest.register_assert_rewrite("tests.support")


@pytest.fixture(scope="session", autouse=True)
def testu01():
    """Fetched once if need be. Without it every test fails; none is skipped."""
    return find_installation()
