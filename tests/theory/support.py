"""The dense matrix, straight from its definition, to hold the fast formulas against."""

from flint import fmpz_mat
from hypothesis import settings
from hypothesis import strategies as st

from mixcrush.theory.matrix import Matrix

seeded = settings(derandomize=True, deadline=None, max_examples=60, database=None)
integers = st.one_of(st.integers(-6, 6), st.integers(-(2**61), 2**61))


def matrices(largest=14):
    return st.builds(Matrix.of, st.integers(3, largest), integers, integers, st.none() | integers)


def dense(matrix):
    def entry(i, j):
        if j == 0 or j > i:
            return 1
        if i == j:
            return 2
        return (i - j + 2) * matrix.m + matrix.b + (matrix.s if (i, j) == (2, 1) else 0)

    return fmpz_mat([[entry(i, j) for j in range(matrix.N)] for i in range(matrix.N)])
