"""Rabin's test of the characteristic polynomial mod p.

With Xₖ = x^(p^k) mod P, P is irreducible if and only if X_N = x and Xₖ − x is prime to P for each
k = N/r, r prime. As Xⱼ₊ₖ = Xⱼ(Xₖ), an addition chain gets there in O(log N) compositions.
"""

import time
from dataclasses import asdict, dataclass
from math import inf

from flint import fmpz, nmod_poly

from mixcrush.progress import Progress
from mixcrush.theory.matrix import Matrix, P
from mixcrush.theory.memo import Memo
from mixcrush.theory.polynomial import characteristic_mod
from mixcrush.theory.residues import composition_seconds, product_seconds, residues

#: One composition takes 16·N^1.5 bytes.
MAX_N = 200_000
# Below this, the whole test takes less time than saving its steps would.
MIN_N_CACHED = 1000
# Most reducible polynomials have a factor of small degree, which shows in the first few Xₖ.
SIEVED_DEGREES = 32


@dataclass(frozen=True)
class Irreducibility:
    irreducible: bool
    #: Summed over the runs that it took.
    cpu_seconds: float


def _maximal_divisors(N: int) -> list[int]:
    return sorted(N // int(prime) for prime, _ in fmpz(N).factor())


def addition_chain(N: int) -> dict[int, tuple[int, int]]:
    """Each k that is needed, in order, and two earlier ones that sum to it. It ends at N."""
    chain: dict[int, tuple[int, int]] = {}

    def reach(multiple: int, unit: int) -> None:
        if multiple > 1 and multiple * unit not in chain:
            part = multiple - 1 if multiple % 2 else multiple // 2
            reach(part, unit)
            chain[multiple * unit] = (part * unit, (multiple - part) * unit)

    divisors = _maximal_divisors(N)
    for divisor in divisors:
        reach(divisor, 1)
    reach(N // divisors[-1], divisors[-1])
    return dict(sorted(chain.items()))


def check_irreducibility(
    matrix: Matrix, p: int = P, *, seconds: float = inf, progress: bool = False
) -> Irreducibility | None:
    """None if `seconds` of CPU time are too few. Steps are cached, so a later call goes on.

    Steps count at their estimated cost, not by the clock, so a busy machine gets as far.
    """
    N = matrix.N
    memo = Memo("irreducibility", p, *matrix.reduced(p)) if N >= MIN_N_CACHED else None
    if memo and (known := memo.load("result")):
        return Irreducibility(**known)
    step_seconds = max(composition_seconds(N), 2 * p.bit_length() * product_seconds(N))
    if N > MAX_N or step_seconds > seconds:
        return None

    start, earlier_seconds = time.process_time(), 0.0
    ring = residues(characteristic_mod(matrix, p))
    chain, required = addition_chain(N), _maximal_divisors(N)
    saved = {k: memo.load(f"step-{k}") if memo else None for k in (1, *chain)}
    done = sum(map(bool, saved.values()))
    frobenius: dict[int, nmod_poly] = {}
    with Progress(f"irreducibility, N = {N}", len(saved), done, show=progress) as bar:
        for k, step in saved.items():
            if step:
                frobenius[k] = nmod_poly(step["terms"], p)
                earlier_seconds += step["seconds"]
                continue
            step_start, seconds = time.process_time(), seconds - step_seconds
            if seconds < 0:
                return None
            if k == 1:
                frobenius[k] = ring.power(ring.x, p)
            else:
                frobenius[k] = ring.compose(*(frobenius[part] for part in chain[k]))
            if k == N:
                break
            tested = k in required or k <= SIEVED_DEGREES
            if tested and (frobenius[k] - ring.x).gcd(ring.modulus).degree() > 0:
                break
            if memo:
                terms = [int(term) for term in frobenius[k].coeffs()]
                memo.save(
                    f"step-{k}", {"terms": terms, "seconds": time.process_time() - step_start}
                )
            bar.advance()

    spent = earlier_seconds + time.process_time() - start
    result = Irreducibility(N in frobenius and frobenius[N] == ring.x, round(spent, 3))
    if memo:
        memo.clear()
        memo.save("result", asdict(result))
    return result
