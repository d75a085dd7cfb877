"""The lattice battery: tests that look where a MIXMAX matrix has short relations.

A test sees only the stream's words. docs/lattice.md defines each.
"""

from mixcrush.batteries.lattice.plan import PASS_MEANS, describe, tests_for
from mixcrush.batteries.lattice.statistics import run

__all__ = ["PASS_MEANS", "describe", "run", "tests_for"]
