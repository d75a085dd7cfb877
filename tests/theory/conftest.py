import pytest


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    """Nothing that an earlier run computed may stand in for a computation."""
    monkeypatch.setenv("MIXCRUSH_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"
