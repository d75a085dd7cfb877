"""The page compares only what can be compared, and says what each result rests on."""

import json

import pytest

import mixcrush
from tests.report.synthetic import ABSENT, made_up_run, page_on, words
from tests.support import TINY, cli

USERS = "numpy:PCG64"


def test_the_probes_have_their_own_section(study):
    assert "mixmax:N=" not in words(study, "comparison")
    assert "mixmax:N=8,s=5 5.0 fail 123/144" in words(study, "threshold")


def test_a_users_own_parameters_stay_in_the_main_table(tmp_path):
    generators = ["mixmax:N=10,s=-1", "mixmax:N=150,s=-1", "mixmax17"]
    page = page_on(tmp_path, generators, {(generators[0], 1): [0.0]})
    assert generators[0] in words(page, "comparison") and words(page, "threshold")


def test_a_battery_leaves_the_main_table_only_if_it_adds_nothing(tmp_path):
    made_up_run(tmp_path / "crush", USERS, {(USERS, 1): [0.0]}, battery="crush", tests="1")
    made_up_run(tmp_path / "small", USERS)
    assert "SmallCrush" not in words(mixcrush.write_report(tmp_path), "comparison")
    made_up_run(tmp_path / "other", "randu")
    assert "SmallCrush" in words(mixcrush.write_report(tmp_path), "comparison")


def test_short_and_long_relations_and_the_control_look_different(tmp_path):
    failing = [("mixmax256", 1), ("mixmax256", 3), ("mixmax17", 1)]
    generators = ["mixmax17", "mixmax256", "mt19937"]
    page = page_on(tmp_path, generators, {key: [0.0] for key in failing}, battery="lattice")
    answer, table = words(page), words(page, "b1")
    assert "found a linear relation in 2 of 2 MIXMAX generators" in answer
    assert "fail In mixmax256, the relation has a length of 1.7. Tests that are given" in answer
    assert "aimed fail In mixmax17, the relation has a length of 6.7 × 10^7. In this" in answer
    assert "control mt19937 passed the tests for MIXMAX’s relations" in answer
    assert "fail 1.7 has none seen seen not run" in table
    assert "aimed fail 6.7 × 10^7 5.1 in 3 vectors 8.4 × 10^9 seen not seen not run" in table
    assert 'class="badge pass"' not in page.read_text("utf-8")


@pytest.mark.parametrize(
    ("generator", "outcomes", "sentence"),
    [
        (USERS, {}, "None of MIXMAX’s relations was found in numpy:PCG64."),
        (USERS, {(USERS, 2): [0.0]}, "numpy:PCG64 failed tests for MIXMAX’s relations."),
        ("mixmax8", {}, "found no relation within their window"),
        ("mixmax8", {("mixmax8", 1): [ABSENT]}, "has no verdict on mixmax8"),
        ("mixmax8", {("mixmax8", 1): [0.0], ("mixmax8", 3): [ABSENT]}, "lags have no verdict"),
    ],
)
def test_the_lattice_battery_on_one_generator(tmp_path, generator, outcomes, sentence):
    assert sentence in words(page_on(tmp_path, generator, outcomes, battery="lattice", tests="1-4"))


def test_tests_that_shared_a_stream_get_no_interval(tmp_path):
    for streams in ("independent", "shared"):
        generators = {"independent": [USERS, "mt19937"], "shared": ["numpy:SFC64", "mixmax8"]}
        page = page_on(tmp_path / streams, generators[streams], streams=streams)
        is_shared = streams == "shared"
        assert ("tests shared a stream" in words(page)) == is_shared
        for claim in ("95% of studies", "% of runs", "in the band"):
            assert (claim in words(page, "b1")) != is_shared
        assert ('class="band"' in page.read_text("utf-8")) != is_shared
    both = words(mixcrush.write_report(tmp_path), "b1")
    assert "The 2 such generators with no failure had 0 suspects in 30 statistics" in both


def test_it_says_what_was_read(tmp_path):
    assert "were not read" in words(page_on(tmp_path / "wide", USERS))
    narrow = page_on(tmp_path / "narrow", "ranlux24")
    assert "The 24-bit outputs were packed end to end" in words(narrow)


def test_it_warns_of_constant_bits(tmp_path):
    def odd(seed):
        import numpy as np

        rng = np.random.default_rng(seed)
        while True:
            yield rng.integers(2**32, size=4096, dtype=np.uint32) | 1

    mixcrush.run(odd, battery=TINY, tests=1, out=tmp_path, jobs=1, report=True)
    assert "bit 0 is always 1" in words(tmp_path / "report.html")


def test_speeds_come_from_one_benchmark(tmp_path):
    made_up_run(tmp_path / "a", USERS), made_up_run(tmp_path / "b", "numpy:SFC64")
    assert "ns an output" in words(mixcrush.write_report(tmp_path / "a"), "comparison")
    assert "ns an output" not in words(mixcrush.write_report(tmp_path), "comparison")
    timings = [{"generator": USERS, "nanoseconds_per_output": 12.345}]
    (tmp_path / "speeds.json").write_text(json.dumps(timings))
    table = words(mixcrush.write_report(tmp_path), "comparison")
    assert "15/15 12.35" in table and "15/15 not timed" in table
    cli("report", tmp_path, "-o", tmp_path / "again.html")
    assert words(tmp_path / "again.html", "comparison") == table


@pytest.mark.parametrize(
    "text", ["", "[1]", '[{"generator": "a"}]', "7", "[" * 10**5, " " * 2**21], ids=len
)
def test_a_bad_benchmark_is_refused(tmp_path, text):
    (made_up_run(tmp_path, USERS) / "speeds.json").write_text(text)
    with pytest.raises(mixcrush.BadInput, match=r"speeds\.json is"):
        mixcrush.write_report(tmp_path)
