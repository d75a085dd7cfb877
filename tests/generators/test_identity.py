import re

import numpy as np
import pytest

from mixcrush.generators.identity import fingerprint, seeding_defect
from tests.generators.external.support import one


def test_a_fingerprint_follows_the_numbers_and_not_the_name():
    prints = {
        fingerprint(one(spec), seed, streams)
        for spec in ("mixmax17", "mixmax17:skip=1")
        for seed in (1, 2)
        for streams in ("independent", "sequential")
    }
    assert len(prints) == 8
    assert fingerprint(one("mixmax:N=17,m=2^36+1"), 1, "independent") in prints


def test_a_fingerprint_covers_a_whole_file_wherever_it_lies(tmp_path):
    data = np.random.default_rng(1).bytes(1 << 20)
    prints = []
    for name, content in [("a", data + b"1"), ("b", data + b"1"), ("c", data + b"2")]:
        (tmp_path / name).write_bytes(content)
        prints.append(fingerprint(one(f"file:{tmp_path / name}"), 1, "sequential"))
    assert prints[0] == prints[1] != prints[2]


def test_a_fingerprint_covers_the_script_that_a_command_names(tmp_path):
    script, prints = tmp_path / "generator.sh", set()
    for late in "ab":
        script.write_text(f"head -c 100000 /dev/zero; echo {late}")
        prints.add(fingerprint(one(f"exec:sh {script}"), 1, "sequential"))
    assert len(prints) == 2


@pytest.mark.parametrize(
    ("item", "defect"),
    [
        ("exec:cat /dev/zero", "exec:cat /dev/zero ignores its seed.*Put {seed}"),
        (lambda seed: np.random.PCG64(7), "ignores its seed"),
        (lambda seed: np.random.PCG64(seed % 4), "ignores much of its seed"),
    ],
)
def test_a_source_that_ignores_its_seed_is_named(item, defect):
    assert re.search(defect, seeding_defect(one(item), 1))


@pytest.mark.parametrize("spec", ["numpy:SFC64", "exec:cat /dev/urandom"])
def test_seeded_and_truly_random_sources_have_no_defect(spec):
    assert seeding_defect(one(spec), 1) is None


def test_a_global_generator_that_is_never_seeded_is_not_taken_for_a_truly_random_one(tmp_path):
    (module := tmp_path / "never_seeded.py").write_text(
        "import numpy\nbits = numpy.random.PCG64(1)\ndef make(seed): return bits"
    )
    assert "ignores its seed" in seeding_defect(one(f"python:{module}:make"), 1)
