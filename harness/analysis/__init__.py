"""The mathematics of named generators, as records and frames. docs/mathematics.md is the manual.

pandas is imported only by the functions that return a frame.
"""

from harness.analysis.audit import Claim, audit, claims
from harness.analysis.relations import relations
from harness.analysis.searching import search
from harness.analysis.spectra import eigenvalues, limiting_curve
from harness.analysis.summary import QUICK_SECONDS, Analysis, analyses, analyze

__all__ = [
    "QUICK_SECONDS",
    "Analysis",
    "Claim",
    "analyses",
    "analyze",
    "audit",
    "claims",
    "eigenvalues",
    "limiting_curve",
    "relations",
    "search",
]
