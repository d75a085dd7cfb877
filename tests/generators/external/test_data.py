import os
import pickle
import threading

import numpy as np
import pytest

from mixcrush.errors import BadInput, SourceFailed
from mixcrush.generators.external.dieharder import DieharderText
from mixcrush.generators.external.formats import RAW_TYPES, raw_blocks
from mixcrush.generators.identity import fingerprint
from tests.generators.external.support import cli, head, one

DATA = np.random.default_rng(1).bytes(1_000_003)
TEXT = "#=====\n# générateur mt19937\n#=====\ntype: d\ncount: 3\nnumbit: 32\n4294967295\n   0\n17\n"


@pytest.fixture
def data_file(tmp_path):
    (path := tmp_path / "my data:1.bin").write_bytes(DATA)
    return path


@pytest.fixture
def named_pipe(tmp_path):
    os.mkfifo(path := tmp_path / "pipe")
    threading.Thread(target=path.write_bytes, args=[DATA], daemon=True).start()
    return path


def numbers(data, chunk=1 << 20):
    text = DieharderText((data[i : i + chunk] for i in range(0, len(data), chunk)), "sample")
    return text.width, np.concatenate([np.empty(0, np.uint64), *text.blocks()]).tolist()


@pytest.mark.parametrize("name", RAW_TYPES)
def test_a_raw_file_is_read_once_from_any_position(data_file, name):
    size, order = int(name[1:3]) // 8, {"le": "little", "be": "big"}[name[3:]]
    expected = [int.from_bytes(DATA[i : i + size], order) for i in range(0, 1_000_000, size)]
    generator = one(f"file:{data_file}", input_format=name)
    assert (generator.width, generator.available_outputs()) == (8 * size, len(expected))
    with generator.seeded(1) as source:
        assert source.read(3).tolist() == expected[:3]
        source.discard(100_000)
        assert source.read(10**6).tolist() == expected[100_003:]
        assert (len(source.read(1)), source.failure()) == (0, None)
    with pytest.raises(SourceFailed, match="data ends"):
        generator.seeded(1).discard(len(expected) + 1)


def test_words_may_be_split_between_chunks():
    blocks = raw_blocks(iter([b"\1", b"\0\0\0\2\0", b"\0", b"\0\3"]), "<u4")
    assert np.concatenate(list(blocks)).tolist() == [1, 2]


def test_a_file_that_changes_during_a_run_is_not_read(data_file):
    generator = one(f"file:{data_file}")
    data_file.write_bytes(DATA[4:])
    with pytest.raises(SourceFailed, match="has changed"):
        generator.seeded(1)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", " # note\n\n"])
def test_text_reads_alike_however_it_was_saved_and_cut(encoding, line_end):
    data = TEXT.replace("\n", line_end).rstrip().encode(encoding)
    assert numbers(data) == numbers(data, chunk=1) == (32, [2**32 - 1, 0, 17])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1\n2", (32, [1, 2])),
        ("", (32, [])),
        ("-1\n-2147483648\n", (32, [2**32 - 1, 2**31])),
        ("type: X\nnumbit: 64\nFFFFFFFFFFFFFFFF\n0x1f\n", (64, [2**64 - 1, 31])),
        ("Type : o\nnumbit: 31\n17\n", (31, [15])),
        ("type: b\nnumbit: 3\n101\n", (3, [5])),
    ],
)
def test_the_header_gives_base_and_width(text, expected):
    assert numbers(text.encode()) == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1\r\n4294967296\r\n", "line 2: .* at most 32 bits.*4294967296"),
        ("numbit: 64\n18446744073709551616\n", "line 2"),
        ("-2147483649\n", "line 1"),
        ("# x\n1\n\n1,234\n", "line 4: .*1,234"),
        ("1 234\n", "line 1"),
        ("1.5e9\n", "line 1"),
        ("type: f\n0.5\n", "line 1: type must be"),
        ("#\nnumbit: 65\n", "line 2: numbit"),
        ("numbits: 31\n", "no 'numbits'"),
        ("1" * (3 << 20), "over 1 MiB"),
    ],
    ids=lambda value: value[:20],
)
def test_wrong_text_is_named_by_its_line(text, cause):
    with pytest.raises(BadInput, match=cause):
        numbers(text.encode())


def test_text_is_never_taken_for_raw_words_unasked(tmp_path):
    (path := tmp_path / "numbers.txt").write_text(TEXT + "3129711816\n" * 100)
    with pytest.raises(BadInput, match="--input-format dieharder"):
        one(f"file:{path}")
    assert head(one(f"file:{path}", input_format="dieharder"), 3) == [2**32 - 1, 0, 17]
    assert head(one(f"file:{path}", input_format="u32be"), 1) == [int.from_bytes(b"#===")]


def test_a_pipe_serves_its_sample_again_and_opens_only_once(named_pipe):
    generator = one(f"file:{named_pipe}")
    generator.prepare()
    first, second = (pickle.loads(pickle.dumps(generator)) for _ in range(2))
    assert not generator.rewinds
    assert fingerprint(first, 1, "sequential") == fingerprint(second, 1, "sequential")
    with first.seeded(1) as source:
        with pytest.raises(SourceFailed, match="at a position"):
            source.discard(1)
        assert source.read(10**6).astype("<u4").tobytes() == DATA[:1_000_000]
    with pytest.raises(SourceFailed, match="only once"):
        second.seeded(1)


def test_a_silent_pipe_is_given_up(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(SourceFailed, match="stalled after 0 bytes"):
        one(f"file:{tmp_path / 'pipe'}").prepare(0.1)


def test_data_that_runs_out_gives_status_3_and_the_size_needed(tmp_path):
    done = cli("run", "-", "--tests", "8,10", input=DATA, cwd=tmp_path)
    assert done.returncode == 3
    assert b"ran out after 250,000 words" in done.stdout + done.stderr
    assert b"are needed" in done.stdout + done.stderr
