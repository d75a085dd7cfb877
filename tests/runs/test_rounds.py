"""Tests that stand apart begin before their level, where a core is free."""

from dataclasses import dataclass, replace
from pathlib import Path

import pytest

import mixcrush
from mixcrush.generators.specs import parse_generators
from mixcrush.runs.execution.rounds import Workers
from mixcrush.runs.levels import level_of
from mixcrush.runs.planning.chains import LevelChain
from tests.support import p_values, wait_until


@dataclass
class Scripted:
    """Stands for a battery. It notes each call, and holds some until another has begun."""

    log: Path
    waits_for: dict

    def run(self, asked):
        test = asked.subject.tests[0]
        name = f"{'seeding' if test.number % 100 > 90 else 'stream'}-{level_of(test)}"
        with self.log.open("a") as log:
            print(name := name + "-retest" * asked.attempt, file=log)
        wait_until(lambda: self.waits_for.get(name, name) in self.begun)
        return name

    @property
    def begun(self):
        return self.log.read_text().split()


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    (run,) = mixcrush.check("splitmix64", size=2**23, jobs=1, out=tmp_path_factory.mktemp("r")).runs
    return run


def calls_of(workers, run, level):
    chain = LevelChain.of(run.plan, run.plan.subjects[0])
    return list(workers.calls(chain, next(chain.rounds(level, {})), {}, False))


def answers(workers, calls, later=()):
    return [reply.value_or_raise()[0] for _, reply in workers.replies(calls, later=later)]


def workers_of(script, threads):
    return Workers(script, parse_generators("splitmix64")[0], None, threads)


@pytest.mark.parametrize("threads", [1, 2])
def test_a_later_call_takes_only_a_free_core_and_is_made_once(run, tmp_path, threads):
    script = Scripted(tmp_path / "log", {"stream-14": "seeding-23"} if threads > 1 else {})
    with workers_of(script, threads) as workers:
        stream, seeding = calls_of(workers, run, 23)
        assert answers(workers, calls_of(workers, run, 14), [seeding]) == ["stream-14"]
        assert ("seeding-23" in script.begun) == (threads > 1)
        assert answers(workers, [stream, seeding]) == ["stream-23", "seeding-23"]
    assert script.begun.count("seeding-23") == 1


def test_a_retest_does_not_wait_for_a_later_call(run, tmp_path):
    script = Scripted(tmp_path / "log", {"stream-13": "seeding-23", "seeding-23": "stream-23"})
    with workers_of(script, 2) as workers:
        first, last = calls_of(workers, run, 13), calls_of(workers, run, 23)
        assert answers(workers, first, last[1:]) == ["stream-13", "seeding-13"]
        retest = replace(first[1], asked=replace(first[1].asked, attempt=1))
        assert answers(workers, [retest]) == ["seeding-13-retest"]
        assert answers(workers, last) == ["stream-23", "seeding-23"]
    assert script.begun.count("seeding-23") == 2


def test_the_results_are_those_of_one_core(run, tmp_path):
    (other,) = mixcrush.check("splitmix64", size=2**23, jobs=2, out=tmp_path).runs
    assert p_values(other) == p_values(run)


def test_a_failure_stores_nothing_of_the_levels_after_it(tmp_path):
    (failed,) = mixcrush.check("xorshift64", jobs=2, out=tmp_path).runs
    assert any(trial.verdict == "fail" for trial in failed.trials)
    assert {key[1] // 100 for key in failed.results} == {13}
