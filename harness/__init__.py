"""mixcrush: test random number generators with TestU01. docs/python-api.md is the manual.

Names are imported when they are first used, so that `import harness` costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from harness.errors import BadInput, MixcrushError, SourceFailed, Unavailable
    from harness.runs.merging import merge
    from harness.runs.runner import run
    from harness.runs.stored import Run, load
    from harness.verdicts.thresholds import Thresholds

_HOMES = {
    "BadInput": "errors",
    "MixcrushError": "errors",
    "Run": "runs.stored",
    "SourceFailed": "errors",
    "Thresholds": "verdicts.thresholds",
    "Unavailable": "errors",
    "load": "runs.stored",
    "merge": "runs.merging",
    "run": "runs.runner",
}
__all__ = [
    "BadInput",
    "MixcrushError",
    "Run",
    "SourceFailed",
    "Thresholds",
    "Unavailable",
    "load",
    "merge",
    "run",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'harness' has no attribute {name!r}")
    return getattr(import_module(f"harness.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
