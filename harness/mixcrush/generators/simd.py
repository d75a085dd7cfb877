"""The vector path that the generators and the kernels take."""

import os

from mixcrush.errors import Unavailable, unknown
from mixcrush.generators._native import lib

PATHS = ("portable", "avx2", "avx512")


def available_paths() -> list[str]:
    """The paths that this CPU can run, slowest first."""
    supported = (True, lib.cpu_has_avx2(), lib.cpu_has_avx512())
    return [path for path, usable in zip(PATHS, supported, strict=True) if usable]


def chosen_path() -> str:
    """The one that MIXCRUSH_SIMD forces, or else the fastest."""
    forced = os.environ.get("MIXCRUSH_SIMD")
    if not forced:
        return available_paths()[-1]
    if forced not in PATHS:
        raise unknown("vector path in MIXCRUSH_SIMD", forced, PATHS)
    if forced not in available_paths():
        raise Unavailable(f"MIXCRUSH_SIMD asks for {forced}, which this CPU does not have")
    return forced
