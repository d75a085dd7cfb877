"""The published results in reports/."""

import base64
import re
import runpy
import zlib

import pytest

import mixcrush
from mixcrush.report.page import gather_runs
from mixcrush.theory.rows import ROWS
from tests.support import REPORTS, p_values


def results_on(page):
    """The parts that follow from the stored results alone. What is known of a period depends on
    how fast the machine is."""
    text = page.read_text()
    packed = re.search('<script id="data"[^>]*>(.*?)</script>', text)[1]
    answer = re.search('<section id="answer".*?</section>', text, re.DOTALL)[0]
    return answer, zlib.decompress(base64.b64decode(packed))


def test_the_page_is_rendered_from_the_stored_results(study):
    assert results_on(study) == results_on(REPORTS / "index.html")


@pytest.mark.parametrize("part", ["big", "lattice"])
def test_each_subject_had_the_whole_battery(part):
    runs = gather_runs([REPORTS / part])
    others = {"mt19937", "mixmax256:skip=2", "mixmax17 (low-reversed)"}
    labels = {subject.label for run in runs for subject in run.plan.subjects}
    assert labels >= {row.name for row in ROWS} | others
    assert all(run.plan.whole_battery for run in runs)


def test_each_run_of_the_study_is_stored():
    parts = runpy.run_path(REPORTS / "study.py")["PARTS"]
    planned = {REPORTS / folder for part in parts.values() for folder, _ in part()}
    assert planned == {plan.parent for plan in REPORTS.rglob("plan.json")}


def test_the_page_is_under_5_megabytes():
    assert (REPORTS / "index.html").stat().st_size < 5_000_000


@pytest.mark.parametrize("spec", ["mixmax8", "mixmax17"])
def test_a_stored_sweep_gives_its_p_values_again(tmp_path, spec):
    stored = p_values(mixcrush.load(REPORTS / "sweep" / spec))
    again = p_values(mixcrush.run(spec, battery="sweep", size=2**23, out=tmp_path))
    assert again and again == {key: pytest.approx(stored[key], rel=1e-4) for key in again}


def test_every_run_is_whole_and_has_one_seed():
    for run in gather_runs([REPORTS]):
        assert (run.exit_status, run.damaged, run.plan.seed) == (0, [], 1), run


def test_mixmax8_is_equal_on_both_engines():
    fast, stock = (mixcrush.load(REPORTS / part / "mixmax8").results for part in ("big", "stock"))
    assert fast.keys() == stock.keys() and len({each.test for each in stock.values()}) == 106
    for key, result in stock.items():
        assert (fast[key].engine, result.engine) == ("fast", "testu01")
        assert result.agrees_with(fast[key])


def test_each_failure_of_bigcrush_is_confirmed_by_testu01():
    def failures(part, engine):
        return {
            (trial.subject.label, trial.test.number)
            for run in gather_runs([REPORTS / part])
            for trial in run.trials
            if trial.verdict == "fail" and trial.attempts[0].engine == engine
        }

    assert failures("big", "fast") == failures("confirm", "testu01") != set()


@pytest.mark.parametrize(
    ("folder", "spec", "number"),
    [("small", "mixmax44851", 8), ("big/mt19937", "mt19937", 80), ("lattice/high", "mixmax17", 3)],
)
def test_a_stored_test_gives_its_p_values_again(tmp_path, folder, spec, number):
    stored = mixcrush.load(REPORTS / folder)
    options = {"battery": stored.plan.battery, "seed": stored.plan.seed, "tests": [number]}
    for key, result in mixcrush.run(spec, out=tmp_path, **options).results.items():
        assert result.agrees_with(stored.results[key])
