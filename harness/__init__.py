"""mixcrush: test random number generators with TestU01. docs/python-api.md is the manual.

Names are imported when they are first used, so that `import harness` costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from harness.analysis import analyze as analyze
    from harness.analysis import eigenvalues as eigenvalues
    from harness.analysis import limiting_curve as limiting_curve
    from harness.analysis import search as search
    from harness.analysis.audit import audit as audit
    from harness.analysis.relations import relations as relations
    from harness.bit_generator import MIXMAX as MIXMAX
    from harness.errors import BadInput as BadInput
    from harness.errors import MixcrushError as MixcrushError
    from harness.errors import Unavailable as Unavailable
    from harness.gating import gate as gate
    from harness.gating import gate_stored as gate_stored
    from harness.report.exports import export as export
    from harness.report.page import write_report as write_report
    from harness.runs.merging import merge as merge
    from harness.runs.runner import run as run
    from harness.runs.stored import Run as Run
    from harness.runs.stored import load as load
    from harness.testing import assert_passes as assert_passes
    from harness.verdicts.decision import Decision as Decision
    from harness.verdicts.thresholds import Thresholds as Thresholds
    from harness.verification import verify as verify

__version__ = "0.1.0"

_NAMES = {
    "analysis": ["analyze", "audit", "eigenvalues", "limiting_curve", "relations", "search"],
    "bit_generator": ["MIXMAX"],
    "errors": ["BadInput", "MixcrushError", "Unavailable"],
    "gating": ["gate", "gate_stored"],
    "report.exports": ["export"],
    "report.page": ["write_report"],
    "runs.merging": ["merge"],
    "runs.runner": ["run"],
    "runs.stored": ["Run", "load"],
    "testing": ["assert_passes"],
    "verdicts.decision": ["Decision"],
    "verdicts.thresholds": ["Thresholds"],
    "verification": ["verify"],
}
_HOMES = {name: module for module, names in _NAMES.items() for name in names}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'harness' has no attribute {name!r}")
    return getattr(import_module(f"harness.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted(_HOMES)
