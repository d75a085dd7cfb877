"""`check`: planted defects and their diagnoses, resuming, files, pipes and policies."""

import json
import shlex
import subprocess
import sys

import numpy as np
import pytest

import mixcrush
from mixcrush import ExpectedFailure, Policy
from mixcrush.checks import diagnosis_of
from tests.support import COMMAND, DATA, REPORTS, cli, contents, environment, p_values


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def planted(*macros):
    options = [f"-D{macro}" for macro in macros]
    command = ["cc", "-O1", "-shared", "-fPIC", *options, DATA / "planted.c", "-o", "x.so"]
    subprocess.run(command, check=True)
    return "lib:./x.so"


def texts(decision, kind="failure"):
    return [finding.text for finding in decision.findings if finding.kind == kind]


def standing(decision):
    return diagnosis_of(decision.runs[0].trials).standing


@pytest.mark.parametrize(
    ("macros", "size", "diagnosis"),
    [
        (["OUTPUT=z & ~0xffffffffULL"], 13, "at 2^13 bytes: bits 0-31 are always 0 ("),
        (["OUTPUT=(z >> 32) * 0x100000001ULL"], 13, "bits 0-31 always equal bits 32-63 ("),
        (["WIDTH=32", "OUTPUT=z >> 32 | 1"], 13, "bit 0 is always 1 ("),
        (["WIDTH=8", "OUTPUT=z >> 56 | 4"], 13, "bit 2 is always 1 ("),
        (["INDEX=i & 0xffff"], 20, "at 2^19 bytes: the stream repeats after 2^16 outputs ("),
        (["WIDTH=16", "INDEX=i % 30000"], 18, "the stream repeats after 30,000 outputs ("),
        (["START=mix(seed & 0xffff)"], 13, "seeds that differ only above bit 15 give one stream"),
        (["START=mix(mix(seed) & 0xff)"], 13, "there are only about 2^8 streams"),
        (["START=1"], 13, "seeding: it ignores its seed"),
        (["OUTPUT=i < 4 ? seed + i : z"], 13, "seeding: the first 4 outputs of"),
        (["OUTPUT=i < 16 ? 0 : z"], 13, "at 2^13 bytes: outputs 1 to 16 are all 0"),
        (["START=seed * STRIDE * 1000"], 13, "the same stream, shifted by 1,000 outputs"),
    ],
)
def test_a_planted_defect_gets_its_diagnosis(macros, size, diagnosis):
    decision = mixcrush.check(planted(*macros), size=2**size)
    assert decision.exit_status == 1
    claimed = [text for text in texts(decision) if "not confirmed" not in text]
    assert len(claimed) == 1 and diagnosis in claimed[0]


def test_32_seed_bits_are_a_note():
    decision = mixcrush.check(planted("START=mix(seed & 0xffffffff)"), size=2**13)
    assert decision.passed
    assert "seeds that differ only above bit 31 give one stream" in texts(decision, "note")[0]


def test_the_default_size_reaches_the_planted_periods_and_shifts():
    (subject,) = mixcrush.run(planted("OUTPUT=0"), battery="sweep").plan.subjects
    assert sum(test.words for test in subject.tests if test.family == "Cycles") > 2**28
    assert max(test.words for test in subject.tests if test.family == "ShiftedSeeds") > 2**24


@pytest.mark.parametrize("width", [1, 8, 24, 64])
def test_the_default_size_has_the_full_tests_of_seeding_at_any_width(width):
    (subject,) = mixcrush.run(planted(f"WIDTH={width}", "OUTPUT=0"), battery="sweep").plan.subjects
    assert max(test.parameters.get("seeds", 0) for test in subject.tests) == 2048


@pytest.mark.parametrize(
    ("spec", "diagnosis"),
    [
        ("xoshiro256+", "bit 0 obeys a linear recurrence of degree 256"),
        ("ranlux24_base", "u[n] − u[n−10] + u[n−24] is an integer"),
        ("mixmax8", "the outputs obey a linear recurrence of degree 56 modulo 2^61 − 1"),
    ],
)
def test_a_known_flaw_is_named_and_its_command_repeats_it(spec, diagnosis):
    failures = [each for each in mixcrush.check(spec).findings if each.kind == "failure"]
    assert diagnosis in failures[0].text
    assert (
        failures[0].summary
        in cli(*shlex.split(failures[-1].command)[1:], "--out=again", status=1).stdout
    )


@pytest.mark.parametrize(("spec", "lag"), [("mixmax256", 255), ("mixmax7307", 7306)])
def test_mixmax_fails_through_a_pipe(spec, lag):
    emit = [*COMMAND, "emit", spec, "--format=raw32"]
    with subprocess.Popen(emit, stdout=subprocess.PIPE, env=environment()) as source:
        shown = cli("check", "-", stdin=source.stdout, status=1).stdout
    assert f"u[n] − 2u[n−1] + u[n−2] − u[n−{lag}] is an integer" in shown


def test_a_longer_check_resumes_a_shorter_one():
    short = mixcrush.check("numpy:Philox", size="16K")
    before = contents(short.runs[0].folder / "results")
    (longer,) = mixcrush.check("numpy:Philox", size="2^16", jobs=1).runs
    assert longer.folder == short.runs[0].folder
    assert before.items() < contents(longer.folder / "results").items()
    (fresh,) = mixcrush.check("numpy:Philox", size=40_000, jobs=2, out="fresh").runs
    assert p_values(longer) == p_values(fresh)
    # A shorter one hides nothing that is stored.
    assert standing(mixcrush.check("numpy:Philox", size=2**13)).passed == 2**16
    assert mixcrush.merge([short.runs[0], fresh], "merged").is_complete


def test_a_missing_level_is_no_pass_and_is_run_again():
    (run,) = mixcrush.check("pcg32", size=2**15, out="run").runs
    (run.folder / "results/pcg32/t1403-r0-a0.json").unlink()
    assert mixcrush.gate_stored("run").exit_status == 3
    assert p_values(mixcrush.check("pcg32", size=2**15, out="run").runs[0]) == p_values(run)
    for demand in ({"battery": "sweep"}, {"size": 2**16}):
        assert mixcrush.gate_stored("run", policy=Policy(options=demand)).exit_status == 3


def test_a_budget_ends_with_a_whole_level():
    decision = mixcrush.check("pcg32", budget=1e-6)
    assert decision.passed and standing(decision).passed == standing(decision).planned == 2**13
    assert standing(mixcrush.check("pcg32", budget=600, size=2**15)).passed == 2**15


def test_it_stops_at_a_failure_unless_that_is_allowed():
    options = {"size": 2**14, "out": "run"}
    allowed = Policy(
        expected_failures=ExpectedFailure("xorshift128+", reason="known", family="LinearComplexity")
    )
    assert standing(mixcrush.check("xorshift128+", **options)).reached == 2**13
    assert mixcrush.gate_stored("run", policy=allowed).exit_status == 3
    excused = mixcrush.check("xorshift128+", policy=allowed, **options)
    assert excused.passed and standing(excused).reached == 2**14
    going = mixcrush.check("xorshift128+", size=2**14, keep_going=True)
    assert going.exit_status == 1 and standing(going).reached == 2**14


def test_a_policy_for_another_battery_keeps_its_generators():
    policy = Policy("pcg32", {"battery": "small", "view": "low", "tests": "1", "repeat": 2})
    assert mixcrush.check(policy=policy, size=2**13).passed


DATA_BYTES = np.random.default_rng(1).bytes(100_000)


@pytest.mark.parametrize("size", [12_500, 16_384, 100_000])
def test_a_file_is_read_to_its_end(tmp_path, size):
    (path := tmp_path / "data.bin").write_bytes(DATA_BYTES[:size])
    decision = mixcrush.check(path)
    assert decision.passed and standing(decision).passed == size
    path.write_bytes(DATA_BYTES[: size - 1000] + bytes(1000))
    (text, *_) = texts(mixcrush.check(path))
    assert f"bytes {size - 1000:,} to {size - 1:,} are all 0" in text


def test_a_file_that_is_too_short_is_refused(tmp_path):
    (path := tmp_path / "data.bin").write_bytes(DATA_BYTES[:12_000])
    with pytest.raises(mixcrush.BadInput, match="96,000 bits, and a check needs 100,000"):
        mixcrush.check(path)


def test_a_pipe_that_ends_is_tested_to_its_end(tmp_path):
    (path := tmp_path / "data.bin").write_bytes(DATA_BYTES)

    def piped(*options, status):
        with subprocess.Popen(["cat", path], stdout=subprocess.PIPE) as source:
            return cli("check", "-", *options, stdin=source.stdout, status=status).stdout

    shown = piped(status=0)
    assert "all 25,000 outputs" in shown and shown.endswith("PASS: -, up to 100,000 bytes\n")
    assert "the data ends too soon: it holds 100,000 bytes" in piped("--size=2^20", status=3)


def test_a_generator_that_crashes_is_no_pass():
    decision = mixcrush.check(planted("OUTPUT=i > 5000 ? (abort(), 0) : z"), size=2**20)
    assert decision.exit_status == 3 and "crashed" in texts(decision, "unknown")[0]


def test_a_command_without_a_seed_is_one_stream():
    code = "import random, sys; sys.stdout.buffer.write(random.Random(1).randbytes(20000))"
    decision = mixcrush.check(f"exec:{sys.executable} -c '{code}'")
    assert decision.passed and "seeding was not tested" in " ".join(texts(decision, "note"))


def test_another_version_of_the_battery_is_another_plan(monkeypatch):
    (run,) = mixcrush.check("pcg32", size=2**13, out="run").runs
    version = json.loads((run.folder / "plan.json").read_text())["subjects"][0]["sweep"]
    monkeypatch.setattr("mixcrush.checks._stored_version", lambda settings: version - 1)
    with pytest.raises(mixcrush.BadInput, match="another plan"):
        mixcrush.check("pcg32", size=2**13, out="run")


@pytest.mark.parametrize(
    ("call", "options", "message"),
    [
        (mixcrush.check, {"generators": None}, "needs a generator"),
        (mixcrush.check, {"view": "low"}, "reads whole outputs"),
        (mixcrush.check, {"size": 100}, "--size must be from"),
        (mixcrush.gate, {"budget": 5}, "is for `check`"),
        (mixcrush.verify, {"battery": "sweep"}, "nothing to compare"),
    ],
)
def test_options_that_do_not_apply_are_refused(call, options, message):
    with pytest.raises(mixcrush.BadInput, match=message):
        call(**{"generators": "pcg32"} | options)


def test_a_green_smallcrush_names_check():
    assert "`mixcrush check`" in str(mixcrush.gate("pcg32", tests=8))


def good_words(seed, size=4096):
    bits = np.random.default_rng(seed)
    while True:
        yield bits.integers(2**32, size=size, dtype=np.uint32)


def each_block_four_times(seed):
    return (np.tile(block, 4) for block in good_words(seed, 200))


def bytes_of_31_bit_words(seed):
    return ((block >> 1).view(np.uint8).astype(np.uint16) for block in good_words(seed))


def mostly_zero(seed):
    return (block < 2**22 for block in good_words(seed))


def odd_period(seed):
    return (np.tile(next(good_words(seed, 25)) >> 24, 100) for _ in good_words(seed))


bytes_of_31_bit_words.width = odd_period.width = 8


@pytest.mark.parametrize(
    ("factory", "true", "false"),
    [
        (
            each_block_four_times,
            "runs of 200 outputs come four times in a row",
            "the stream repeats",
        ),
        (bytes_of_31_bit_words, "bit 7 is always 0, in at least one output of every 4", "0 ("),
        (mostly_zero, "99.9% of the bits are 0", "is an integer"),
        (odd_period, "the stream repeats after 100 outputs, if not sooner", "outputs ("),
    ],
)
def test_a_diagnosis_claims_no_more_than_is_true(factory, true, false):
    found = texts(mixcrush.check(factory, size=2**13, jobs=1))
    claims = " ".join(text for text in found if not text.startswith("seeding"))
    assert true in claims and false not in claims


def test_a_missing_result_after_an_allowed_failure_is_no_pass():
    allowed = Policy(
        expected_failures=ExpectedFailure("xorshift128+", reason="known", family="LinearComplexity")
    )
    decision = mixcrush.check("xorshift128+", policy=allowed, size=2**14, out="run")
    assert decision.passed
    next(decision.runs[0].folder.glob("results/*/t1403-r0-a0.json")).unlink()
    assert mixcrush.gate_stored("run", policy=allowed).exit_status == 3


def test_a_file_is_read_on_after_a_retest_that_it_was_too_short_for(tmp_path):
    (path := tmp_path / "data.bin").write_bytes(bytes(8000) + DATA_BYTES[:4500])
    assert standing(mixcrush.check(path, keep_going=True)).reached == 12_500


def test_a_shard_keeps_its_generator_as_the_plan_grows():
    def swept(**options):
        run = mixcrush.run(["pcg32", "splitmix64"], battery="sweep", shard="2/2", **options)
        return {result.generator for result in run.results.values()}

    assert swept(size=2**15, budget=600) == swept(size=2**15, budget=600) == {"splitmix64"}


@pytest.mark.parametrize(
    ("output", "sentence", "in_doubles"),
    [
        ("z | 1", "bit 0 is always 1", False),
        ("z | 1ULL << 11", "bit 11 is always 1", True),
        # These point to no bit, so only a retest on the top bits can tell.
        ("z - z % 3", "remainders mod 3", False),
        ("((z >> 11) / 3 * 3 << 11) + mix(z) % 683 * 3", "remainders mod 3", True),
    ],
)
def test_a_finding_says_whether_doubles_show_it(output, sentence, in_doubles):
    spec = planted(f"OUTPUT={output}")
    cause = diagnosis_of(mixcrush.check(spec, size=2**14).runs[0].trials).causes[0]
    assert sentence in cause.text and cause.in_doubles is in_doubles
    doubles = mixcrush.check(spec, size=2**14, view="double")
    assert (
        doubles.passed is not in_doubles
        and (sentence if in_doubles else "bits 11-63") in str(doubles).lower()
    )


def test_a_stretch_that_chance_could_give_explains_no_other_failure():
    """Retests together failed this bias. The first attempt's stretch had a p-value of 6e-5."""
    trials = mixcrush.load(REPORTS / "sweep/mulberry32.zip").trials
    repeats, stretch = diagnosis_of(trials).causes
    assert repeats.paragraph == "The outputs repeat too often."
    assert stretch.paragraph.endswith("to 2,902,982,664, bit 28 is 0 in 50.02% of the outputs.")
