"""How fast each form of data is read, in MB of the file for each CPU second of one core.

Usage: python benchmarks/reading.py [--megabytes 32]
It exits 1 if an uncompressed form is read at less than 100 MB/s.
"""

import argparse
import base64
import gzip
import json
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from mixcrush.generators.specs import parse_generators

MIN_MEGABYTES_PER_SECOND = 100
RAW = np.random.default_rng(1).bytes(3 << 16)
WORDS = np.frombuffer(RAW, ">u4").tolist()
BITS = "".join(f"{word:032b}" for word in WORDS)
UNIFORMS = np.random.default_rng(2).random(len(WORDS)).tolist()


def cut(data, size):
    return [data[at : at + size] for at in range(0, len(data), size)]


def lines(items, end="\n"):
    return "".join(f"{item}{end}" for item in items)


def repeated(part, size):
    part = part if isinstance(part, bytes) else part.encode()
    return part * max(1, size // len(part))


def dump(size):
    rows = [f"{row.hex(' ', 2)}  ................" for row in cut(RAW, 16)]
    return lines(f"{16 * k:08x}: {rows[k % len(rows)]}" for k in range(size // 68)).encode()


def forms(size):
    table = lines(f"{k},{word}" for k, word in enumerate(WORDS))
    yield "raw words", repeated(RAW, size)
    yield "0/1, 25 a line", repeated(lines("   " + row for row in cut(BITS, 25)), size)
    yield "0/1, one a line", repeated(lines(BITS), size)
    yield "0/1, one a line, CRLF", repeated(lines(BITS, "\r\n"), size)
    yield "hex, spaced", repeated(lines(row.hex(" ") for row in cut(RAW, 16)), size)
    yield "hex, 0x", repeated(lines(f"0x{word:08X}" for word in WORDS), size)
    yield "xxd dump", dump(size)
    yield "base64", repeated(base64.encodebytes(RAW), size)
    yield "integers", repeated(lines(WORDS), size)
    yield "bytes in decimal", repeated(lines(RAW), size)
    yield "integers, UTF-16, CRLF", repeated(lines(WORDS, "\r\n").encode("utf-16-le"), size)
    yield "JSON list", b"[" + repeated(json.dumps(WORDS)[1:-1] + ", ", size) + b"0]"
    yield "CSV with an index", b",value\n" + repeated(table, size)
    yield "floats, 17 digits", repeated(lines(UNIFORMS), size)
    yield "floats, 6 digits", repeated(lines(f"{u:f}" for u in UNIFORMS), size)
    yield "numpy.savetxt", repeated(lines(f"{u:.18e}" for u in UNIFORMS), size)
    yield "integers in gzip", repeated(gzip.compress(lines(WORDS).encode()), size // 4)


def seconds_to_read(path):
    [generator] = parse_generators([path])
    start = time.process_time()
    with generator.seeded(1) as source:
        while len(source.read(1 << 16)):
            pass
        if failure := source.failure():
            sys.exit(failure)
    return time.process_time() - start


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--megabytes", type=int, default=32)
    slow = []
    with tempfile.TemporaryDirectory() as folder:
        for name, data in forms(parser.parse_args().megabytes * 10**6):
            (path := Path(folder) / "data").write_bytes(data)
            speed = len(data) / 1e6 / min(seconds_to_read(path) for _ in range(2))
            print(f"{name:24}{speed:8,.0f} MB/s", flush=True)
            if speed < MIN_MEGABYTES_PER_SECOND and "gzip" not in name:
                slow.append(name)
    return f"below {MIN_MEGABYTES_PER_SECOND} MB/s: {'; '.join(slow)}" if slow else 0


if __name__ == "__main__":
    sys.exit(main())
