"""One generator, by every way in."""

import shlex
import sys

import numpy as np
import pytest

import mixcrush
from tests.generators.external.support import cli, compiled

OUTPUTS = 12_500_000
# NumPy's SFC64, from the state that NumPy makes of the seed 1.
SFC64 = """
#include <stdlib.h>
#include <mixcrush.h>
typedef struct { uint64_t a, b, c, counter; } sfc;
int mixcrush_width(void) { return 64; }
void *mixcrush_create(uint64_t seed) {
    sfc *s = malloc(sizeof *s);
    *s = (sfc){%du, %du, %du, %du + seed - 1};
    return s;
}
size_t mixcrush_fill(void *state, uint64_t *outputs, size_t count) {
    sfc s = *(sfc *)state;
    for (size_t i = 0; i < count; i++) {
        uint64_t x = outputs[i] = s.a + s.b + s.counter++;
        s = (sfc){s.b ^ s.b >> 11, 9 * s.c, (s.c << 24 | s.c >> 40) + x, s.counter};
    }
    *(sfc *)state = s;
    return count;
}
"""
MODULE = """
import sys
import numpy as np

def blocks(seed):
    bits = np.random.SFC64(seed)
    while True:
        yield bits.random_raw(10_007)

if __name__ == "__main__":
    for block in blocks(int(sys.argv[1])):
        sys.stdout.buffer.write(block.astype(">u8").tobytes())
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sfc64")
    compiled(folder / "sfc.so", SFC64 % tuple(np.random.SFC64(1).state["state"]["state"].tolist()))
    (folder / "sfc.py").write_text(MODULE)
    np.random.SFC64(1).random_raw(OUTPUTS).astype(">u8").tofile(folder / "sfc.bin")
    yield folder
    (folder / "sfc.bin").unlink()


def p_values(run):
    return [trial.attempts[0].p_values for trial in run.trials]


@pytest.mark.parametrize(("engine", "tests"), [("fast", "8,10"), ("testu01", "10")])
def test_every_way_in_gives_the_same_p_values(folder, engine, tests, monkeypatch):
    monkeypatch.chdir(folder)
    specs = [
        "numpy:SFC64",
        "python:sfc:blocks",
        "lib:sfc.so",
        f"exec:{shlex.quote(sys.executable)} sfc.py {{seed}}",
        "file:sfc.bin",
        np.random.Generator(np.random.SFC64(1)),
    ]
    options = {"tests": tests, "streams": "sequential", "engine": engine, "jobs": 1}
    found = p_values(mixcrush.run(specs, input_format="u64be", out=engine, **options))

    flags = ["--tests", tests, "--engine", engine, "--input-format", "u64be", "--out"]
    done = cli("run", "-", *flags, f"{engine}-stdin", input=(folder / "sfc.bin").read_bytes())
    assert done.returncode == 0, done.stderr
    expected = p_values(mixcrush.load(f"{engine}-stdin"))

    assert len(expected[-1]) == 5
    assert all(0 < p < 1 for test in expected for p in test)
    assert found == expected * len(specs)
