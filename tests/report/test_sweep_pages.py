"""What the page says of one check, and of a choice among generators."""

import base64
import json
import re
import shutil
import zlib

import pytest

import mixcrush
from mixcrush.report.content import download
from mixcrush.report.content.report import Report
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


FIELD = {"mt19937": {LINEAR: 0}, "pcg32": {}, "splitmix64": {}, "mixmax8": {}, "mixmax40": {}}
SPEEDS = {"mt19937": 0.3, "pcg32": 2, "splitmix64": 1.5, "mixmax8": 1, "mixmax40": 3, "mixmax17": 1}


@pytest.mark.parametrize(
    ("changes", "sentences"),
    [
        (
            {},
            [
                "Use splitmix64 or mixmax40. 4 of the 5 generators passed the sweep up to 2^16",
                "splitmix64 is the fastest that is not a MIXMAX (1.5 ns an output)",
                "across three vectors (length 7)",
                "mt19937 failed the sweep at 2^15 bytes.",
            ],
        ),
        ({"splitmix64": {SEEDS: 0}}, ["Use pcg32 or mixmax40.", "3 of the 5"]),
        ({"splitmix64": {1601: ABSENT}}, ["Use pcg32 or", "splitmix64 has no verdict yet"]),
        ({"mixmax17": {}, "mixmax15": {}}, ["mixmax17 (1.0 ns an output) has the matrix that"]),
        ({"mixmax17": {RELATION: 0}}, ["or mixmax40.", "mixmax17 failed the sweep at 2^14 bytes."]),
        ({name: {LINEAR: 0} for name in FIELD}, ["None of these generators passed."]),
    ],
)
def test_the_recommendation_follows_the_data(tmp_path, changes, sentences):
    page = page_of(tmp_path, sweeps(FIELD | changes), SPEEDS)
    assert heading(page) == "Which generator should I use?"
    assert [each for each in sentences if each not in words(page)] == []


def test_less_evidence_is_never_recommended_over_more(tmp_path):
    runs = sweeps({"pcg32": {}, "mixmax8": {}, "mixmax40": {}}) + sweeps({"splitmix64": {}}, 14)
    assert "Use pcg32 or mixmax40." in words(page_of(tmp_path, runs, SPEEDS))
    runs += [big_crush(tmp_path, "mixmax8")]
    runs += [big_crush(tmp_path, "pcg32", outcomes={("pcg32", 1): [0.0]})]
    answer = words(page_of(tmp_path, runs, SPEEDS))
    assert "Use mixmax8. 1 of the 4 generators passed both BigCrush and the sweep" in answer
    assert "pcg32 failed. splitmix64 and mixmax40 had no failure, but were tested less" in answer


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
    assert sentence in words(page) and sentence in words(page, "threshold")
    assert "but not for the sweep" in words(page)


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
