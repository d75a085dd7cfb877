import pytest

from mixcrush.generators.simd import available_paths


@pytest.fixture(scope="module", params=available_paths())
def path(request):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MIXCRUSH_SIMD", request.param)
        yield request.param
