"""SmallCrush finds in the classics what L'Ecuyer and Simard found."""

import csv

import pytest

import mixcrush
from tests.support import DATA

LINES = (DATA / "classics-smallcrush.tsv").read_text().splitlines()[1:]
PUBLISHED = {row["spec"]: int(row["failures"]) for row in csv.DictReader(LINES, delimiter="\t")}


@pytest.fixture(scope="module")
def summaries(tmp_path_factory):
    """Packed end to end, 24-bit outputs hide their lags from SmallCrush: see docs/generators.md."""
    views = {
        "low": ["ranlux24_base"],
        "high": [spec for spec in PUBLISHED if spec != "ranlux24_base"],
    }
    runs = [
        mixcrush.run(specs, battery="small", view=view, out=tmp_path_factory.mktemp(view))
        for view, specs in views.items()
    ]
    return {row.generator: row for run in runs for row in run.summary().itertuples()}


@pytest.mark.parametrize("spec", PUBLISHED)
def test_the_verdict_and_the_count_of_failures(summaries, spec):
    """Their seeds are not published, so a statistic near 1e-10 may fall on the other side."""
    row = summaries[spec]
    assert row.verdict == ("fail" if PUBLISHED[spec] else "pass")
    assert abs(row.fails - PUBLISHED[spec]) <= 1
