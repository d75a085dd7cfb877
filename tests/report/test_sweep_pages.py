"""What the page says of one check, and of a choice among generators."""

import base64
import json
import re
import shutil
import zlib

import numpy as np
import pytest

import mixcrush
from mixcrush.report.content import download
from mixcrush.report.content.report import Report
from mixcrush.sweep.table import VERSION
from tests.report.synthetic import ABSENT, made_up_run, made_up_sweep, page_of, words
from tests.support import REPORTS

LINEAR, RELATION, SEEDS = 1512, 1414, 1391


def heading(page):
    found = re.search("<h1>(.*?)</h1>", page.read_text("utf-8"))[1]
    return " ".join(re.sub("<[^>]*>", "", found.replace("<sup>", "^")).split())


def sweeps(outcomes, level=16):
    return [made_up_sweep(name, level, each) for name, each in outcomes.items()]


def big_crush(folder, name, **outcomes):
    return mixcrush.load(made_up_run(folder / name, name, battery="big", **outcomes))


@pytest.mark.parametrize(
    ("outcomes", "verdict", "sentence"),
    [
        ({}, "pass pcg32 passed up to 2^16 bytes", "No test failed on 64 KiB of its output."),
        ({LINEAR: 0}, "fail pcg32 failed at 2^15 bytes", "Bit 0 obeys a linear recurrence of"),
        ({RELATION: 0}, "fail pcg32 failed at 2^14 bytes", "u[n] − 2u[n−1] + u[n−2] − u[n−255] is"),
        (
            {SEEDS: 0},
            "fail pcg32 failed the tests of seeding, and passed the rest up to 2^16 bytes",
            "Seeds that differ only above bit 15 give one stream.",
        ),
        ({LINEAR: 1e-20}, "fail pcg32 failed at 2^15 bytes", "The cause is not confirmed"),
        ({1501: ABSENT}, "incomplete pcg32 has no verdict beyond 2^14 bytes", "Incomplete."),
        ({1301: ABSENT}, "incomplete pcg32 has no verdict", "Incomplete."),
    ],
)
def test_one_check(tmp_path, outcomes, verdict, sentence):
    page = page_of(tmp_path, sweeps({"pcg32": outcomes}))
    assert heading(page) == verdict and sentence in words(page)
    assert ("No test failed" in words(page)) == (not outcomes)
    assert "by chance" not in words(page, "b1")


def test_a_real_failure_is_mapped_to_its_bit(tmp_path):
    (run,) = mixcrush.check("xorshift128+", size=2**13, out=tmp_path, jobs=1, report=True).runs
    sweep = Report([run]).checked.sweep
    assert sweep.failed_bits == {"LinearComplexity": {0: 2**13}}
    assert sweep.evidence["LinearComplexity"][2**13] < 1e-100
    assert re.findall(r"<title>(bit \d+)", (tmp_path / "report.html").read_text()) == ["bit 0"]


FIELD = {"mt19937": {LINEAR: 0}, "pcg32": {}, "splitmix64": {}, "kiss99": {}, "mixmax40": {}}
SPEEDS = {"mt19937": 0.3, "pcg32": 2, "splitmix64": 1.5, "kiss99": 3, "mixmax40": 1}
SPEEDS |= {"mixmax17": 1, "mixmax17:skip=1": 1.4, "ranluxpp": 5, "xoshiro256+": 1}


@pytest.mark.parametrize(
    ("changes", "sentences"),
    [
        (
            {},
            [
                "In new code, use splitmix64. splitmix64, pcg32 and kiss99 passed the sweep",
                "splitmix64 is the fastest (1.5 ns an output)",
                "no flaw found in 3 of the 5 generators",
                "in doubles in mt19937 and mixmax40",
                "Consider changing. Bits of its doubles obey a recurrence over 129 numbers",
                f"This is version {VERSION} of the sweep",
            ],
        ),
        ({"splitmix64": {SEEDS: 0}}, ["use pcg32.", "But splitmix64 failed tests of seeding"]),
        ({"splitmix64": {1601: ABSENT}}, ["use pcg32.", "no verdict on splitmix64"]),
        ({"ranluxpp": {}}, ["use splitmix64 or ranluxpp.", "(ranluxpp) No reason to change."]),
        ({"ranluxpp": {RELATION: 0}}, ["use splitmix64.", "(ranluxpp) Consider changing."]),
        ({"mixmax17": {}}, ["use splitmix64.", "only if it combines 18 of them"]),
        ({name: {LINEAR: 0} for name in FIELD}, ["None of these generators passed."]),
    ],
)
def test_the_recommendation_follows_the_data(tmp_path, changes, sentences):
    page = page_of(tmp_path, sweeps(FIELD | changes), SPEEDS)
    assert heading(page) == "Which generator should I use?"
    assert [each for each in sentences if each not in words(page)] == []


@pytest.mark.parametrize(
    ("spec", "whole", "double", "kind", "combined"),
    [
        ("xoshiro256+", {}, None, "NONE", None),
        ("xoshiro256+", None, {}, "UNTESTED", None),
        ("xoshiro256+", {LINEAR: 0}, {}, "LOW_BITS", None),
        ("xoshiro256+", {LINEAR: 0}, None, "UNPLACED", None),
        ("xoshiro256+", {LINEAR: 0}, {1601: ABSENT}, "UNPLACED", None),
        ("xoshiro256+", {}, {RELATION: 0}, "DOUBLES", 4),
        ("xoshiro128+", {LINEAR: 0}, None, "DOUBLES", 129),
        ("mixmax240", {}, {}, "DOUBLES", 241),
        ("mixmax17:skip=1", {}, {}, "LOW_BITS", None),
    ],
)
def test_structure_is_placed_by_the_bits_that_show_it(spec, whole, double, kind, combined):
    views = {"high": whole, "double": double}
    runs = [made_up_sweep(spec, 16, each, view) for view, each in views.items() if each is not None]
    found = Report(runs).row_of[spec].structure
    assert (found.kind.name, found.combined) == (kind, combined)


@pytest.mark.parametrize(("test", "advice"), [(80, "unless you work mod 2"), (1, "Consider")])
def test_linearity_is_called_mild_only_if_bigcrush_finds_no_more(tmp_path, test, advice):
    runs = [*sweeps(FIELD), big_crush(tmp_path, "mt19937", outcomes={("mt19937", test): [0.0]})]
    answer = words(page_of(tmp_path, runs))
    assert advice in answer and "It fails 1 test of BigCrush." in answer


def test_a_remedy_is_offered_only_if_its_doubles_passed(tmp_path):
    for outcomes in {}, {RELATION: 0}:
        runs = sweeps(FIELD | {"mixmax17": {}})
        runs.append(made_up_sweep("mixmax17:skip=1", 16, outcomes, "double"))
        answer = words(page_of(tmp_path, runs, SPEEDS))
        assert ("mixmax17:skip=1 removes it, for 1.4 times the time" in answer) == (not outcomes)


def test_less_evidence_is_never_recommended_over_more(tmp_path):
    runs = sweeps({"pcg32": {}, "kiss99": {}, "mrg32k3a": {}}) + sweeps({"splitmix64": {}}, 14)
    assert "use pcg32." in words(page_of(tmp_path, runs, SPEEDS | {"mrg32k3a": 4}))
    runs += [big_crush(tmp_path, "kiss99")]
    runs += [big_crush(tmp_path, "pcg32", outcomes={("pcg32", 1): [0.0]})]
    answer = words(page_of(tmp_path, runs, SPEEDS))
    assert "use kiss99. kiss99 passed both BigCrush and the sweep" in answer
    assert "in doubles in pcg32" in answer


def test_without_speeds_none_is_called_the_fastest(tmp_path):
    page = page_of(tmp_path, sweeps({"mt19937": {LINEAR: 0}, "pcg32": {}, "splitmix64": {}}))
    assert "Use any of the 2 that passed." in words(page) and "fastest" not in words(page)
    assert "choice-chart" not in page.read_text("utf-8")


#: In the order of the entropy of a step. The first, third, fifth and sixth have m = 1.
FAMILY = ["mixmax:N=14,s=1", "mixmax:N=8,s=8,m=257", "mixmax:N=91,s=63", "mixmax:N=8,m=2^26+1"]
FAMILY += ["mixmax256", "mixmax256s", "mixmax8", "mixmax17"]


@pytest.mark.parametrize(
    ("failing", "sentence"),
    [
        ((0, 2, 4, 5), "the entropy of an output and the length of the shortest relation predict"),
        ((0, 1, 2, 3), "the entropy of a step predicts best, with 100% of 16 pairs"),
    ],
)
def test_what_predicts_quality_follows_the_data(tmp_path, failing, sentence):
    runs = sweeps(
        {name: {RELATION: 0} if k in failing else {} for k, name in enumerate(FAMILY)}, 14
    )
    runs.append(mixcrush.load(made_up_run(tmp_path / "small", FAMILY)))
    page = page_of(tmp_path, runs)
    assert sentence in words(page, "threshold") and sentence not in words(page)
    assert "but not for the sweep" in words(page, "threshold")


def test_the_lattice_section_says_what_the_sweep_saw(tmp_path):
    generators = ["mixmax256", "mixmax17"]
    outcomes = {(name, 1): [0.0] for name in generators}
    runs = sweeps({"mixmax256": {RELATION: 0}, "mixmax17": {}})
    runs.append(mixcrush.load(made_up_run(tmp_path / "a", generators, outcomes, battery="lattice")))
    table = words(page_of(tmp_path, runs), "b2")
    assert "not seen seen by the sweep at 2^14 bytes mixmax17" in table
    assert "not seen not seen by the sweep at 2^16 bytes" in table


def test_many_sweeps_carry_only_their_failures(tmp_path, monkeypatch):
    monkeypatch.setattr(download, "MAX_WHOLE_SWEEPS", 1)
    page = page_of(tmp_path, sweeps({"mt19937": {LINEAR: 0}, "pcg32": {}}))
    packed = re.search('<script id="data"[^>]*>(.*?)</script>', page.read_text("utf-8"))[1]
    _, *rows = zlib.decompress(base64.b64decode(packed)).decode().splitlines()
    assert rows and all(row.startswith("mt19937") and f",{LINEAR}," in row for row in rows)
    assert "mixcrush export has them all" in words(page, "statistics")


def test_the_frontier(tmp_path):
    shutil.copy(REPORTS / "frontier.json", file := tmp_path / "frontier.json")
    runs, data = sweeps({"mixmax15": {}}, 13), json.loads((REPORTS / "frontier.json").read_text())
    section = words(page_of(tmp_path, runs), "frontier")
    assert "chose mixmax15" in section and "no clear gain" in section and "Sweep pass" in section
    file.write_text(json.dumps(data | {"winner": None}))
    assert "so here is the frontier" in words(page_of(tmp_path, runs), "frontier")
    file.write_text(json.dumps(data | {"baseline": "absent"}))
    with pytest.raises(mixcrush.BadInput, match=r"frontier\.json is not"):
        page_of(tmp_path, runs)


def test_the_search_for_doubles_with_no_short_relation(tmp_path):
    runs, file = sweeps({"mixmax17:skip=1": {}}, 13), tmp_path / "doubles.json"
    data = json.loads((REPORTS / "doubles.json").read_text())
    file.write_text(json.dumps(data))
    section = words(page_of(tmp_path, runs), "doubles")
    assert "mixmax17:skip=1 needs none" in section and "5.1 short, 18 terms" in section
    kept = [each for each in data["points"] if each["spec"] in ("mixmax17", "ranluxpp")]
    file.write_text(json.dumps(data | {"points": kept}))
    assert "is without one" in words(page_of(tmp_path, runs), "doubles")
    file.write_text(json.dumps(data | {"windows": [32]}))
    with pytest.raises(mixcrush.BadInput, match=r"doubles\.json is not"):
        page_of(tmp_path, runs)


def test_samplers_are_not_ranked_as_generators(tmp_path):
    for seed in range(3):
        np.save(file := tmp_path / f"{seed}.npy", np.random.default_rng(seed).normal(size=20_000))
        mixcrush.check(file, distribution="norm", out=tmp_path / "runs" / str(seed), jobs=1)
    page = mixcrush.write_report(tmp_path / "runs")
    assert "All 3 generators passed the tests of samplers" in words(page)
    shown = " ".join(words(page, name) for name in ("answer", "comparison", "method"))
    assert "numbers" in words(page, "comparison") and "bytes" not in shown and "sweep" not in shown
