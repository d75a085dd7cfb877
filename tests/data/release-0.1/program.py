"""A program written for release 0.1 (commit 953b2bb), which must run unchanged.

Given a file's name, it also writes what it made as a pickle. That release wrote made.pickle so.
"""

import pickle
import sys

import numpy as np

import harness
from harness import MIXMAX, BadInput, Thresholds

run = harness.run(["mixmax17", "mt19937"], battery="small", tests="8,10", shard="1/1", out="run")
print(run, run.is_complete, run.exit_status, run.damaged)
print(run.summary()[["generator", "pass_rate", "verdict", "failed_tests"]].to_dict("records"))
print(run.statistics().p_value.round(8).tolist())
print(harness.write_report(run, "api.html"), harness.export(["run"], "csv").splitlines()[0])
print(harness.merge(["run"], "merged").is_complete, harness.load("merged").folder)
print(harness.gate_stored(["run"]).passed)

decision = harness.gate("randu", tests=[8, 10], thresholds=Thresholds(1e-3, 1e-10), out="gate")
print(bool(decision), decision.exit_status)
print([(each.kind, each.about, each.command) for each in decision.findings if each.command])
print(harness.assert_passes(np.random.default_rng(42), "small", tests=8).passed)
print(harness.verify("mt19937", tests=8, out="verify").outcome.tolist())
print(round(harness.analyze(["mixmax8"], seconds=0).entropy[0], 3))

rng = np.random.Generator(MIXMAX("mixmax17", 5))
print(rng.integers(1000, size=3).tolist())
try:
    harness.run("randu", battery="bigg")
except BadInput as error:
    refusal = error
    print(type(error).__name__, error)

if sys.argv[1:]:
    run.trials, run.by_subject  # noqa: B018 (these are cached, and so go into the pickle)
    with open(sys.argv[1], "wb") as file:  # noqa: PTH123
        pickle.dump((run, decision, rng, Thresholds(0.01), refusal, harness.run), file)
    print(rng.integers(1000, size=3).tolist(), file=sys.stderr)
