import random

import pytest
from flint import nmod_mat
from hypothesis import given, settings
from hypothesis import strategies as st

from mixcrush.theory.lattice import Window, reduce_lattice
from mixcrush.theory.matrix import Matrix, P
from tests.theory.support import dense, matrices, seeded


def shortest(matrix, first=1, skip=0, **window):
    return reduce_lattice(matrix, first, skip, Window.of(matrix.N, first, skip, **window)).shortest


def dense_outputs(matrix, first, skip):
    step, numbers = nmod_mat(dense(matrix), P), random.Random(1)
    state = nmod_mat([[numbers.randrange(P)] for _ in range(matrix.N)], P)
    outputs = state.entries()[first:]
    for _ in range(skip + 1):
        state = step * state
    return outputs + state.entries()[first:]


def check_relations(matrix, first, skip, inner):
    lattice = reduce_lattice(matrix, first, skip, Window.of(matrix.N, first, skip, inner=inner))
    outputs = dense_outputs(matrix, first, skip)
    for each in lattice.relations:
        assert (
            sum(h * outputs[lag] for lag, h in zip(each.lags, each.coefficients, strict=True)) == 0
        )
        assert any(h % 2 for h in each.coefficients)
    return lattice.relations


@settings(seeded, max_examples=30)
@given(matrices(12), st.integers(0, 2), st.integers(0, 3), st.booleans())
def test_relations_hold_for_the_dense_matrix(matrix, first, skip, inner):
    check_relations(matrix, first, skip, inner)


@pytest.mark.parametrize(("first", "skip"), [(0, 0), (1, 2), (6, 1), (150, 2)])
def test_the_sparse_model_of_a_large_matrix_is_sound(first, skip):
    assert check_relations(Matrix.of(200, 12345, 2**40 + 1, 7), first, skip, inner=False)


def test_the_known_relations_are_found_untold():
    eight = shortest(Matrix.of(8, 0, 2**53 + 1))
    assert (eight.lags, eight.coefficients) == ((0, 1, 7, 8), (257, 256, 256, -256))
    assert eight.length == pytest.approx(512.5, abs=0.01) == 1 / eight.spacing
    assert shortest(Matrix.of(17, 0, 2**36 + 1)).length == pytest.approx(6.7e7, rel=0.01)
    assert shortest(Matrix.of(40, 0, 2**42 + 1)).length == pytest.approx(1.05e6, rel=0.01)
    second_difference = shortest(Matrix.of(256, -1), inner=True, width=3)
    assert str(second_difference) == "y[4] − y[257] + 2·y[258] − y[259] ≡ 0"


def test_a_long_skip_leaves_none_in_the_window():
    assert shortest(Matrix.of(7307), skip=100) is None
    assert shortest(Matrix.of(100), skip=30, width=8) is None
