from tests.theory.conftest import own_cache  # noqa: F401
