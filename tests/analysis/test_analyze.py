import csv
import json
import math

import numpy as np
import pytest

from mixcrush import analysis
from mixcrush.analysis.relations import checked_lattice
from mixcrush.errors import BadInput
from mixcrush.generators.builtin.mixmax import Mixmax
from mixcrush.theory.matrix import Matrix
from tests.support import DATA, cli

TABLES = list(csv.DictReader((DATA / "tables.tsv").read_text().splitlines()[1:], delimiter="\t"))


@pytest.mark.parametrize("expected", TABLES, ids=lambda row: row["name"])
def test_the_tables_are_reproduced(expected):
    [row] = analysis.analyses(expected["name"], seconds=analysis.QUICK_SECONDS)
    for route in (row.entropy_by_roots, row.entropy_by_circle):
        assert route == pytest.approx(float(expected["entropy"]), abs=1e-4)
    assert row.log10_q == pytest.approx(float(expected["log10_q"]), abs=0.005)
    assert row.printed_entropy == float(expected["printed_entropy"])
    assert row.irreducible and row.c_condition and row.period_stored
    assert str(row.known_cofactor or "") == expected["known_cofactor"]
    assert row.period_proved == row.period_status.endswith("proved")
    assert (row.log10_period_lower_bound == row.log10_period) == row.period_proved


def test_the_audit_shows_where_the_paper_differs():
    agrees = dict(analysis.audit()[["claim", "agrees"]].values)
    assert agrees["mixmax120: h"] is agrees["mixmax256: the largest |λ|"] is True
    assert agrees["mixmax17: the period"] is None
    for claim in (
        "mixmax240: h",
        "mixmax7307: h",
        "the integral over the limiting curve gives h/N = 2/π",
        "mixmax8: the period",
        "mixmax256s: real eigenvalues, for even N",
    ):
        assert agrees[claim] is False


def test_a_users_generator_is_not_started_and_has_missing_values(tmp_path):
    specs = [f"exec:touch {tmp_path}/ran", "python:no_such_module:f", "file:/no/such", "-"]
    frame = analysis.analyze([*specs, "mt19937", "randu"]).set_index("generator")
    assert frame.loc[specs, ["entropy", "log10_period", "irreducible", "N"]].isna().all(axis=None)
    assert not (tmp_path / "ran").exists()
    assert frame.log10_period["mt19937"] == pytest.approx(math.log10(2**19937 - 1))
    assert frame.log10_period["randu"] == pytest.approx(math.log10(2**29))


def test_entropy_per_output_counts_what_is_emitted():
    row = analysis.analyze("mixmax8:skip=2,first=0").iloc[0]
    assert row.entropy_per_output == pytest.approx(220.420803 * 3 / 8)


def test_notes_name_what_is_wrong():
    broken, wrapping = analysis.analyses(["mixmax:N=10,s=-2", "mixmax96"], seconds=0.1)
    assert broken.c_condition is broken.irreducible is False
    assert "s = -2, m = 1, b = 0 breaks the C-condition" in broken.notes[0]
    assert "below 2^61" in broken.notes[1]
    assert wrapping.notes[0].startswith("N·m ≥ p")


def test_eigenvalues_outside_a_double_stay_in_logarithms():
    direct, inverse = (analysis.eigenvalues("mixmax240", inverse=flag) for flag in (False, True))
    assert direct.log_modulus[0] == -inverse.log_modulus[239] == pytest.approx(-8418.801652)
    assert np.isnan(direct.real[0]) and direct.real[1:].notna().all()
    assert direct.real.sum() == pytest.approx(479, abs=1e-9 * direct.real.abs().max())


def test_the_inverse_spectrum_lies_on_the_limiting_curve():
    frame, curve = analysis.eigenvalues("mixmax7307", inverse=True), analysis.limiting_curve()
    assert (frame.log_modulus - frame.limiting_log_modulus).abs().median() < 1e-3
    radii = np.interp(frame.angle, curve.angle, curve.radius)
    small = frame.log_modulus > 0
    assert np.allclose(np.hypot(frame.real, frame["imag"])[small], radii[small], atol=0.01)


def test_a_relation_that_the_output_breaks_is_an_error():
    generator = Mixmax(Matrix.of(20))
    generator.spawned = Mixmax(Matrix.of(20, 0, 2)).spawned
    with pytest.raises(ArithmeticError, match="breaks"):
        checked_lattice(generator)


def test_relations_as_a_frame():
    frame = analysis.relations(["mixmax8", "mixmax7307:skip=99", "mt19937"], count=2)
    assert frame.coefficients[0] == [257, 256, 256, -256]
    assert list(frame.relation[2:]) == ["none found within this window"]
    with pytest.raises(BadInput, match="no matrix"):
        analysis.relations("mt19937")


def test_the_command_says_what_it_knows_and_how():
    text = cli("analyze", "mixmax17", "mixmax:N=30011", "--seconds", 0.5).stdout
    for words in ("quoting a stored result", "an upper bound", "not checked (--full"):
        assert words in text
    [row] = json.loads(cli("analyze", "mixmax8", "--json", "--no-stored").stdout)
    assert (row["period_status"], row["period_stored"]) == ("equals q/4, proved", False)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("mixmx17", "did you mean mixmax17"),
        ("--seconds nan", "time budget"),
        ("--paper mixmax8", "takes no generator"),
        ("--relations --window 99", "from 1 to 48"),
    ],
)
def test_bad_input(arguments, cause):
    assert cause in cli("analyze", *arguments.split(), status=2).stderr
