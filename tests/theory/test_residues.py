from flint import nmod_poly
from hypothesis import given
from hypothesis import strategies as st

from mixcrush.theory.matrix import Matrix, P
from mixcrush.theory.polynomial import characteristic_mod
from mixcrush.theory.residues import MersenneResidues, Residues
from tests.theory.support import seeded

terms = st.sampled_from([0, 1, P - 1]) | st.integers(0, P - 1)


@seeded
@given(st.data(), st.sampled_from([2, 3, 4, 5, 8, 9, 16, 17, 31, 33]), st.integers(0, 2**70))
def test_the_native_ring_equals_flint(data, degree, exponent):
    low, a, b = (data.draw(st.lists(terms, min_size=degree, max_size=degree)) for _ in range(3))
    modulus, a, b = nmod_poly([*low, 1], P), nmod_poly(a, P), nmod_poly(b, P)
    ours, flints = MersenneResidues(modulus), Residues(modulus)
    assert ours.power(a, exponent) == flints.power(a, exponent)
    assert ours.compose(a, b) == flints.compose(a, b)


def test_long_sums_of_the_largest_terms_do_not_overflow():
    modulus = characteristic_mod(Matrix.of(1200))
    ours, flints = MersenneResidues(modulus), Residues(modulus)
    largest = nmod_poly([P - 1] * 1200, P)
    assert ours.compose(largest, largest) == flints.compose(largest, largest)
