"""The MIXMAX core's 32-bit words, and its rare way of making a batch."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mixcrush.generators.builtin.mixmax import Mixmax, ffi, lib
from mixcrush.theory.matrix import Matrix, P
from tests.generators.builtin.dense import Case, cases

COUNTS = st.sampled_from([1, 7, 4096, 20_000, 70_001])
SHIFTS = st.sampled_from([None, 0, 29, 29, 32])


def start(case):
    return Mixmax(case.matrix, case.first, case.skip).restored(case.vector, case.position)


def read_words(source, count, shift):
    words = np.empty(count, np.uint32)
    lib.mixmax_source_words(source.handle.state, ffi.from_buffer("uint32_t[]", words), count, shift)
    return words


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(cases(st.integers(3, 70)), st.lists(st.tuples(COUNTS, SHIFTS), min_size=1, max_size=5))
def test_words_outputs_and_saved_states_make_one_stream(path, case, calls):
    source, plain = start(case), start(case)
    for count, shift in calls:
        outputs = plain.read(count)
        if shift is None:
            assert np.array_equal(source.read(count), outputs)
        else:
            assert np.array_equal(read_words(source, count, shift), outputs >> shift & 2**32 - 1)
        state, expected = source.save(), plain.save()
        assert state.position == expected.position
        assert np.array_equal(state.vector, expected.vector)


@pytest.mark.parametrize("N", [4, 8, 17])
def test_a_zero_output_is_never_left_as_p(path, N):
    # The coordinates sum to p, so the next vector has x_1 = p + 0 before it is reduced.
    vector = [P - 5, 0, 5, *[0] * (N - 3)]
    case = Case(Matrix.of(N, 0, 2**36 + 1), 1, 0, vector, N)
    expected = case.outputs(100)
    assert expected[0] == 0
    assert start(case).read(100).tolist() == expected
    assert read_words(start(case), 100, 29).tolist() == [output >> 29 for output in expected]
