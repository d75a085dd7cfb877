"""Rabbit and Alphabit on the fast engine.

A plan gives their tests only nb, the number of bits, from which TestU01 chooses each test's
parameters. These are its choices for nb of 2^19 and more. A test reads whole words unless it says
otherwise, and a long sample is cut into several replications.
"""

import math
from collections.abc import Callable
from typing import Any

from mixcrush.kernels.bits.bit_string import WORD_BITS, rounded_log2
from mixcrush.kernels.kernel import Kernel

Sizes = dict[str, Any]
BILLION = 10**9
#: Where Rabbit reports other p-values of a family than the Crush batteries, or in another order.
REPORTED = {"LinearComp": (1, 0), "LongestHeadRun": (0,)}


def _cut(total: float, each: float = BILLION, most: float = math.inf, finer: int = 1) -> Sizes:
    """At `most` N replications of n, where n is below `each` / `finer`."""
    parts = int(1 + total / each * finer)
    return {"N": min(parts, most), "n": int(total / parts)}


def _whole_words(sizes: Sizes, less: int = 0) -> Sizes:
    return sizes | {"n": (sizes["n"] - less) // WORD_BITS * WORD_BITS}


def _floor_log2(x: float) -> int:
    return int(rounded_log2(x + 0.5))


def _walks(L: int, sizes: Sizes) -> Sizes:
    return sizes | {"L0": L, "L1": L}


def _frequencies(nb: int, L: int) -> Sizes:
    sizes = _cut(nb) if nb > BILLION else {"N": 1, "n": nb}
    return _whole_words(sizes) | {"L": L, "Sparse": False}


def _collisions(nb: int) -> Sizes:
    """With so many cells that 100 to 200 collisions are expected."""
    sizes = _whole_words(_cut(nb, 10**7, most=30))
    return sizes | {"L": int(rounded_log2(sizes["n"] / 200 * sizes["n"])), "Sparse": True}


def _close_pairs(nb: int, t: int) -> Sizes:
    words = _cut(nb / WORD_BITS, 4 * 10**6, most=25)
    return {"N": words["N"], "n": words["n"] // t, "t": t}


def _appearances(nb: int) -> Sizes:
    """Half of the words warm up a table in which each block of L bits comes at least ten times."""
    half = nb * 15 / WORD_BITS
    L = next(L for L in (30, 15, 10) if half > 10 * L * 2**L)
    blocks = _cut(half / L, 2 * BILLION)["n"]
    return {"Q": blocks, "K": blocks, "s": 30, "L": L}


def _spectra(nb: int) -> Sizes:
    """About as many transforms as each has bits. Each reads a word more than it uses."""
    k = min(_floor_log2(math.sqrt(2 * nb) / 2), 14)
    return {"N": min(nb // (2**k + WORD_BITS), 300_000), "k": k}


def _head_runs(nb: int) -> Sizes:
    """600 blocks, unless they would be short."""
    L = min(nb, 100 * BILLION) // 600
    joined = 1 if L > 100_000 else 10 if L > 1000 else 20
    return {"n": 600 // joined, "L": L * joined}


def _matrices(nb: int, side: int, most: int) -> Sizes:
    return {"n": min(nb // side**2, most), "L": side, "k": side}


ALPHABIT: dict[int, Callable[[int], Sizes]] = {
    1: lambda nb: _frequencies(nb, 2),
    2: lambda nb: _frequencies(nb, 4),
    3: lambda nb: _frequencies(nb, 8),
    4: lambda nb: _frequencies(nb, 16),
    5: lambda nb: _cut(nb / 32) | {"L": 16, "d": 0},
    6: lambda nb: (words := _cut(nb / 32)) | {"n": words["n"] // 2, "L": 32, "d": 0},
    7: lambda nb: (words := _cut(nb / 32)) | {"n": words["n"] // 2 * 2, "L": 32},
    8: lambda nb: _walks(64, _cut(nb / 64)),
    9: lambda nb: _walks(320, _cut(nb / 320)),
}
RABBIT: dict[int, Callable[[int], Sizes]] = {
    1: _collisions,
    2: lambda nb: _close_pairs(nb, 2),
    3: lambda nb: _close_pairs(nb, 4),
    4: _appearances,
    5: lambda nb: {"n": min(int(10_000 + 2 * math.sqrt(nb)), 300_000)},
    6: lambda nb: {"k": min(_floor_log2(nb), 28)},
    7: lambda nb: {"k": min(_floor_log2(nb), 20)},
    8: _spectra,
    9: _head_runs,
    10: lambda nb: _cut(min(nb / 32, 4 * BILLION)) | {"s": 31},
    11: lambda nb: _cut(nb / 32, most=10) | {"L": 32},
    12: lambda nb: _cut(nb / 32, most=10) | {"L": 32},
    13: lambda nb: _cut(nb / 64, most=1) | {"L": 64},
    14: lambda nb: _cut(nb / 128, most=1, finer=4) | {"L": 128},
    15: lambda nb: _cut(nb / 32, most=5) | {"L": 16, "d": 0},
    16: lambda nb: _cut(nb / 64, most=1, finer=2) | {"L": 32, "d": 0},
    17: lambda nb: _cut(nb / 128, most=1, finer=10) | {"L": 64, "d": 0},
    18: lambda nb: _whole_words(_cut(nb, most=100), less=1) | {"d": 1},
    19: lambda nb: _whole_words(_cut(nb, most=100), less=2) | {"d": 2},
    20: lambda nb: _cut(nb / 5, most=20),
    21: lambda nb: _matrices(nb, 32, most=50_000_000),
    22: lambda nb: _matrices(nb, 320, most=300_000),
    23: lambda nb: _matrices(nb, 1024, most=20_000),
    24: lambda nb: _walks(128, {"n": min(nb // 128, 500_000_000)}),
    25: lambda nb: _walks(1024, {"n": min(nb // 1024, 50_000_000)}),
    26: lambda nb: _walks(10_016, {"n": min(nb // 10_016, 5_000_000)}),
}
BATTERIES = {"Alphabit": ALPHABIT, "Rabbit": RABBIT}


def parameters_of(battery: str, number: int, family: str, nb: int) -> Sizes:
    fields = {} if family == "ClosePairsBitMatch" else {"s": WORD_BITS}
    return {"N": 1, "r": 0} | fields | BATTERIES[battery][number](nb)


def sized_by_bits(kernel: Kernel, battery: str, number: int, family: str) -> Kernel:
    """The family's kernel as that test of the battery, whose one parameter is nb."""

    def sized(function: Callable[..., Any]) -> Callable[..., Any]:
        return lambda *words, nb: function(*words, **parameters_of(battery, number, family, nb))

    def run(words: Any, nb: int) -> list[float]:
        p_values = sized(kernel.run)(words, nb=nb)
        return [p_values[index] for index in REPORTED.get(family, range(len(p_values)))]

    usual_memory = sized(kernel.usual_memory or kernel.memory)
    return Kernel(run, sized(kernel.supports), sized(kernel.memory), usual_memory)
