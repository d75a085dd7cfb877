import csv
import io
import json

import pytest
from junitparser import Error, Failure, JUnitXml
from markdown_it import MarkdownIt

import mixcrush
from tests.support import DATA, TINY, cli
from tests.toy_generators import Biased

CONTRACT = (
    "generator view battery test repetition attempt statistic_index statistic p_value verdict "
    "final_verdict words cpu_seconds engine"
)
LABELS = ["<script>alert(1)</script>", "=1+1", '@a|*b* `c` [d](e) &amp; "f", ü']


@pytest.fixture(scope="module")
def hostile(tmp_path_factory):
    """Failing generators with hostile names, and one result missing."""
    generators = [Biased(1) for _ in LABELS]
    for generator, label in zip(generators, LABELS, strict=True):
        generator.name = label
    folder = tmp_path_factory.mktemp("hostile")
    mixcrush.run([*generators, "mt19937"], battery=TINY, tests="3-4", out=folder)
    (folder / "results/mt19937/t003-r0-a0.json").unlink()
    return folder


def test_csv_and_json_have_the_contracts_columns_and_full_precision():
    run = mixcrush.load(DATA / "format-1")
    rows = list(csv.DictReader(io.StringIO(cli("export", run.folder, "--format=csv").stdout)))
    assert list(rows[0])[:14] == CONTRACT.split()
    stored = [p for trial in run.trials for attempt in trial.attempts for p in attempt.p_values]
    assert [float(row["p_value"]) for row in rows] == stored
    assert [row["p_value"] for row in json.loads(mixcrush.export(run.folder, "json"))] == stored


def test_csv_holds_no_formula(hostile):
    names = {
        row["generator"] for row in csv.DictReader(io.StringIO(mixcrush.export(hostile, "csv")))
    }
    assert names == {LABELS[0], f"'{LABELS[1]}", f"'{LABELS[2]}", "mt19937"}


def test_a_third_party_parser_reads_the_junit_file(hostile):
    suites = JUnitXml.fromstring(mixcrush.export(hostile, "junit").encode())
    assert [suite.name for suite in suites] == [f"Tiny.{name}" for name in [*LABELS, "mt19937"]]
    assert (suites.tests, suites.failures, suites.errors) == (8, 6, 1)
    outcomes = [[type(each) for each in case.result] for suite in suites for case in suite]
    assert outcomes == [[Failure]] * 6 + [[Error], []]


def test_labels_stay_text_in_markdown(hostile):
    markdown = MarkdownIt("commonmark").enable("table")
    text = mixcrush.export(hostile, "markdown")
    cells = [token.children for token in markdown.parse(text) if token.type == "inline"]
    plain = {cell[0].content for cell in cells if [token.type for token in cell] == ["text"]}
    assert plain >= set(LABELS)
    assert "<script" not in markdown.render(text)


def test_the_testu01_summary_never_passes_what_did_not_run(hostile):
    assert "All tests were passed" not in mixcrush.export(hostile, "testu01")
    summaries = mixcrush.export(DATA / "format-1", "testu01")
    assert summaries.count("All tests were passed") == 2
    assert "  8  MatrixRank                       eps  \n" in summaries


def test_an_incomplete_run_is_named_on_stderr(hostile):
    assert "1 of 8 tests are unfinished" in cli("export", hostile).stderr
