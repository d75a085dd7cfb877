"""Gates one generator on SmallCrush over many seeds, and counts what came of it.

python benchmarks/gate_seeds.py mixmax17 200
"""

import sys
import tempfile
from collections import Counter

import mixcrush


def main(spec: str, seeds: str) -> None:
    statuses: Counter[int] = Counter()
    suspects = retests = 0
    for seed in range(1, int(seeds) + 1):
        with tempfile.TemporaryDirectory() as folder:
            decision = mixcrush.gate(spec, seed=seed, out=folder, jobs=1)
        summary = decision.runs[0].summary()
        statuses[decision.exit_status] += 1
        suspects, retests = suspects + summary.suspects.sum(), retests + summary.retests.sum()
    print(f"exit statuses: {dict(statuses)}; suspects: {suspects}; retests: {retests}")


if __name__ == "__main__":
    main(*sys.argv[1:])
