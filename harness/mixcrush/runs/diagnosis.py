"""How a generator stands after a sweep: how far it passed, and its failures grouped by cause."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from mixcrush.batteries.sweep.parts import Field
from mixcrush.batteries.sweep.tests import bytes_through, is_seeding, level_of
from mixcrush.runs.causes import SENTENCES, Clue, seed_bits_text
from mixcrush.runs.sweep_job import NOTABLE
from mixcrush.runs.trial import Trial
from mixcrush.text import size_text
from mixcrush.verdicts.thresholds import FAIL, PASS

ORDER = list(SENTENCES)


@dataclass(frozen=True)
class Cause:
    #: What was found. It is a claim about the generator only if it is confirmed.
    text: str
    #: Whether a retest on fresh output showed it again.
    is_confirmed: bool
    #: The failed trials that it groups. The sentence is from the first.
    trials: tuple[Trial, ...]
    #: The bits of an output that it points to; none for a fault of seeding.
    bits: frozenset[int]

    @property
    def is_seeding(self) -> bool:
        return is_seeding(self.trials[0].test)

    @property
    def size(self) -> int:
        """The least size, in bytes, at which one of its trials failed."""
        return min(bytes_through(trial.test) for trial in self.trials)

    @property
    def sentence(self) -> str:
        if self.is_confirmed:
            return self.text
        retests = [each for each in self.trials[0].attempts[1:] if not each.error]
        why = "fresh output did not show it again" if retests else "no data was left to confirm it"
        return f"the cause is not confirmed, since {why}; in one stretch, {self.text}"


class _Failure(NamedTuple):
    trial: Trial
    clue: Clue
    is_confirmed: bool

    def rank(self) -> tuple[bool, bool, bool, int, int, int]:
        clue = self.clue
        return (
            not self.is_confirmed,
            not clue.is_certain,
            not clue.items,
            level_of(self.trial.test),
            ORDER.index(clue.kernel),
            -len(clue.items) * (clue.field is not None),
        )


def _failure(trial: Trial, index: int) -> _Failure | None:
    """It keeps only what two attempts both found, in the same tail, where there are two."""
    notable = [
        (min(p_value, 1 - p_value), p_value < 0.5, each.found[index])
        for each in trial.attempts
        if each.found and (p_value := each.p_values[index]) is not None
    ]
    notable = sorted((each for each in notable if each[0] < NOTABLE), key=lambda each: each[0])
    if not notable:  # only thresholds that are wider than usual fail such a p-value
        return None
    is_low = notable[0][1]
    first, *others = [found for _, low, found in notable if found and low == is_low]
    items = [item for item in first["items"] if not others or item in others[0]["items"]]
    field = first["field"] and Field(*first["field"])
    name, width = trial.test.statistics[index], trial.subject.width
    return _Failure(trial, Clue(first["kernel"], field, items, is_low, width, name), bool(others))


def _kind(failure: _Failure) -> str:
    return SENTENCES[failure.clue.kernel][0]


def _root(failures: Sequence[_Failure]) -> _Failure | None:
    """The fault that other tests may fail because of."""
    confirmed = [each for each in failures if each.is_confirmed]
    roots = [each for each in failures if each.clue.is_certain]
    roots += (each for each in confirmed if each.clue.kernel == "bit_bias" and each.clue.items)
    roots += (each for each in confirmed if each.clue.kernel == "cycles")
    return roots[0] if roots else None


def _explains(root: _Failure, other: _Failure) -> bool:
    if not root.clue.is_certain and level_of(other.trial.test) < level_of(root.trial.test):
        return False  # it failed before there was any sign of that fault
    if is_seeding(other.trial.test):  # a fault of every output is one of the first outputs too
        return root.is_confirmed and other.clue.kernel == "first_outputs"
    return root.is_confirmed or not other.is_confirmed


def causes_of(trials: Iterable[Trial]) -> list[Cause]:
    """The failed ones among a subject's trials, each in one cause, the most telling first.

    Repeated output or a biased bit makes most tests fail, so it takes the other failures with it.
    """
    failed = [trial for trial in trials if trial.verdict == FAIL]
    best = []
    for trial in failed:
        indices = (k for k, verdict in enumerate(trial.final_verdicts) if verdict == FAIL)
        if failures := list(filter(None, (_failure(trial, index) for index in indices))):
            best.append(min(failures, key=_Failure.rank))
    best.sort(key=_Failure.rank)
    root = _root(best)
    groups: dict[str, list[_Failure]] = {}
    for each in best:
        group = groups.setdefault("root" if root and _explains(root, each) else _kind(each), [])
        group.insert(0 if each is root else len(group), each)
    causes = []
    for first, *others in groups.values():
        text = SENTENCES[first.clue.kernel][1](first.clue)
        members = (first.trial, *(each.trial for each in others))
        causes.append(Cause(text, first.is_confirmed, members, frozenset(first.clue.bits)))
    explained = {id(trial) for cause in causes for trial in cause.trials}
    for trial in (each for each in failed if id(each) not in explained):
        causes.append(Cause(f"{trial.test.family} fails", False, (trial,), frozenset()))
    return sorted(causes, key=lambda cause: cause.is_seeding)


@dataclass(frozen=True)
class Standing:
    """Sizes are in bytes. The tests of seeding stand apart, and do not enter them."""

    #: Every test up to this size has passed; 0 if the first level has not.
    passed: int
    #: The least size at which a test failed.
    failed: int | None
    #: The size of the last level that has been run, and of the last that was planned.
    reached: int
    planned: int
    #: None if its seeding was not tested.
    seeding_failed: bool | None

    def __str__(self) -> str:
        if self.failed:
            stream = f"failed at {size_text(self.failed)}"
        else:
            stream = f"passed up to {size_text(self.passed)}" if self.passed else "has no result"
        return stream + f", {'and' if self.failed else 'but'} its seeding fails" * bool(
            self.seeding_failed
        )


def standing_of(trials: Sequence[Trial]) -> Standing:
    """From all of a subject's trials, in order."""
    stream = [trial for trial in trials if not is_seeding(trial.test)]
    levels = {size: list(group) for size, group in groupby(stream, lambda t: bytes_through(t.test))}
    passed = 0
    for size, level in levels.items():
        if any(trial.verdict != PASS for trial in level):
            break
        passed = size
    failed = (size for size, level in levels.items() if any(t.verdict == FAIL for t in level))
    reached = (size for size, level in levels.items() if all(t.attempts for t in level))
    seeding = [trial for trial in trials if is_seeding(trial.test) and trial.attempts]
    planned = max(bytes_through(t) for t in trials[0].subject.tests if not is_seeding(t))
    seeding_failed = any(each.is_seeding for each in causes_of(trials)) if seeding else None
    return Standing(passed, next(failed, None), max(reached, default=0), planned, seeding_failed)


def notes_on(trials: Sequence[Trial]) -> Iterator[str]:
    """What a user should know of a subject, though it is no failure."""
    subject = trials[0].subject
    tested = [trial for trial in trials if trial.test.family == "SeedBits" and trial.attempts]
    if tested and tested[-1].verdict == PASS and (found := tested[-1].attempts[0].found):
        bits, dead = found[0]["items"][0] if found[0] else (0, [])
        if dead or 0 < bits <= 32:
            yield f"{seed_bits_text(bits, dead)}, so it has at most 2^{bits - len(dead)} streams"
    if not subject.is_data and not any(map(is_seeding, subject.tests)):
        yield "its seeding was not tested: it has no seed, or seeds take too long for this size"
