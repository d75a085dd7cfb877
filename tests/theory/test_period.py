import itertools
from math import lcm, log10

import numpy as np
import pytest
from flint import fmpz

from mixcrush.theory import irreducibility, order
from mixcrush.theory.irreducibility import check_irreducibility
from mixcrush.theory.large_prime import find_large_prime
from mixcrush.theory.matrix import Matrix, P
from mixcrush.theory.period import (
    STORED,
    Period,
    factor_degrees,
    find_period,
    read_periods,
    write_periods,
)
from mixcrush.theory.residues import MersenneResidues
from mixcrush.theory.rows import NAMED_MATRICES, ROWS
from tests.support import ROOT
from tests.theory.support import dense


def cycle_lengths(matrix, p):
    """Of all the non-zero states, by stepping each until it returns."""
    states = np.array(list(itertools.product(range(p), repeat=matrix.N)))
    images = states @ np.array(dense(matrix).tolist(), int).T % p
    following = (images @ p ** np.arange(matrix.N)[::-1]).tolist()
    lengths, unseen = set(), set(range(1, len(states)))
    while unseen:
        state, length = following[unseen.pop()], 1
        while state in unseen:
            unseen.remove(state)
            state, length = following[state], length + 1
        lengths.add(length)
    return lengths


@pytest.mark.parametrize(("p", "N"), [(2, 9), (3, 6), (5, 4), (7, 3), (7, 4), (13, 3), (3, 8)])
def test_small_primes_against_counting_the_cycles(p, N):
    q, seen = (p**N - 1) // (p - 1), set()
    for s, m, b in itertools.product(range(min(p, 4)), range(min(p, 3)), (None, 0, 1)):
        matrix = Matrix.of(N, s, m, b)
        period, lengths = find_period(matrix, p), cycle_lengths(matrix, p)
        degrees = factor_degrees(matrix, p)
        assert period.irreducible == (degrees == [N])
        if period.irreducible:
            assert lengths == {period.proved_divisor} == {q // period.known_cofactor}
            assert period.status.startswith("equals q")
            assert period.log10_lower_bound == pytest.approx(log10(*lengths))
        else:
            assert period.status == "reducible: the period depends on the seed"
            assert period.log10_upper_bound is period.log10_lower_bound is None
            assert any((p ** degrees[0] - 1) % length == 0 for length in lengths)
            assert p**N * lcm(*(p**d - 1 for d in degrees)) % lcm(*lengths) == 0
        seen.add((period.irreducible, len(lengths) > 1))
    assert {(True, False), (False, True)} <= seen


def test_a_part_of_the_primes_gives_true_bounds():
    p, N = 7, 4  # q = 2^4·5^2
    periods = [find_period(Matrix.of(N, s, m), p) for s in range(p) for m in range(p)]
    assert len({each.known_cofactor for each in periods if each.irreducible}) > 1
    for matrix in (each.matrix for each in periods if each.irreducible):
        [length] = cycle_lengths(matrix, p)
        partial = Period(matrix, p, True, order.prime_exponents(matrix, p, [2]))
        assert not partial.proved
        assert partial.status.endswith("a cofactor of 2 digits is unfactored")
        assert length % partial.proved_divisor == 0 == 400 // partial.known_cofactor % length
        assert partial.log10_lower_bound - 1e-9 <= log10(length) <= partial.log10_upper_bound + 1e-9


@pytest.mark.parametrize("N", [3, 4, 6, 12, 17, 30, 35])
def test_irreducibility_agrees_with_factoring(N):
    matrices = [Matrix.of(N, s, 2**20 + 1) for s in range(3 * N)]
    verdicts = [check_irreducibility(matrix).irreducible for matrix in matrices]
    assert verdicts == [factor_degrees(matrix) == [N] for matrix in matrices]
    assert any(verdicts)


class Stopped(Exception):
    pass


def stop_after(monkeypatch, method, calls):
    """Returns the list of calls made."""
    made, real = [], vars(MersenneResidues)[method]

    def counted(*arguments):
        if len(made) == calls:
            raise Stopped
        made.append(arguments)
        return real(*arguments)

    monkeypatch.setattr(MersenneResidues, method, counted)
    return made


def test_irreducibility_resumes_and_redoes_a_damaged_step(monkeypatch, own_cache):
    monkeypatch.setattr(irreducibility, "MIN_N_CACHED", 0)
    matrix = Matrix.of(256, -1)
    with monkeypatch.context() as patch, pytest.raises(Stopped):
        stop_after(patch, "compose", 5)
        check_irreducibility(matrix)
    [step] = own_cache.rglob("step-32")
    step.write_text(step.read_text().replace("1", "2"))
    made = stop_after(monkeypatch, "compose", 99)
    assert check_irreducibility(matrix).irreducible
    assert len(made) == 8 - 4
    assert check_irreducibility(matrix, seconds=0).irreducible
    assert len(made) == 8 - 4


def test_a_long_power_resumes(monkeypatch):
    monkeypatch.setattr(order, "SECONDS_BETWEEN_SAVES", 0.01)
    matrix = next(row.matrix for row in ROWS if row.name == "mixmax120")
    with monkeypatch.context() as patch, pytest.raises(Stopped):
        stop_after(patch, "continue_power", 3)
        order.prime_exponents(matrix, P, [2])
    made = stop_after(monkeypatch, "continue_power", 999)
    [(in_q, in_period)] = order.prime_exponents(matrix, P, [2]).values()
    assert not made[0][1].is_one()
    assert 2 ** (in_q - in_period) == 64


def test_too_little_time_claims_nothing():
    period = find_period(Matrix.of(30011), seconds=0.1)
    assert (period.status, period.proved, period.log10_lower_bound) == ("not checked", False, None)


def test_a_budget_goes_as_far_on_a_slow_machine(monkeypatch):
    monkeypatch.setattr(irreducibility.time, "process_time", itertools.count(0, 1000).__next__)
    assert check_irreducibility(Matrix.of(256, -1), seconds=0.25).irreducible
    assert check_irreducibility(Matrix.of(256, -1), seconds=0.01) is None


def test_an_unwritable_cache_costs_only_time(own_cache):
    own_cache.write_text("a file is in the way")
    assert find_period(Matrix.of(8, 0, 2**53 + 1), stored=False).status == "equals q/4, proved"


def test_the_stored_results_are_the_published_ones_and_can_be_redone(tmp_path):
    published = ROOT / "reports" / "irreducibility" / "results.json"
    stored = read_periods(STORED)
    write_periods(tmp_path / "again.json", stored)
    assert (tmp_path / "again.json").read_text() == published.read_text()
    assert [each.matrix for each in stored] == list(NAMED_MATRICES.values())
    for each in stored:
        assert all(fmpz(prime).is_probable_prime() for prime in each.primes)
        assert all(pow(P, each.matrix.N, r) == 1 for r in (*each.primes, *each.untested_primes))
        if each.matrix.N == 7307:
            again = find_large_prime(each.matrix, P, each.primes, each.prime_factor_above)
            assert again == (each.prime_factor_above, each.untested_primes)
        if each.matrix.N <= 256:
            assert check_irreducibility(each.matrix).irreducible
        if each.matrix.N <= 120:
            assert order.prime_exponents(each.matrix, P, list(each.primes)) == each.primes
