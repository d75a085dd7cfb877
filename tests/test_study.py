"""The published results in reports/."""

import base64
import re
import runpy
import shutil
import zlib
from functools import cache

import numpy as np
import pytest

import mixcrush
from mixcrush.report.page import gather_runs
from mixcrush.sweep.table import VERSION
from mixcrush.theory.rows import ROWS
from tests.support import REPORTS, TINY


@cache
def runs_in(part):
    return gather_runs([REPORTS / part])


def stored(name):
    return mixcrush.load(REPORTS / f"{name}.zip")


def results_on(page):
    """The parts that follow from the stored results alone. What is known of a period depends on
    how fast the machine is."""
    text = page.read_text()
    packed = re.search('<script id="data"[^>]*>(.*?)</script>', text)[1]
    answer = re.search('<section id="answer".*?</section>', text, re.DOTALL)[0]
    return answer, zlib.decompress(base64.b64decode(packed))


def test_the_page_is_rendered_from_the_stored_results(study):
    is_same = results_on(study) == results_on(REPORTS / "index.html")  # a diff would take minutes
    assert is_same, "render it again: python reports/study.py small"


@pytest.mark.parametrize("part", ["big", "lattice"])
def test_each_subject_had_the_whole_battery(part):
    runs = runs_in(part)
    others = {"mt19937", "mixmax256:skip=2", "mixmax17 (low-reversed)"}
    labels = {subject.label for run in runs for subject in run.plan.subjects}
    assert labels >= {row.name for row in ROWS} | others
    assert all(run.plan.whole_battery for run in runs)


def test_each_run_of_the_study_is_stored():
    parts = runpy.run_path(REPORTS / "study.py")["PARTS"]
    planned = {name for part in parts.values() for name, _ in part()}
    present = {str(file.relative_to(REPORTS).with_suffix("")) for file in REPORTS.rglob("*.zip")}
    assert present == planned
    assert sum(file.is_file() for file in REPORTS.rglob("*")) < 300


def test_the_script_resumes_a_stored_run_and_stores_it_again(tmp_path):
    script = runpy.run_path(shutil.copy(REPORTS / "study.py", tmp_path))
    arguments = {"generators": "mt19937", "battery": TINY}
    half = mixcrush.run(**arguments, shard="1/2", out=tmp_path / "tiny", jobs=1)
    script["store"]("tiny")
    assert not script["stored"]("tiny").is_complete
    assert script["finish"]("tiny", arguments, 1) == 0
    whole = script["stored"]("tiny")
    assert whole.is_complete and half.results.items() < whole.results.items()
    assert not (tmp_path / "tiny").exists()


def test_the_page_is_under_5_megabytes():
    assert (REPORTS / "index.html").stat().st_size < 5_000_000


@pytest.mark.parametrize(("spec", "view"), [("mixmax17", "double"), ("ranluxpp", "high")])
def test_a_stored_sweep_gives_its_p_values_again(tmp_path, spec, view):
    before = stored(f"sweep/{spec}").results
    run = mixcrush.run(spec, battery="sweep", size=2**21, view=view, out=tmp_path, jobs=1)
    assert len(run.results) > 50
    for key, result in run.results.items():
        again, first = (np.array(each.p_values, float) for each in (result, before[key]))
        assert again == pytest.approx(first, rel=1e-4, nan_ok=True)


def test_the_readme_and_the_page_name_the_sweep_that_was_run():
    assert stored("sweep/mt19937").plan.subjects[0].version == VERSION
    for file in "README.md", "index.html":
        assert f"version {VERSION} of the sweep" in (REPORTS / file).read_text()


def test_every_run_is_whole_and_has_one_seed(study):
    page = study.read_text()
    assert 'id="incomplete"' not in page and 'class="badge error"' not in page
    assert "<li>seed <b>1</b></li>" in page


def test_mixmax8_is_equal_on_both_engines():
    fast, stock = (stored(f"{part}/mixmax8").results for part in ("big", "stock"))
    assert fast.keys() == stock.keys() and len({each.test for each in stock.values()}) == 106
    for key, result in stock.items():
        assert (fast[key].engine, result.engine) == ("fast", "testu01")
        assert result.agrees_with(fast[key])


def test_each_failure_of_bigcrush_is_confirmed_by_testu01():
    def failures(part, engine):
        return {
            (trial.subject.label, trial.test.number)
            for run in runs_in(part)
            for trial in run.trials
            if trial.verdict == "fail" and trial.attempts[0].engine == engine
        }

    assert failures("big", "fast") == failures("confirm", "testu01") != set()


@pytest.mark.parametrize(
    ("name", "spec", "number"),
    [("small", "mixmax44851", 8), ("big/mt19937", "mt19937", 80), ("lattice/high", "mixmax17", 3)],
)
def test_a_stored_test_gives_its_p_values_again(tmp_path, name, spec, number):
    before = stored(name)
    options = {"battery": before.plan.battery, "seed": before.plan.seed, "tests": [number]}
    for key, result in mixcrush.run(spec, out=tmp_path, **options).results.items():
        assert result.agrees_with(before.results[key])
