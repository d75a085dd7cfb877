"""One record a generator: entropy, C-condition, period and shortest relation."""

from __future__ import annotations

from dataclasses import asdict, fields
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from mixcrush.analysis.relations import checked_lattice, checked_three_vector_relation
from mixcrush.analysis.subjects import Specs, subjects
from mixcrush.arguments import real
from mixcrush.errors import BadInput
from mixcrush.generators.base import Generator
from mixcrush.generators.builtin.mixmax import Mixmax
from mixcrush.theory.entropy import entropy
from mixcrush.theory.matrix import Matrix, P
from mixcrush.theory.period import DEFAULT_SECONDS, Period, factor_degrees, find_period, log10_q
from mixcrush.theory.rows import ROWS
from mixcrush.theory.spectrum import meets_c_condition, spectrum
from mixcrush.theory.summaries import Analysis as Analysis

if TYPE_CHECKING:
    import pandas as pd

#: A budget for pages that are written after every run.
QUICK_SECONDS = 0.5
MAX_SECONDS = 10**7
MAX_N_FACTORED = 300


@lru_cache(maxsize=64)
def spectral_fields(matrix: Matrix, seconds: float) -> dict[str, Any]:
    found = spectrum(matrix, seconds)
    h = entropy(matrix, found)
    return {
        "entropy": h.value,
        "entropy_error": h.error,
        "entropy_by_roots": h.by_roots,
        "entropy_by_circle": h.by_circle,
        "c_condition": meets_c_condition(matrix, found, seconds),
        "distance_from_circle": found.distance_from_circle if found else None,
        "real_eigenvalues": int(found.is_real.sum()) if found else None,
    }


def _notes(matrix: Matrix, spectral: dict[str, Any], period: Period) -> tuple[str, ...]:
    notes = []
    if spectral["c_condition"] is False:
        parameters = f"N = {matrix.N}, s = {matrix.s}, m = {matrix.m}, b = {matrix.b}"
        notes.append(f"{parameters} breaks the C-condition: an eigenvalue is on the unit circle")
    if spectral["entropy_by_roots"] is None:
        notes.append("the eigenvalues were not found in time, so the entropy rests on one route")
    if matrix.N * abs(matrix.m) >= P:
        notes.append("N·m ≥ p: entries wrap mod p, and the entropy is the unreduced matrix's")
    elif max(abs(matrix.s), abs(matrix.c)) >= P:
        notes.append("s or b wraps mod p, and the entropy is the unreduced matrix's")
    if period.irreducible is False and matrix.N <= MAX_N_FACTORED:
        degrees = factor_degrees(matrix)
        notes.append(
            f"the factors mod p have degrees {', '.join(map(str, degrees))}, "
            f"so some states have a period below 2^{degrees[0] * P.bit_length()}"
        )
    if period.untested_primes:
        primes = ", ".join(map(str, period.untested_primes))
        notes.append(f"these primes of q take too long to test against the period: {primes}")
    return tuple(notes)


def _mixmax(generator: Mixmax, seconds: float, **effort: bool) -> Analysis:
    a = generator.matrix
    spectral = spectral_fields(a, max(seconds, QUICK_SECONDS))
    period = find_period(a, P, seconds=seconds, **effort)
    lattice = checked_lattice(generator)
    across = checked_three_vector_relation(generator)
    row = next((row for row in ROWS if row.matrix == a), None)
    return Analysis(
        generator.name,
        N=a.N,
        s=a.s,
        m=a.m,
        b=a.b,
        first=generator.first,
        skip=generator.skip,
        state_bits=generator.state_bits,
        **spectral,
        entropy_per_output=spectral["entropy"] * (generator.skip + 1) / (a.N - generator.first),
        entropy_convention="of the integer matrix on the torus; a step makes one vector",
        printed_entropy=row.printed_entropy if row else None,
        log10_q=log10_q(a.N),
        printed_log10_q=row.printed_log10_q if row else None,
        irreducible=period.irreducible,
        known_cofactor=period.known_cofactor,
        unfactored_digits=period.unfactored_digits,
        log10_period=period.log10_upper_bound,
        log10_period_lower_bound=period.log10_lower_bound,
        period_proved=period.proved,
        period_status=period.status,
        period_stored=period.stored,
        shortest_relation=lattice.shortest.length if lattice.shortest else None,
        relation_window=str(lattice.window),
        notes=_notes(a, spectral, period),
        generic_relation=lattice.generic_length,
        three_vector_relation=across.length if across else None,
    )


def checked_seconds(given: float | str) -> float:
    if not 0 <= (seconds := real(given, "the time budget")) <= MAX_SECONDS:
        raise BadInput(f"the time budget must be from 0 to {MAX_SECONDS:,} seconds, not {given}")
    return seconds


def analyses(
    generators: Specs = (),
    *,
    seconds: float | str = DEFAULT_SECONDS,
    full: bool = False,
    stored: bool = True,
    progress: bool = False,
) -> list[Analysis]:
    """The rows of `analyze`, as records."""
    budget = checked_seconds(seconds)

    def analysis(name: str, generator: Generator | None) -> Analysis:
        if generator is None:
            return Analysis(name)
        if isinstance(generator, Mixmax):
            return _mixmax(generator, budget, full=full, stored=stored, progress=progress)
        known = generator.theory()
        return Analysis(name, state_bits=generator.state_bits, **asdict(known) if known else {})

    return [analysis(name, generator) for name, generator in subjects(generators).items()]


def analyze(
    generators: Specs = (),
    *,
    seconds: float | str = DEFAULT_SECONDS,
    full: bool = False,
    stored: bool = True,
    progress: bool = False,
) -> pd.DataFrame:
    """Compute the entropy, the period and the shortest relation of generators.

    Parameters
    ----------
    generators
        A spec or any iterable of specs; by default the group "all". A user's generator is never
        loaded or started, and has missing values: NaN in columns of floats, None in the others.
    seconds
        About how much CPU time to spend on each generator's period.
    full
        Whether the tests of irreducibility and of small primes may take as long as they need.
    stored
        Whether to quote the results that ship with mixcrush, rather than compute them.
    progress
        Whether to show progress on stderr.

    Returns
    -------
    pandas.DataFrame
        One row a generator. docs/mathematics.md defines the columns.

    Examples
    --------
    >>> round(float(mixcrush.analyze("mixmax17", seconds=0).entropy[0]), 1)
    374.3
    """
    return as_frame(
        analyses(generators, seconds=seconds, full=full, stored=stored, progress=progress)
    )


def as_frame(records: list[Analysis]) -> pd.DataFrame:
    import pandas as pd

    kinds = {each.name: float if "float" in str(each.type) else object for each in fields(Analysis)}
    return pd.DataFrame(
        {
            name: pd.Series([getattr(record, name) for record in records], dtype=kind)
            for name, kind in kinds.items()
        }
    ).astype({"period_proved": bool, "period_stored": bool})
