"""The expected numbers are from CLHEP 2.4.3.0's MixMaxRng."""

import pickle
import re

import numpy as np
import pytest

import mixcrush
from mixcrush.errors import BadInput
from mixcrush.generators.builtin.table import builtin
from mixcrush.theory.matrix import P
from tests.support import DATA, TINY

#: What saveStatus wrote 99 numbers after setSeeds({12345, 67890, -3, 2^32 + 4}, 4).
STATUS = (DATA / "clhep-status.conf").read_text()
*VECTOR, COUNTER, SUM = re.findall(r"\d+", STATUS.partition("{")[2])


def assert_draws(source, first_word, last_flat):
    """An `unsigned int`, then 98 calls of flat()."""
    outputs = source.read(99).tolist()
    assert outputs[0] % 2**32 == first_word
    assert outputs[-1] / P == pytest.approx(last_flat, abs=2**-51)


@pytest.mark.parametrize(
    ("spec", "seed", "first_word", "last_flat"),
    [
        ("geant4", 12345, 3577525917, 0.73173531738005826),
        ("CLHEP", 2**64 - 1, 1909457027, 0.99427589851014897),
        ("geant4:seeds=12345", 1, 1258876654, 0.97962186935148554),
        ("mixmax17", 12345, 1258876654, 0.97962186935148554),
        ("geant4:seeds=12345, 67890", 1, 3242401986, 0.30851986167717271),
        ("geant4:seeds=12345,67890,-3,2^32+4", 9, 1894266898, 0.42587219903809337),
        ("geant4:seeds=0,0", 1, 0, 0.39806115806823206),
    ],
)
def test_seeding(spec, seed, first_word, last_flat):
    assert_draws(builtin(spec).seeded(seed), first_word, last_flat)


@pytest.mark.parametrize(
    "content",
    [
        STATUS.encode(),
        STATUS.replace("\n", "\r\n").encode("utf-16"),
        STATUS.replace(", ", ",\n  ").encode("utf-8-sig"),
        ("-- status --\n" + STATUS.replace("=4; sumtot=", "= 4sumtot= ")[:-2] + "\n--").encode(),
        "\n".join(["MixMaxRng-begin 12345", *VECTOR, COUNTER, SUM, "MixMaxRng-end"]).encode(),
    ],
    ids=["saveStatus", "from Windows", "wrapped", "showStatus", "stream"],
)
def test_a_status_goes_on_where_the_engine_was(tmp_path, content):
    path = tmp_path / "run 0,a=b:é.rndm"
    path.write_bytes(content)
    generator = builtin(f"geant4:status={path}")
    generator.prepare()
    path.unlink()
    assert_draws(pickle.loads(pickle.dumps(generator)).seeded(1), 2783801364, 0.0089708476030703199)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no whole state"),
        (STATUS[:200], "no whole state"),
        (STATUS[:-6], "damaged"),
        (STATUS.replace("1767", "1768"), "damaged"),
        (STATUS.replace("counter=4", "counter=18"), "from 1 to 17"),
        (STATUS.replace("{", "{0, "), "18 numbers"),
        (STATUS * 2, "2 states"),
        ("V[N]={" + "0, " * 16 + "0}; counter=17; sumtot=0;", "zeros"),
        (STATUS + " " * 2**20, "at most 1 MiB"),
    ],
    ids=lambda value: str(len(value)),
)
def test_a_bad_status_is_refused(tmp_path, text, cause):
    (tmp_path / "status").write_text(text)
    with pytest.raises(BadInput, match=cause):
        builtin(f"geant4:status={tmp_path}/status").prepare()


@pytest.mark.parametrize(
    ("spec", "cause"),
    [
        ("geant4:", "write geant4"),
        ("geant4:seed=1", "did you mean seeds"),
        ("geant4:seeds=1,2,3,4,5", "at most 4"),
        ("geant4:seeds=1,x", "must be an integer"),
        ("geant4:status=/no/such", "cannot read"),
    ],
)
def test_a_bad_spec_is_refused(spec, cause):
    with pytest.raises(BadInput, match=cause):
        builtin(spec).prepare()


def test_a_run_of_a_status_is_analysed_without_the_file(tmp_path):
    path = tmp_path / "currentRun.rndm"
    path.write_text(STATUS)
    run = mixcrush.run([f"geant4:status={path}", "geant4"], battery=TINY, out=tmp_path / "run")
    path.unlink()
    assert set(run.summary().verdict) == {"pass"}
    frame = mixcrush.analyze([f"geant4:status={path}", "geant4", "mixmax17"], seconds=0)
    assert np.ptp(frame.shortest_relation) == 0
