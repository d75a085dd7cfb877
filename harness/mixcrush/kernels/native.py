"""The kernels' C, in the build that suits this CPU. The AVX2 build serves AVX-512 machines too."""

from importlib import import_module
from typing import Any

from numpy.typing import NDArray

from mixcrush.generators.simd import chosen_path

_build = import_module(f"mixcrush.kernels._{'portable' if chosen_path() == 'portable' else 'avx2'}")
ffi: Any = _build.ffi
lib: Any = _build.lib


def pointer(array: NDArray[Any]) -> Any:
    """A contiguous array as a typed C pointer, so that a wrong dtype is a TypeError."""
    kind = array.dtype.name
    ctype = {"float64": "double", "float32": "float"}.get(kind, f"{kind}_t")
    return ffi.from_buffer(f"{ctype}[]", array)
