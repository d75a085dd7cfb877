"""A gate as one assertion, for any test framework."""

import tempfile
from typing import Any, Unpack

from harness.gating import PolicyLike, gate
from harness.report.terminal import decision_text
from harness.runs.options import Options
from harness.verdicts.decision import Decision


def assert_passes(  # type: ignore[misc]  # `battery` may also come second, without its name
    generator: Any,
    battery: str | None = None,
    *,
    policy: PolicyLike = None,
    **options: Unpack[Options],
) -> Decision:
    """Raises AssertionError, with what failed and how to repeat it, unless the gate is green.

    It takes the arguments of `gate`. The results are kept only where `out` names a folder.
    """
    __tracebackhide__ = True  # pytest then shows the user's line, and not ours
    if battery is not None:
        options["battery"] = battery
    with tempfile.TemporaryDirectory(prefix="mixcrush-") as scratch:
        options["out"] = options.get("out") or scratch
        decision = gate([] if generator is None else generator, policy=policy, **options)
    if not decision.passed:
        raise AssertionError(f"the generator did not pass the gate\n{decision_text(decision)}")
    return decision
