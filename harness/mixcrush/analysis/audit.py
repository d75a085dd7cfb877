"""The checkable claims of Savvidy and Savvidy's paper, each beside what is computed here."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from itertools import product
from math import exp, log
from typing import TYPE_CHECKING

import numpy as np
from flint import nmod_poly

from mixcrush.analysis.spectra import required_spectrum
from mixcrush.analysis.summary import QUICK_SECONDS, Analysis, analyses
from mixcrush.theory import asymptotics
from mixcrush.theory.irreducibility import check_irreducibility
from mixcrush.theory.matrix import Matrix, P
from mixcrush.theory.order import full_period
from mixcrush.theory.polynomial import characteristic_at, characteristic_mod
from mixcrush.theory.rows import ROWS
from mixcrush.theory.spectrum import Spectrum

if TYPE_CHECKING:
    import pandas as pd

MATRICES = {row.name: row.matrix for row in ROWS}
#: How near a computed value must be to one that the paper gives as approximate, or as a limit.
NEAR = 0.01
ORBIT_PERIOD = 1009


@dataclass(frozen=True)
class Claim:
    topic: str
    claim: str
    printed: str
    computed: str
    #: None where the computation does not decide it.
    agrees: bool | None


def _spectrum(name: str) -> Spectrum:
    return required_spectrum(MATRICES[name], QUICK_SECONDS)


def _near(topic: str, claim: str, printed: float, computed: float, within: float = NEAR) -> Claim:
    agrees = bool(abs(computed / printed - 1) <= within)
    return Claim(topic, claim, f"{printed:.6g}", f"{computed:.6g}", agrees)


def _entropy_claims(rows: dict[str, Analysis]) -> Iterator[Claim]:
    h = {name: row.entropy or 0 for name, row in rows.items()}
    for row in ROWS:
        printed, computed = f"{row.printed_entropy:.1f}", h[row.name]
        agrees = printed == f"{computed:.1f}"
        remark = " (= 0.64·N)" if printed == f"{0.64 * row.matrix.N:.1f}" else ""
        yield Claim("entropy", f"{row.name}: h", printed + remark, f"{computed:.3f}", agrees)
    slope, half_a_digit = asymptotics.limiting_slope(), 1e-4
    claim = "the integral over the limiting curve gives h/N = 2/π"
    yield _near("entropy", claim, asymptotics.PRINTED_SLOPE, slope, half_a_digit)
    small, large = "mixmax7307", "mixmax44851"
    measured = (h[large] - h[small]) / (MATRICES[large].N - MATRICES[small].N)
    computed_slope = f"slope {measured:.6f} over Table 2"
    linear = abs(measured / slope - 1) <= half_a_digit
    yield Claim("entropy", "h against N", "linear", computed_slope, linear)
    for claim, printed, names in (
        ("the largest entropy in Table 3", "mixmax240", [r.name for r in ROWS if r.table == 3]),
        ("the largest entropy of all", large, list(h)),
    ):
        best = max(names, key=h.__getitem__)
        yield Claim("entropy", claim, printed, best, best == printed)


def _counterexample_to_condition_one() -> Claim:
    """The first reducible member of the family with A^q = I mod a small prime."""
    claim = "A^q = I mod p is equivalent to irreducibility"
    for p, N, s in product((3, 5, 7), (3, 4, 5, 6), range(3)):
        polynomial = characteristic_mod(Matrix.of(N, s), p)
        x, checked = nmod_poly([0, 1], p), check_irreducibility(Matrix.of(N, s), p)
        returns = x.pow_mod(full_period(N, p), polynomial).is_one()
        if returns and checked and not checked.irreducible:
            found = f"only necessary: A({N}, {s}) mod {p} has A^q = I, and is reducible"
            return Claim("period", claim, "equivalent", found, False)
    return Claim("period", claim, "equivalent", "no counterexample found", None)


def _period_claims(rows: dict[str, Analysis]) -> Iterator[Claim]:
    for name, row in rows.items():
        printed, computed = row.printed_log10_q or 0, row.log10_q or 0
        agrees = abs(printed - computed) < 1
        yield Claim("period", f"{name}: log10 q", f"≈ {printed}", f"{computed:.2f}", agrees)
    found = [row.irreducible for row in rows.values()]
    counted = f"{found.count(True)} of {len(rows)} (stored results)"
    verdict = False if False in found else all(found) or None
    yield Claim("period", "every row is irreducible mod p", "all", counted, verdict)
    for name, row in rows.items():
        refuted = (row.known_cofactor or 1) > 1 or row.irreducible is False
        verdict = False if refuted else row.period_proved or None
        bound = f"; at least 10^{row.log10_period_lower_bound or 0:.1f}" * (not row.period_proved)
        yield Claim("period", f"{name}: the period", "q", row.period_status + bound, verdict)
    yield _counterexample_to_condition_one()


def _condition_claims(rows: dict[str, Analysis]) -> Iterator[Claim]:
    determinants = {(-1) ** a.N * characteristic_at(a, 0) for a in MATRICES.values()}
    computed = ", ".join(map(str, determinants))
    yield Claim("C-condition", "det A, for every row", "1", computed, determinants == {1})
    distance = min(row.distance_from_circle or 0 for row in rows.values())
    holds = all(row.c_condition for row in rows.values())
    claim = "no row has an eigenvalue on the unit circle"
    yield Claim("C-condition", claim, "none", f"the nearest is {distance:.2g} away", holds)
    wrapping = [name for name, a in MATRICES.items() if a.N * a.m >= P]
    computed = f"not for {', '.join(wrapping)}" if wrapping else "every row"
    yield Claim("C-condition", "N·m < p", "preferably", computed, not wrapping)


def _real_eigenvalue_claims(rows: dict[str, Analysis]) -> Iterator[Claim]:
    for name, a in MATRICES.items():
        if a.m == 1:
            printed, computed = 2 + a.N % 2, rows[name].real_eigenvalues
            claim = f"{name}: real eigenvalues, for {'odd' if a.N % 2 else 'even'} N"
            yield Claim("spectrum", claim, str(printed), str(computed), printed == computed)


def _gap_to_curve(name: str) -> float:
    """The farthest complex 1/λ, along its radius or from 0, through which the curve passes."""
    found = _spectrum(name)
    inverse = -found.logs[~found.is_real]
    radius = np.exp(inverse.real)
    return float(np.minimum(abs(radius - asymptotics.limiting_radius(inverse.imag)), radius).max())


def _curve_claims() -> Iterator[Claim]:
    gaps = {MATRICES[name].N: _gap_to_curve(name) for name in ("mixmax256", "mixmax44851")}
    computed = "within " + ", ".join(f"{gap:.2g} at N = {N}" for N, gap in gaps.items())
    claim = "the complex 1/λ approach r = 4cos²(φ/2)"
    yield Claim("spectrum", claim, "as N grows", computed, gaps[44851] < min(gaps[256], NEAR))
    inside = float((_spectrum("mixmax44851").logs.real < 0).mean())
    yield _near("spectrum", "mixmax44851: the share of |λ| < 1, from |φ| < 2π/3", 2 / 3, inside)


def _figure_claims() -> Iterator[Claim]:
    """Of N = 256, s = −1."""
    found = _spectrum("mixmax256")
    logs = found.logs
    for word, index, printed in (("least", 0, 0.25), ("largest", -1, 3002)):
        yield _near("spectrum", f"mixmax256: the {word} |λ|", printed, exp(logs[index].real))
    reals = " and ".join(f"{value:.5g}" for value in np.exp(logs[found.is_real]).real)
    claim, agrees = "mixmax256: the real eigenvalues", bool(found.is_real[[0, -1]].all())
    yield Claim("spectrum", claim, "the least and the largest", reals, agrees)

    formula = asymptotics.printed_eigenvalues(len(logs))
    small = np.exp(logs[(logs.real < 0) & (abs(logs.imag) <= np.pi / 2) & ~found.is_real])
    errors = abs(small[:, None] / formula - 1)
    claim, worst = "mixmax256: the formula for λⱼ", errors.min(axis=1).max()
    computed = f"each small complex λ is within {worst:.2%} of one of its values"
    yield Claim("spectrum", claim, "an excellent approximation", computed, bool(worst <= NEAR))
    claim = "mixmax256: the small complex λ with |φ| ≤ π/2, one for each j of that formula"
    yield _near("spectrum", claim, len(formula), len(small))


def _leaf_claims() -> Iterator[Claim]:
    """The paper gives these as orders of magnitude, so exponents are compared, and loosely."""
    for name in ("mixmax60", "mixmax120", "mixmax240"):
        a, logs = MATRICES[name], _spectrum(name).logs.real
        for word, printed, computed in (("largest", 1, logs[-1]), ("least", 1 - a.N, logs[0])):
            claim = f"{name}: the {word} |λ|, as a power of m"
            yield _near("spectrum", claim, printed, computed / log(a.m), within=0.25)


def _density_claims(rows: dict[str, Analysis]) -> Iterator[Claim]:
    """For a prime q, the points of period q are those of A^q, less the few that A fixes."""
    q, name = ORBIT_PERIOD, "mixmax256"
    exact = asymptotics.log_periodic_points(_spectrum(name).logs, q) - log(q)
    for formula, h in (
        ("e^(q·h)/q", rows[name].entropy or 0),
        ("e^(2Nq/π)/q", asymptotics.PRINTED_SLOPE * MATRICES[name].N),
    ):
        claim = f"{name}: ln of the orbits of period {q}, by {formula}"
        yield _near("orbits", claim, asymptotics.log_orbit_density(h, q), exact, within=1e-3)


def claims() -> list[Claim]:
    """The rows of `audit`, as records. Only the periods are quoted; the rest is computed now."""
    rows = {row.generator: row for row in analyses(list(MATRICES), seconds=QUICK_SECONDS)}
    return [
        *_entropy_claims(rows),
        *_period_claims(rows),
        *_condition_claims(rows),
        *_real_eigenvalue_claims(rows),
        *_curve_claims(),
        *_figure_claims(),
        *_leaf_claims(),
        *_density_claims(rows),
    ]


def audit() -> pd.DataFrame:
    """Check the claims of Savvidy and Savvidy's paper against what mixcrush computes.

    Returns
    -------
    pandas.DataFrame
        One row a claim, with its `topic`, the `claim`, the `printed` and the `computed` value, and
        whether the two agree. `agrees` is None where the computation does not decide.

    Examples
    --------
    >>> mixcrush.audit().set_index("claim").computed["mixmax8: the period"]
    'equals q/4, proved'
    """
    import pandas as pd

    return pd.DataFrame([asdict(claim) for claim in claims()])
