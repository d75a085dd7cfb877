"""What is known of a matrix's period mod p, and no more than that."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cache
from math import floor, inf, log10, prod
from pathlib import Path

from mixcrush.files import write_atomically
from mixcrush.theory.factoring import known_primes
from mixcrush.theory.irreducibility import check_irreducibility
from mixcrush.theory.large_prime import affordable_bound, find_large_prime
from mixcrush.theory.matrix import Matrix, P
from mixcrush.theory.order import power_seconds, prime_exponents
from mixcrush.theory.polynomial import characteristic_mod
from mixcrush.theory.sieve import MAX_BOUND
from mixcrush.theory.subfields import affordable_subfields, subfield_exponents

DEFAULT_SECONDS = 3.0
# Even a budget of 0 has room for the irreducibility of a small matrix.
MIN_SECONDS = 0.25
#: In a checkout this is a link to reports/irreducibility/results.json; a wheel holds a copy.
STORED = Path(__file__).with_name("stored_periods.json")


def log10_q(N: int, p: int = P) -> float:
    return N * log10(p) + log10(1 - float(p) ** -N) - log10(p - 1)


@dataclass(frozen=True)
class Period:
    """The number of steps after which a non-zero state returns."""

    matrix: Matrix
    p: int = P
    #: Of the characteristic polynomial mod p; None where it was not checked.
    irreducible: bool | None = None
    #: Each prime of q that was found and tested: its exponent in q, and in the period.
    primes: dict[int, tuple[int, int]] = field(default_factory=dict)
    #: The budget that the primes were sought with.
    seconds: float = 0
    irreducibility_cpu_seconds: float | None = None
    #: Whether any of this is quoted from the results that ship with mixcrush.
    stored: bool = False
    #: The period has a prime factor of at least this, which is not among `primes`.
    prime_factor_above: int = 1
    #: Primes of q that were found, but whose test did not fit the time.
    untested_primes: tuple[int, ...] = ()

    @property
    def known_cofactor(self) -> int | None:
        """The period divides q over this. None where no prime was tested."""
        return prod(r ** (e - f) for r, (e, f) in self.primes.items()) if self.primes else None

    @property
    def proved_divisor(self) -> int:
        """This divides the period."""
        return prod(r**f for r, (_, f) in self.primes.items())

    @property
    def unfactored_digits(self) -> int | None:
        """The size of the part of q whose primes are not known or not tested; 0 if none is."""
        if not self.irreducible:
            return None
        left = log10_q(self.matrix.N, self.p) - sum(
            e * log10(r) for r, (e, _) in self.primes.items()
        )
        return 0 if left < log10(2) / 2 else floor(left) + 1  # what is left is 1, or 2 or more

    @property
    def proved(self) -> bool:
        return self.unfactored_digits == 0

    @property
    def log10_upper_bound(self) -> float | None:
        """None for a reducible polynomial, which has no one period."""
        if self.irreducible is False:
            return None
        return log10_q(self.matrix.N, self.p) - log10(self.known_cofactor or 1)

    @property
    def log10_lower_bound(self) -> float | None:
        """Proved for every non-zero state. p has order N mod the period, which so exceeds N."""
        if not self.irreducible:
            return None
        if self.proved:
            return self.log10_upper_bound
        return log10(max(self.proved_divisor * self.prime_factor_above, self.matrix.N + 1))

    @property
    def status(self) -> str:
        if self.irreducible is None:
            return "not checked"
        if not self.irreducible:
            return "reducible: the period depends on the seed"
        bound = "q" if self.known_cofactor in (None, 1) else f"q/{self.known_cofactor}"
        if self.proved:
            return f"equals {bound}, proved"
        return f"divides {bound}; a cofactor of {self.unfactored_digits} digits is unfactored"


def factor_degrees(matrix: Matrix, p: int = P) -> list[int]:
    """Of the irreducible factors mod p. A factor of degree d has states of period below p^d."""
    _, factors = characteristic_mod(matrix, p).factor()
    return sorted(factor.degree() for factor, count in factors for _ in range(count))


def write_periods(path: Path, periods: Iterable[Period]) -> None:
    """In the form of the stored results. Large integers are text, which every reader keeps."""
    records = [
        {
            "N": each.matrix.N,
            **{name: str(getattr(each.matrix, name)) for name in "smb"},
            "irreducible": each.irreducible,
            "irreducibility_cpu_seconds": each.irreducibility_cpu_seconds,
            "status": each.status,
            "factoring_budget_seconds": each.seconds,
            "primes": {str(r): f"{e} in q, {f} in the period" for r, (e, f) in each.primes.items()},
            "untested_primes": [str(prime) for prime in each.untested_primes],
            "prime_factor_above": str(each.prime_factor_above),
        }
        for each in periods
    ]
    write_atomically(path, json.dumps(records, indent=1) + "\n")


def read_periods(path: Path) -> list[Period]:
    def exponents(text: str) -> tuple[int, int]:
        in_q, in_period = (int(word) for word in text.split() if word.isdigit())
        return in_q, in_period

    return [
        Period(
            Matrix(*(int(record[name]) for name in "Nsmb")),
            irreducible=record["irreducible"],
            primes={int(prime): exponents(text) for prime, text in record["primes"].items()},
            seconds=record["factoring_budget_seconds"],
            irreducibility_cpu_seconds=record["irreducibility_cpu_seconds"],
            stored=True,
            prime_factor_above=int(record.get("prime_factor_above", 1)),
            untested_primes=tuple(map(int, record.get("untested_primes", ()))),
        )
        for record in json.loads(path.read_text("utf-8"))
    ]


@cache
def _stored() -> dict[tuple[int, int, int, int], Period]:
    return {each.matrix.reduced(): each for each in read_periods(STORED)}


def _improved(known: Period, seconds: float, full: bool, progress: bool) -> Period:
    """Tests every prime that is found if there is time for a power as long as q.

    Otherwise it tests those of the small subfields, and bounds the rest of the period by a sieve.
    """
    matrix, p, N, tested = known.matrix, known.p, known.matrix.N, dict(known.primes)
    left = seconds - power_seconds(N, N * p.bit_length())
    if left > 0:
        found = {*known_primes([N], p, left), *known.untested_primes}
        if new := sorted(found - set(tested)):
            tested |= prime_exponents(matrix, p, new, progress=progress)
    else:
        degrees = affordable_subfields(N, p, seconds / 2, full)
        primes = known_primes(degrees, p, seconds / 4)
        for d in degrees:
            new = [prime for prime in primes if prime not in tested]
            tested |= subfield_exponents(matrix, p, d, new, progress=progress)
    period = replace(known, primes=dict(sorted(tested.items())), seconds=seconds)
    if tested != known.primes:  # the large prime may be one of the new ones
        period = replace(period, prime_factor_above=1, untested_primes=())
    if period.proved or (left > 0 and period.proved_divisor >= MAX_BOUND):
        return period
    if (bound := affordable_bound(N, p, seconds / 2, full)) <= period.prime_factor_above:
        return period
    large = find_large_prime(matrix, p, tested, bound, progress=progress)
    return replace(period, prime_factor_above=large.bound, untested_primes=large.untested)


def find_period(
    matrix: Matrix,
    p: int = P,
    *,
    seconds: float = DEFAULT_SECONDS,
    full: bool = False,
    stored: bool = True,
    progress: bool = False,
) -> Period:
    """Spends about `seconds` of CPU time.

    With `full`, irreducibility and the primes of the subfields up to √N take what they need too.
    """
    known = _stored().get(matrix.reduced()) if stored and p == P else None
    if known:
        known = replace(known, matrix=matrix)
        if known.proved or seconds <= known.seconds:
            return known
    else:
        checked = check_irreducibility(
            matrix, p, seconds=inf if full else max(seconds, MIN_SECONDS), progress=progress
        )
        if not checked:
            return Period(matrix, p)
        known = Period(matrix, p, checked.irreducible, {}, seconds, checked.cpu_seconds)
    if not known.irreducible:
        return known
    return _improved(known, seconds, full, progress)
