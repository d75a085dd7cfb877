import json

import pytest
from click.testing import CliRunner

from mixcrush.cli.bench import command
from mixcrush.errors import BadInput, SourceFailed
from mixcrush.theory.rows import ROWS


def bench(*arguments):
    return CliRunner().invoke(command, ["--seconds=0.001", *arguments], catch_exceptions=False)


def test_times_every_row_and_mt19937():
    rows = json.loads(bench("--json").stdout)
    assert {row["generator"] for row in rows} == {"mt19937", *(row.name for row in ROWS)}
    assert all(row["nanoseconds_per_output"] > 0 for row in rows)


def test_the_table_names_a_forced_path(monkeypatch):
    monkeypatch.setenv("MIXCRUSH_SIMD", "portable")
    _, row, last = bench("randu").stdout.splitlines()
    assert row.split()[:2] == ["randu", "31"]
    assert "portable" in last


@pytest.mark.parametrize("seconds", ["0", "nan", "1e9"])
def test_refuses_a_senseless_time(seconds):
    with pytest.raises(BadInput, match="--seconds"):
        bench("--seconds", seconds)


def test_a_file_too_short_to_time_says_so(tmp_path):
    (tmp_path / "short").write_bytes(bytes(400))
    with pytest.raises(SourceFailed, match="too soon"):
        bench(f"file:{tmp_path / 'short'}")
