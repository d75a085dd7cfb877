"""The modules of release 0.1, such as harness.runs.stored, which its pickles name."""

from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

PACKAGE = "harness."
OWN_MODULES = ("__main__", "_modules", "_pickles")
#: Where a module's names are now, if that is not the module of mixcrush with the same name.
MOVED = {
    "bit_generator": ["generators.bit_generator"],
    "gating": ["api", "gating.policy", "gating.stored"],
    "report.exports": ["report.exports", "api"],
    "report.frames": ["runs.frames"],
    "report.terminal": ["runs.text", "text"],
    "runs.merging": ["runs.merging", "api"],
    "runs.runner": ["runs.runner", "api"],
    "runs.worker": ["workers.worker"],
    "runs.worker_process": ["workers.process"],
    "testing": ["api"],
    "verdicts.decision": ["gating.decision", "gating.findings"],
    "verdicts.policy": ["gating.policy"],
    "verification": ["runs.verification", "api"],
}
#: The classes whose fields have changed. `_pickles` has a reader for each.
CHANGED = {
    "runs.chains": ["Chain"],
    "runs.plan": ["Slot", "Subject"],
    "runs.stored": ["Trial"],
}


def _homes(old: str) -> list[str]:
    return [f"mixcrush.{new}" for new in MOVED.get(old, [old])]


class OldModules:
    """An import hook. Each old module is an empty one that looks its names up in mixcrush."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        old = name.removeprefix(PACKAGE)
        if old == name or old in OWN_MODULES:
            return None
        try:
            exists = find_spec(_homes(old)[0])
        except ModuleNotFoundError:
            return None
        return ModuleSpec(name, self, is_package=True) if exists else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        old = module.__name__.removeprefix(PACKAGE)

        def look_up(name: str) -> Any:
            homes = [f"{PACKAGE}_pickles"] if name in CHANGED.get(old, ()) else _homes(old)
            for home in map(import_module, homes):
                if hasattr(home, name):
                    return getattr(home, name)
            raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")

        vars(module)["__getattr__"] = look_up
