from flint import nmod_mat
from hypothesis import given
from hypothesis import strategies as st

from mixcrush.theory.matrix import P
from mixcrush.theory.polynomial import characteristic, characteristic_mod
from tests.theory.support import dense, matrices, seeded


@seeded
@given(matrices(24))
def test_equals_the_dense_polynomial(matrix):
    assert characteristic(matrix) == dense(matrix).charpoly()
    assert dense(matrix).det() == 1


@seeded
@given(matrices(24), st.sampled_from([2, 7, P]))
def test_equals_the_dense_polynomial_mod_p(matrix, p):
    assert characteristic_mod(matrix, p) == nmod_mat(dense(matrix), p).charpoly()
