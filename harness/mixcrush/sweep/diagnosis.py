"""How a generator stands after a sweep: how far it passed, and its failures grouped by cause."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, starmap
from typing import NamedTuple

from mixcrush.runs.levels import level_of, stands_apart
from mixcrush.runs.result import Result
from mixcrush.runs.trial import Trial
from mixcrush.sweep.battery import Sweep
from mixcrush.sweep.evidence import Clue, Found, Kind, Record, found_in
from mixcrush.sweep.fields import Field
from mixcrush.sweep.levels import DOUBLE_BITS
from mixcrush.sweep.p_values import NAMED_BELOW, is_notable
from mixcrush.sweep.passes import hints_of
from mixcrush.sweep.version_1.records import upgraded
from mixcrush.sweep.wording import as_sentence, number_text
from mixcrush.verdicts.thresholds import FAIL, PASS, SUSPECT, Thresholds

#: A fault of a later kind is the cause only if it explains this many times as much.
PLAINER_BY = 1.25


@dataclass(frozen=True)
class Cause:
    #: What was found. It is a claim about the generator only if it is confirmed.
    text: str
    #: Whether a retest on fresh output showed it again, or it can be seen in the data.
    is_confirmed: bool
    #: The failed trials that it groups. The sentence is from the first.
    trials: tuple[Trial, ...]
    #: The least size at which one of them failed.
    size: int
    #: The bits of an output that it points to; none for a fault of seeding.
    bits: frozenset[int] = frozenset()
    #: What kind of program it could harm.
    harm: str = ""
    #: Whether it shows in the top 53 bits of wider outputs. None where that is not known.
    in_doubles: bool | None = None
    #: Whether it is so plain that the other trials probably fail because of it.
    is_root: bool = False
    is_seen: bool = False
    #: How many outputs a program must combine to meet it, where that is known.
    outputs_combined: int | None = None

    @property
    def is_seeding(self) -> bool:
        return stands_apart(self.trials[0].test)

    @property
    def sentence(self) -> str:
        if self.is_confirmed:
            return self.text
        retests = [each for each in self.trials[0].attempts[1:] if not each.error]
        why = "fresh output did not show it again" if retests else "no data was left to confirm it"
        return f"the cause is not confirmed, since {why}; in one stretch, {self.text}"

    @property
    def doubles_sentence(self) -> str:
        if self.in_doubles is None:
            return ""
        if self.in_doubles:
            return "It shows in the top 53 bits, which a simulation gets as doubles."
        return "It was found only with the lowest bits, which doubles leave out."

    @property
    def paragraph(self) -> str:
        """All that a terminal says of it."""
        others = ""
        if self.is_root and (count := len({trial.test.family for trial in self.trials}) - 1):
            tests = "test fails" if count == 1 else "tests fail"
            others = as_sentence(
                f"{number_text(count)} other {tests} too, probably for that reason"
            )
        return " ".join(filter(None, [as_sentence(self.sentence), self.doubles_sentence, others]))


class _Failure(NamedTuple):
    trial: Trial
    finds: type[Found]
    clue: Clue[Found]
    is_confirmed: bool
    #: Whether it is known only of its own level.
    is_local: bool
    in_doubles: bool | None
    #: Of its level's bits, about how many it makes predictable.
    share: float
    #: Whether it lies in one place, and no attempt alone tells that place from chance.
    is_faint: bool

    def rank(self) -> tuple[int, ...]:
        """The most telling come first."""
        items, level = self.clue.items, level_of(self.trial.test)
        is_specific = bool(items) and (self.finds.is_specific or self.share > 0)
        named = len(items) * (self.clue.field is not None)
        doubts = not self.is_confirmed, self.is_faint, not is_specific, not items
        return *doubts, level, self.finds.kind, -named


def _records(trial: Trial, index: int) -> list[Record]:
    """What the first attempt that stood out found, and then the others in the same tail."""
    notable = [
        (p_value, each.found[index])
        for each in trial.attempts
        if each.found and (p_value := each.p_values[index]) is not None and is_notable(p_value)
    ]
    name = trial.test.statistics[index]
    return [
        upgraded(found, name) | {"p_value": p_value}
        for p_value, found in notable
        if found and (p_value < 0.5) == (notable[0][0] < 0.5)
    ]


def _failure(trial: Trial, index: int) -> _Failure | None:
    """It keeps only what two attempts both found, where there are two."""
    if not (records := _records(trial, index)):  # only wider thresholds fail such a p-value
        return None
    first, *others = records
    finds, items = found_in(first)
    plainest = min(records, key=lambda each: each["p_value"])
    verdicts = trial.verdicts[index], Thresholds().verdict(plainest["p_value"])
    if is_faint := finds.is_seen and FAIL not in verdicts:
        finds, items = found_in(plainest)
    elif others and finds.is_estimate:
        finds, items = found_in(others[0])
    elif others and not finds.is_seen:
        items = [item for item in items if any(item in found_in(each)[1] for each in others)]
    field = first["field"] and Field(*first["field"])
    clue, in_doubles = Clue(items, field, first["p_value"] < 0.5, trial.subject), None
    if field and clue.width > DOUBLE_BITS:
        retested = (each["in_doubles"] < NAMED_BELOW for each in records if "in_doubles" in each)
        in_doubles = next(retested, finds.shows_in_doubles(clue))
    # What can be seen in the words that failed needs no others, but is claimed only of those.
    is_counted = finds.is_count or finds.is_estimate
    is_seen = (finds.is_seen or is_counted) and bool(items) and trial.verdicts[index] == FAIL
    is_local = is_seen and is_counted and not others
    share = min(finds.share_explained(clue), 1) * first.get("share_read", 1) if items else 0
    is_confirmed = bool(others or is_seen)
    return _Failure(trial, finds, clue, is_confirmed, is_local, in_doubles, share, is_faint)


def _failures(trial: Trial) -> Iterator[_Failure]:
    indices = (k for k, verdict in enumerate(trial.final_verdicts) if verdict == FAIL)
    return filter(None, (_failure(trial, index) for index in indices))


def _root(failures: Sequence[_Failure]) -> _Failure | None:
    """The fault that explains most of the data, and so perhaps the other failures."""
    plain = [each for each in failures if each.share]
    if not (plain := [each for each in plain if each.is_confirmed] or plain):
        return None
    most = max(each.share for each in plain)
    near = (each for each in plain if each.share * PLAINER_BY >= most)
    return min(near, key=lambda each: (each.finds.kind, each.rank()))


def _overlap(one: Result, other: Result) -> bool:
    ends = (each.position + (each.words or 0) for each in (one, other))
    return max(one.position, other.position) < min(ends)


def _explains(root: _Failure, other: _Failure, failures: Sequence[_Failure]) -> bool:
    if stands_apart(other.trial.test):  # a fault of every output is one of the first outputs too
        is_early = not root.finds.is_seen or not root.trial.attempts[0].position
        return root.is_confirmed and is_early and other.finds.kind == Kind.FIRST_OUTPUTS
    if root.finds.is_seen:  # it lies in one place, and explains only what read there
        places = [each.trial.attempts[0] for each in failures if each.finds.is_seen]
        return any(_overlap(place, each) for place in places for each in other.trial.attempts)
    is_strong = 2 * root.share * root.clue.word_width >= 1
    if not is_strong and level_of(other.trial.test) < level_of(root.trial.test):
        return False  # it failed before there was any sign of that fault
    return root.is_confirmed or not other.is_confirmed


def _groups(
    failed: Sequence[Trial], others: Sequence[Trial]
) -> Iterator[tuple[_Failure, list[Trial], bool]]:
    """For each cause: the failure that speaks for it, its trials, and whether it is a root.

    What is faint, such as what a suspect among the `others` has seen, may be the cause only where
    a failure in its level did not come again.
    """
    everything = [each for trial in failed for each in _failures(trial)]
    left = sorted(everything, key=_Failure.rank)
    suspected = ((t, k) for t in others for k, each in enumerate(t.verdicts) if each == SUSPECT)
    seen = [
        each._replace(is_confirmed=True, is_faint=True)
        for each in starmap(_failure, suspected)
        if each and each.finds.is_seen and each.clue.items
    ]
    everything += seen
    while left:
        stream = [each for each in left if not stands_apart(each.trial.test)]
        levels = {level_of(each.trial.test) for each in stream if not each.is_confirmed}
        root = _root(
            [k for k in stream + seen if not k.is_faint or level_of(k.trial.test) in levels]
        )
        first = root or left[0]
        if root:
            members = [each for each in left if each is root or _explains(root, each, everything)]
        else:
            best = {id(each.trial): each for each in reversed(left)}
            members = [each for each in left if best[id(each.trial)].finds.kind == first.finds.kind]
        trials = {
            id(each.trial): each.trial for each in [first, *members] if each.trial.verdict == FAIL
        }
        yield first, list(trials.values()), root is not None
        left = [each for each in left if id(each.trial) not in trials]


@dataclass(frozen=True)
class Standing:
    """Sizes are in the battery's unit. The tests of seeding stand apart, and do not enter them."""

    #: Every test up to this size has passed; 0 if the first level has not.
    passed: int
    #: The least size at which a test failed.
    failed: int | None
    #: The size of the last level that has been run, and of the last that was planned.
    reached: int
    planned: int
    #: None if its seeding was not tested.
    seeding_failed: bool | None


class Diagnosis:
    """Of all of one subject's trials, in order."""

    def __init__(self, battery: Sweep, trials: Sequence[Trial]) -> None:
        self.battery, self.trials, self.subject = battery, trials, trials[0].subject

    def size_through(self, trial: Trial) -> int:
        return self.battery.size_through(self.subject, trial.test)

    def _extent(self, trial: Trial) -> str:
        first, per_word = trial.attempts[0], self.battery.outputs_per_word(self.subject)
        start, end = first.position * per_word, (first.position + trial.test.words) * per_word
        return f"among outputs {start + 1:,} to {end:,}, "

    def causes_of(self, trials: Iterable[Trial]) -> list[Cause]:
        """The failed ones among them, each in one cause, the most telling first."""
        failed, causes = [trial for trial in trials if trial.verdict == FAIL], []
        for first, members, is_root in _groups(
            failed, [each for each in self.trials if each.verdict != FAIL]
        ):
            finds, clue = first.finds, first.clue
            extent = self._extent(first.trial) if first.is_local and finds.is_count else ""
            cause = Cause(
                text=extent + finds.sentence(clue),
                is_confirmed=first.is_confirmed,
                trials=tuple(members),
                size=min(map(self.size_through, members)),
                bits=frozenset(finds.bits(clue)),
                harm=finds.harm,
                in_doubles=first.in_doubles,
                is_root=is_root,
                outputs_combined=finds.outputs_combined(clue),
                is_seen=finds.is_seen or first.is_local,
            )
            causes.append(cause)
        explained = {id(trial) for cause in causes for trial in cause.trials}
        for trial in (each for each in failed if id(each) not in explained):
            text = f"{trial.test.family} fails"
            causes.append(Cause(text, False, (trial,), self.size_through(trial)))
        return sorted(causes, key=lambda cause: cause.is_seeding)

    @cached_property
    def causes(self) -> list[Cause]:
        return self.causes_of(self.trials)

    def suspicion(self, trial: Trial) -> tuple[str, float]:
        """For a trial that did not simply pass: what it points to, and the p-value of that."""
        p_values = [0.5 if each is None else each for each in trial.attempts[0].p_values]
        index = min(range(len(p_values)), key=lambda k: min(p_values[k], 1 - p_values[k]))
        found = _failure(trial, index)
        text = found.finds.sentence(found.clue) if found else f"{trial.test.family} is suspect"
        return text, p_values[index]

    @cached_property
    def standing(self) -> Standing:
        stream = [trial for trial in self.trials if not stands_apart(trial.test)]
        levels = [list(group) for _, group in groupby(stream, lambda t: level_of(t.test))]
        sized = {self.size_through(level[0]): level for level in levels}
        passed = 0
        for size, level in sized.items():
            if any(trial.verdict != PASS for trial in level):
                break
            passed = size
        failed = (size for size, level in sized.items() if any(t.verdict == FAIL for t in level))
        reached = (size for size, level in sized.items() if all(t.attempts for t in level))
        has_seeding = any(stands_apart(trial.test) and trial.attempts for trial in self.trials)
        last = [test for test in self.subject.tests if not stands_apart(test)][-1]
        return Standing(
            passed=passed,
            failed=next(failed, None),
            reached=max(reached, default=0),
            planned=self.battery.size_through(self.subject, last),
            seeding_failed=any(each.is_seeding for each in self.causes) if has_seeding else None,
        )

    def __str__(self) -> str:
        standing, size_text = self.standing, self.battery.size_text
        if standing.failed:
            return f"failed at {size_text(standing.failed)}" + ", and its seeding fails" * bool(
                standing.seeding_failed
            )
        stream = (
            f"passed up to {size_text(standing.passed)}" if standing.passed else "has no result"
        )
        return stream + ", but its seeding fails" * bool(standing.seeding_failed)

    @cached_property
    def notes(self) -> list[str]:
        """What a user should know, though it is no failure. Each family's last test tells it."""
        latest = {trial.test.family: trial for trial in self.trials if trial.attempts}
        passed = (trial for trial in latest.values() if trial.verdict == PASS)
        notes = [item.note() for trial in passed for found in hints_of(trial) for item in found]
        return list(dict.fromkeys(filter(None, [*notes, *self.battery.notes_on(self.subject)])))
