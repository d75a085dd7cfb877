"""Which engine runs a test, and running it there."""

from harness.batteries.battery import LATTICE, Test
from harness.batteries.stock import run_stock
from harness.errors import BadInput
from harness.generators.stream import Stream
from harness.kernels.kernel import Kernel
from harness.kernels.registry import find_kernel


def _kernel(test: Test) -> Kernel | None:
    # Rabbit and Alphabit give only a size, from which TestU01 derives the parameters.
    kernel = None if "nb" in test.parameters else find_kernel(test.family)
    return kernel if kernel and kernel.supports(**test.parameters) else None


def choose_engine(wanted: str, test: Test, view: str) -> str:
    """The engine that a result records: `fast`, `testu01`, or `lattice` for that battery's own."""
    if test.routine == LATTICE:
        return LATTICE
    if wanted != "testu01" and view != "double" and _kernel(test):
        return "fast"
    if wanted == "fast":
        lacking = "the double view" if view == "double" else f"test {test.number} ({test.family})"
        raise BadInput(f"the fast engine has no kernel for {lacking}; use --engine auto")
    return "testu01"


def expected_seconds(test: Test, engine: str) -> float:
    return test.fast_seconds if engine == "fast" else test.seconds


def expected_bytes(test: Test, engine: str) -> float:
    kernel = _kernel(test) if engine == "fast" else None
    return kernel.memory(**test.parameters) if kernel else test.megabytes * 2**20


def run_test(stream: Stream, test: Test, engine: str) -> list[float]:
    if engine == LATTICE:
        from harness.batteries.lattice import run

        return run(stream, test)
    if engine == "testu01":
        return run_stock(stream, test)
    kernel = _kernel(test)
    if kernel is None:
        raise RuntimeError(f"this installation has no kernel for {test.family}")
    return [float(p_value) for p_value in kernel.run(stream.handle, **test.parameters)]
