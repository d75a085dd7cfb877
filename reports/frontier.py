"""Searches for a better MIXMAX, times the best finds side by side, and writes frontier.json.

python reports/frontier.py

No statistical test takes part in the choice. A search that is stopped goes on where it was.
"""

import json
from collections.abc import Iterable
from math import prod
from pathlib import Path
from typing import Any

from mixcrush.analysis import Analysis, analyses
from mixcrush.analysis.searching import find_generators
from mixcrush.generators.builtin.table import builtin
from mixcrush.generators.speed import side_by_side
from mixcrush.theory.factoring import known_primes
from mixcrush.theory.lattice import consecutive_relations
from mixcrush.theory.matrix import P
from mixcrush.theory.order import full_period, valuation
from mixcrush.theory.rows import NAMED_MATRICES

RESULT = Path(__file__).with_name("frontier.json")
BASELINE, TIMES_AS_LONG = "mixmax17", 10
SIZES, PERIOD_SECONDS, SKIPS = range(5, 33), 4, range(3)
#: The core multiplies by these m with a rotation, and by any other m in full.
ROTATIONS = [2**k + 1 for k in range(1, 59)]
#: Powers of 3 stand for the general m: they have no short form mod p.
FAMILIES: list[dict[str, Any]] = [
    {"m": ROTATIONS, "s": [-1, 0, 1]},
    {"m": [3**j % P for j in range(40, 70)], "s": [0]},
    {"m": [3**j % P for j in range(40, 55)], "s": [0], "b": [0, 5**26]},
]
RANGES = (
    "N from 5 to 32, where q can be factored in seconds; skip from 0 to 2; m = 2^k + 1 for k up "
    "to 58, with s from −1 to 1; and 30 general m, half of them also with two general b."
)
RULE = (
    f"Of those that are no slower than {BASELINE} and whose shortest relation in two vectors is at "
    f"least {TIMES_AS_LONG} times as long, the one with the largest N, and then the fastest."
)
#: Three vectors of the baseline.
COMMON_WINDOW = 48
TURNS, SECONDS_A_TURN = 41, 0.004


def is_factored(N: int) -> bool:
    """Without this, no period of this size can be proved in full."""
    q = full_period(N, P)
    return q == prod(prime ** valuation(q, prime) for prime in known_primes([N], P, PERIOD_SECONDS))


def best_of_each_cost(rows: Iterable[Analysis]) -> list[Analysis]:
    """Generators that run the same instructions have one speed, so one of them is timed."""
    best = {}
    for row in sorted(rows, key=lambda row: (row.shortest_relation, row.log10_period)):
        assert row.matrix
        rotates = row.m in ROTATIONS and row.matrix.c == 1
        best[row.N, row.skip, rotates, row.s != 0] = row
    return list(best.values())


def point(row: Analysis, nanoseconds: float) -> dict[str, Any]:
    assert row.matrix and row.skip is not None and row.shortest_relation and row.log10_period
    names = (name for name, matrix in NAMED_MATRICES.items() if matrix == row.matrix)
    name = next(names, None)
    relations = consecutive_relations(row.matrix, 1, row.skip, COMMON_WINDOW)
    in_three = consecutive_relations(row.matrix, 1, row.skip, 3 * (row.matrix.N - 1))
    return {
        "spec": name + f":skip={row.skip}" * (row.skip > 0) if name else row.generator,
        "N": row.N,
        "skip": row.skip,
        "nanoseconds_per_output": round(nanoseconds, 3),
        "shortest_relation": float(f"{row.shortest_relation:.4g}"),
        "relation_window": row.relation_window,
        f"relation_in_{COMMON_WINDOW}_outputs": float(f"{relations[0].length:.4g}"),
        # Without skipping, the first is the same for every matrix, so the second tells them apart.
        "second_relation_in_three_vectors": float(f"{in_three[1].length:.4g}"),
        "log10_period": round(row.log10_period, 2),
        "period_proved": row.period_proved,
    }


def frontier(points: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """By speed. A point is on the frontier if its relation is longer than any faster one's."""
    marked, longest = [], 0
    for each in sorted(
        points, key=lambda p: (p["nanoseconds_per_output"], -p["shortest_relation"])
    ):
        marked.append(each | {"on_frontier": each["shortest_relation"] > longest})
        longest = max(longest, each["shortest_relation"])
    return marked


def winner(points: list[dict[str, Any]]) -> str | None:
    """By RULE, from points in order of speed."""
    [baseline] = (each for each in points if each["spec"] == BASELINE)
    better = [
        each
        for each in points
        if each["nanoseconds_per_output"] <= baseline["nanoseconds_per_output"]
        and each["shortest_relation"] >= TIMES_AS_LONG * baseline["shortest_relation"]
    ]
    return max(better, key=lambda each: each["N"])["spec"] if better else None


def main() -> None:
    sizes = [N for N in SIZES if is_factored(N)]
    effort: dict[str, Any] = {"seconds": PERIOD_SECONDS, "proved": True, "progress": True}
    found = [
        row for each in FAMILIES for row in find_generators(sizes, **each, skip=SKIPS, **effort)
    ]
    rows = [*analyses(BASELINE), *best_of_each_cost(found)]
    speeds = side_by_side([builtin(row.generator) for row in rows], TURNS * SECONDS_A_TURN, TURNS)
    points = frontier([point(*pair) for pair in zip(rows, speeds, strict=True)])
    matrices = sum(len(sizes) * prod(map(len, each.values())) for each in FAMILIES)
    result = {"baseline": BASELINE, "winner": winner(points), "rule": RULE, "ranges": RANGES}
    counts = {"sizes": sizes, "candidates": matrices * len(SKIPS), "found": len(found)}
    text = json.dumps(result | counts | {"points": points}, indent=1, ensure_ascii=False)
    RESULT.write_text(text + "\n", "utf-8")
    print(f"The winner is {result['winner']}; see {RESULT}")


if __name__ == "__main__":
    main()
