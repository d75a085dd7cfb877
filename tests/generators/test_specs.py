import random
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mixcrush.arguments import parse_integer, power_text
from mixcrush.errors import BadInput
from mixcrush.generators.mixmax_spec import canonical_spec
from mixcrush.generators.specs import is_builtin, parse_generators
from mixcrush.theory.matrix import Matrix
from tests.generators.external.support import ENVIRONMENT, one

quick = settings(derandomize=True, deadline=None, max_examples=100)
near_powers = st.builds(
    lambda sign, power, rest: sign * 2**power + rest,
    st.sampled_from([1, -1]),
    st.integers(0, 255),
    st.integers(-120, 120),
)


def names(*items):
    return [generator.name for generator in parse_generators(items)]


def test_groups_expand_in_order_without_duplicates():
    assert len(names()) == 16
    assert names() == names("all") == names("table1", "table2", "table3", "mt19937", "mixmax8")
    assert names("randu", "table1", "MIXMAX256:skip=0") == ["randu", "mixmax256", "mixmax256s"]


@pytest.mark.parametrize(
    ("spec", "name"),
    [
        ("mixmax:N=17,m=68719476737", "mixmax17"),
        ("mixmax: m = 2**36 + 1, n=10, s=−1, b=0", "mixmax:N=10,s=-1,m=2^36+1,b=0"),
        ("mixmax:N=5,s=0,m=3,b=-4,first=1", "mixmax:N=5,m=3"),
        ("mixmax256:skip=2,first=0", "mixmax256:first=0,skip=2"),
        ("numpy:pcg64", "numpy:PCG64"),
        ("numpy:randomgen.Xoshiro256", "numpy:Xoshiro256"),
        ("numpy:randomgen.pcg64", "numpy:randomgen.PCG64"),
    ],
)
def test_names_are_canonical_specs(spec, name):
    assert (one(spec).name, one(spec).spec, one(name).name) == (name, name, name)


@quick
@given(st.integers(3, 10**6), near_powers, near_powers, near_powers)
def test_a_matrix_survives_its_spec(N, s, m, b):
    assert parse_integer(power_text(s), "s") == s
    assert one(canonical_spec(Matrix(N, s, m, b))).matrix == Matrix(N, s, m, b)


@pytest.mark.parametrize(
    ("spec", "cause"),
    [
        ("mixmax18", "did you mean mixmax8"),
        ("mt1993", "did you mean mt19937"),
        ("numpy:PCG46", "did you mean PCG64"),
        ("data.bin", "put file:"),
        ("mixmax", "needs N"),
        ("mixmax:N=2", "from 3 to 1,000,000"),
        ("mixmax:N=10^6+1", "from 3 to 1,000,000"),
        ("mixmax:N=9,m=9^99999999999", r"limit of 2\^256"),
        ("mixmax:N=9,m=" + "9" * 5000, r"limit of 2\^256"),
        ("mixmax:N=9,m=9^9^9", "must be an integer"),
        ("mixmax:N=__import__('os')", "must be an integer"),
        ("mixmax:N=1 0", "must be an integer"),
        ("mixmax:N=9,N=9", "twice"),
        ("mixmax:N=9,", "KEY=VALUE"),
        ("mixmax17:skp=1", "did you mean skip"),
        ("mixmax17:N=8", "fixed N"),
        ("mixmax17:first=17", "first"),
        ("mt19937:skip=1", "no parameters"),
        ("file:", "file:PATH"),
        ("file:/", "a folder"),
        ("file:no-such-file", "No such file"),
        ("file:" + "x" * 5000, "too long"),
        ("exec:no-such-program", "no such program"),
        ("exec:true | cat", "no shell"),
        ("exec:true 'open", "quotation"),
        ("python:blocks", "python:MODULE:FACTORY"),
        ("x" * 20_000, "at most 10,000"),
        (42, "not a generator"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_bad_specs_name_their_cause(spec, cause):
    with pytest.raises(BadInput, match=cause):
        one(spec)


def test_an_input_format_that_nothing_uses_is_refused():
    with pytest.raises(BadInput, match="none of them is named"):
        one("mt19937", input_format="u64le")
    with pytest.raises(BadInput, match="did you mean u64le"):
        one("-", input_format="u64l")


def test_different_objects_get_different_names():
    first, second = np.random.PCG64(1), np.random.PCG64(2)
    assert names(first, second, first, random.Random(1)) == [
        "PCG64 object",
        "PCG64 object#2",
        "Random object",
    ]
    assert one(first).spec is None


def test_spec_and_options_make_the_generator_again():
    made = one("exec:echo {seed}", input_format="u64be", interleave=3)
    assert made.options() == {"input_format": "u64be", "interleave": 3}
    assert one(made.spec, **made.options()).name == made.name


def test_is_builtin_loads_nothing():
    assert all(map(is_builtin, ["all", "randu", "mixmax17:skip=2", "mixmax:N=9"]))
    assert not any(map(is_builtin, ["-", "exec:mixmax17", "python:a:b", "numpy:PCG64", ""]))
    code = (
        "import sys; from mixcrush.generators.specs import is_builtin; is_builtin('lib:x'); "
        "sys.exit('numpy' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], env=ENVIRONMENT, check=True)
