"""The published results in reports/."""

import re

import pytest

import harness
from harness.report.page import gather_runs
from harness.verdicts.equality import p_values_equal
from tests.support import ROOT

REPORTS = ROOT / "reports"


def results_on(page):
    """The parts that follow from the stored results alone. Charts depend on matplotlib's version,
    and what is known of a period on how fast the machine is."""
    parts = ('<section id="answer".*?</section>', '<script id="data".*?</script>')
    return [re.search(part, page.read_text(), re.DOTALL)[0] for part in parts]


def test_the_page_is_rendered_from_the_stored_results(tmp_path):
    assert not [sentence for run in gather_runs([REPORTS]) for sentence in run.damaged]
    again = harness.write_report(REPORTS, tmp_path / "index.html")
    assert results_on(again) == results_on(REPORTS / "index.html")
    assert again.stat().st_size < 5e6


@pytest.mark.parametrize(
    ("folder", "spec", "number"),
    [("small", "mixmax44851", 8), ("big/mt19937", "mt19937", 80), ("lattice/high", "mixmax17", 3)],
)
def test_a_stored_test_gives_its_p_values_again(tmp_path, folder, spec, number):
    stored = harness.load(REPORTS / folder)
    options = {"battery": stored.plan.battery, "seed": stored.plan.seed, "tests": [number]}
    for key, result in harness.run(spec, out=tmp_path, **options).results.items():
        pairs = zip(result.p_values, stored.results[key].p_values, strict=True)
        assert all(p_values_equal(result.family, *pair) for pair in pairs)
        assert result.words == stored.results[key].words
