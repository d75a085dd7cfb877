"""The mathematics of named generators, as records and frames. docs/mathematics.md is the manual.

pandas is imported only by the functions that return a frame.
"""

from mixcrush.analysis.audit import Claim, audit, claims
from mixcrush.analysis.relations import relations
from mixcrush.analysis.searching import search
from mixcrush.analysis.spectra import eigenvalues, limiting_curve
from mixcrush.analysis.summary import QUICK_SECONDS, Analysis, analyses, analyze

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
