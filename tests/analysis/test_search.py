import json
import runpy

import pytest

from mixcrush import analysis
from mixcrush.analysis.ranges import parse_values
from mixcrush.errors import BadInput
from mixcrush.generators.specs import parse_generators
from mixcrush.theory.matrix import Matrix
from mixcrush.theory.period import factor_degrees
from mixcrush.workers.worker import Worker
from tests.support import REPORTS, cli


def test_it_finds_the_papers_generators_again():
    found = analysis.search("255..257", s="-2..1", seconds=0, jobs=2)
    assert "mixmax256" in set(found.generator)
    assert "mixmax17" in set(analysis.search(range(16, 19), k="34..38", seconds=0).generator)


def test_it_keeps_exactly_the_irreducible_ranks_them_and_resumes(monkeypatch):
    found = analysis.search(8, s="0..9", k=[20, 30], b="0,1", jobs=1)
    everything = [Matrix(8, s, 2**k + 1, b) for s in range(10) for k in (20, 30) for b in (0, 1)]
    expected = {matrix for matrix in everything if factor_degrees(matrix) == [8]}
    assert {each.matrix for each in parse_generators(found.generator)} == expected != set()
    assert found.entropy.round(3).is_monotonic_decreasing

    monkeypatch.setattr(Worker, "submit", lambda *_, **__: pytest.fail("it did not resume"))
    best = analysis.search(8, s="0..9", k=[20, 30], b="0,1", rank_by="relation", top=1)
    assert list(best.shortest_relation) == [found.shortest_relation.max()]


def test_the_command_offers_a_new_generator_with_a_proved_period():
    lines = cli("search", "--N", 8, "--k", "28..32", "--s", "-3..3", "--proved").stdout
    spec, *_, last = lines.splitlines()[1].split()
    assert spec.startswith("mixmax:N=8") and last == "proved"
    assert parse_generators(spec)[0].name == spec


def test_ranges():
    assert parse_values("-2..1,2^4+1,5-6,0", "s", -9, 99) == [-2, -1, 0, 1, 17, 5, 6]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"N": 2}, "N must be from 3"),
        ({"N": "9..8"}, "empty"),
        ({"N": [8.5]}, "integers"),
        ({"N": 8, "s": "0..2^60"}, "values"),
        ({"N": "3..9999", "s": "0..99999"}, "candidates"),
        ({"N": 8, "k": "__import__('os')"}, "must be an integer"),
        ({"N": 8, "rank_by": "entrpy"}, "did you mean entropy"),
        ({"N": 8, "jobs": 0}, "--jobs"),
    ],
)
def test_bad_input(options, cause):
    with pytest.raises(BadInput, match=cause):
        analysis.search(**options)


def test_each_skip_has_a_row():
    found = analysis.search(9, k=32, skip="0..1", seconds=0, jobs=1, rank_by="relation")
    assert list(found.generator) == ["mixmax:N=9,m=2^32+1,skip=1", "mixmax:N=9,m=2^32+1"]


def test_the_stored_frontier_is_true_and_gives_mixmax15():
    script = runpy.run_path(str(REPORTS / "frontier.py"))
    stored = json.loads(script["RESULT"].read_text("utf-8"))
    points = stored["points"]
    assert script["frontier"](points) == points
    assert script["winner"](points) == stored["winner"] == "mixmax15"
    for each in points:
        if each["spec"] in ("mixmax15", "mixmax17"):
            [row] = analysis.analyses(each["spec"], seconds=0)
            assert script["point"](row, each["nanoseconds_per_output"]).items() <= each.items()
        assert each["period_proved"] == (each["spec"] != "mixmax17")


def test_the_new_name_leaves_the_long_spec_as_run_folders_know_it():
    specs = ["mixmax15", "mixmax15:skip=1", "mixmax:N=15,m=2^31+1"]
    generators = parse_generators(specs)
    assert [each.name for each in generators] == specs
    assert len({each.matrix for each in generators}) == 1
