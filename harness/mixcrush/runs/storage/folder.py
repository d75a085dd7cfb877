"""A run folder: its plan, a file for each result, and the machines that made them."""

import fcntl
import os
import re
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from itertools import starmap
from pathlib import Path

from mixcrush.errors import BadInput, SourceFailed, Unavailable
from mixcrush.files import write_atomically
from mixcrush.runs.plan import Plan, Subject
from mixcrush.runs.result import Key, Result
from mixcrush.runs.storage.archive import (
    SUFFIX,
    Archive,
    Disk,
    Files,
    enclosing_zip,
    opened,
    packed,
)
from mixcrush.runs.storage.formats import NewerFormat, plan_from, plan_record, seal, unseal
from mixcrush.runs.storage.machine import Machine, machine_name

PLAN, RESULTS, MACHINES, REPORT, LOCK = "plan.json", "results", "machines", "report.html", ".lock"
REPLACED = "replaced"
DURABLE_SECONDS = 1
RESULT_NAME = re.compile(r"t(\d+)-r(\d+)-a(\d+)\.json")


def report_file(folder: Path) -> Path:
    """A zip is never changed, so its report lies beside it."""
    if enclosing := enclosing_zip(folder):
        parts = enclosing.stem, *folder.relative_to(enclosing).parts, REPORT
        return enclosing.with_name("-".join(parts))
    return folder / REPORT


def names_zip(path: Path) -> bool:
    """Whether it is a zip, leads into one, or would be taken for one."""
    return bool(enclosing_zip(path)) or (path.suffix.lower() == SUFFIX and not path.is_dir())


def _natural_order(folder: "RunFolder") -> list[str | int]:
    """mixmax8 before mixmax17."""
    parts = re.split(r"([0-9]+)", str(folder.path))
    return [int(part) if place % 2 else part for place, part in enumerate(parts)]


def _runs_below(files: Files, folder: Path) -> Iterator["RunFolder"]:
    names = files.names(folder)
    # Results that have lost their plan must be refused, not left out in silence.
    if PLAN in names or {RESULTS, MACHINES} <= set(names):
        yield RunFolder(folder, files)
        return
    for path in (folder / name for name in names if not name.startswith(".")):
        if files.is_folder(path) and not (isinstance(files, Disk) and path.is_symlink()):
            yield from _runs_below(files, path)
        elif isinstance(files, Disk) and path.suffix.lower() == SUFFIX:
            yield from _runs_in(path)


def _runs_in(path: Path) -> list["RunFolder"]:
    files, top = opened(path)
    found = sorted(_runs_below(files, top), key=_natural_order)
    if len(found) == 1 and isinstance(files, Archive):
        found[0].path = path  # a zip of one run is that run, wherever in it the run lies
    return found


def run_folders_in(path: Path) -> list["RunFolder"]:
    """A folder or a zip that holds run folders stands for all of them."""
    return _runs_in(path) or [RunFolder(path)]


def result_file(key: Key, result: Result) -> tuple[str, str]:
    """Its name in the folder, and its text."""
    slug, test, repetition, attempt = key
    record = dict(vars(result))
    for optional in ("found", "digest"):
        if not record.get(optional):
            record.pop(optional, None)
    return f"{RESULTS}/{slug}/t{test:03}-r{repetition}-a{attempt}.json", seal(record)


def machine_file(machine: Machine) -> tuple[str, str]:
    return f"{MACHINES}/{machine_name(machine)}.json", seal(machine)


def zipped(plan: Plan, results: Mapping[Key, Result], machines: Iterable[Machine]) -> bytes:
    """A zip of the run folder that holds these."""
    texts = [
        (PLAN, seal(plan_record(plan))),
        *starmap(result_file, results.items()),
        *map(machine_file, machines),
    ]
    return packed({name: text.encode() for name, text in texts})


class RunFolder:
    """One in a zip can be read, but not claimed."""

    def __init__(self, path: str | os.PathLike[str], files: Files | None = None) -> None:
        self.path = Path(path)
        self._found = (files, self.path) if files else None
        #: Those that it is known to describe.
        self._machines: list[Machine] = []

    def _place(self) -> tuple[Files, Path]:
        if not self._found and enclosing_zip(self.path):
            runs = _runs_in(self.path)
            if len(runs) > 1:
                raise BadInput(
                    f"{self.path} holds {len(runs)} run folders; name one, such as {runs[0].path}"
                )
            self._found = runs[0]._place() if runs else opened(self.path)
        return self._found or (Disk(), self.path)

    def read_plan(self) -> Plan:
        files, root = self._place()
        if not files.is_folder(root):
            raise BadInput(f"there is no folder {self.path}")
        if PLAN not in files.names(root):
            raise BadInput(f"{self.path} is no run folder: it has no {PLAN}")
        try:
            data = files.read(file := root / PLAN)
        except OSError as error:
            raise BadInput(f"cannot read {file}: {error.strerror}") from error
        try:
            return plan_from(unseal(data))
        except NewerFormat as error:
            raise BadInput(f"{file} is from a later mixcrush: {error}") from error
        except (ValueError, LookupError, TypeError) as error:
            raise BadInput(f"{file} is damaged: {error}") from error

    def read_results(self, plan: Plan) -> tuple[dict[Key, Result], list[str]]:
        """The sound results, and a sentence for each damaged file."""
        (files, root), results, damaged = self._place(), {}, []
        for subject in plan.subjects:
            folder = root / RESULTS / subject.slug
            for numbers in filter(None, map(RESULT_NAME.fullmatch, files.names(folder))):
                file = folder / numbers[0]
                key = subject.slug, int(numbers[1]), int(numbers[2]), int(numbers[3])
                try:
                    results[key] = _result_from(files.read(file), key, plan)
                except (OSError, ValueError, TypeError) as error:
                    damaged.append(f"{file} is damaged: {getattr(error, 'strerror', error)}")
        return results, damaged

    def read_machines(self) -> dict[str, Machine]:
        (files, root), machines = self._place(), {}
        for file in (root / MACHINES / name for name in files.names(root / MACHINES)):
            if file.suffix == ".json":
                with suppress(OSError, ValueError):  # no verdict depends on it
                    machines[file.stem] = unseal(files.read(file))
        return machines

    def write_result(self, key: Key, result: Result) -> None:
        name, text = result_file(key, result)
        # A quick result is not worth the wait for the disk: if it is damaged, it is made again.
        durable = (result.cpu_seconds or 0) >= DURABLE_SECONDS
        write_atomically(self.path / name, text, durable=durable)

    def remove_results(self, slug: str, *, keep: bool) -> Path:
        """With `keep` they are only moved aside, to the path that it gives."""
        taken = len(list((self.path / REPLACED).glob("*")))
        old, new = self.path / RESULTS / slug, self.path / REPLACED / f"{slug}-{taken + 1}"
        if keep:
            new.parent.mkdir(exist_ok=True)
            return old.rename(new)
        shutil.rmtree(old, ignore_errors=True)
        return old

    def write_plan(self, plan: Plan) -> None:
        write_atomically(self.path / PLAN, seal(plan_record(plan)))

    def write_machine(self, machine: Machine) -> None:
        if machine not in self._machines:
            name, text = machine_file(machine)
            if not (self.path / name).exists():
                write_atomically(self.path / name, text)
            self._machines.append(machine)

    @contextmanager
    def claimed(self, plan: Plan) -> Iterator[Plan]:
        """Holds the folder for this process and this plan. Gives the plan as it is stored."""
        if names_zip(self.path):
            raise BadInput(
                f"a run can't be written into the zip {self.path}: unpack it or choose another "
                "--out. `mixcrush merge DIR --out NAME.zip` packs a run"
            )
        with ExitStack() as held:
            self._lock(held)
            yield self._adopt(plan)

    def _lock(self, held: ExitStack) -> None:
        try:
            self._refuse_other_files()
            self.path.mkdir(parents=True, exist_ok=True)
            lock = held.enter_context((self.path / LOCK).open("ab"))
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            held.callback(fcntl.flock, lock, fcntl.LOCK_UN)  # a forked worker may hold a copy
        except BlockingIOError:
            raise BadInput(f"another mixcrush process is working in {self.path}") from None
        except (FileExistsError, NotADirectoryError):
            raise BadInput(f"{self.path} can't be a run folder: a file is in the way") from None
        except OSError as error:
            raise Unavailable(f"cannot write in {self.path}: {error.strerror}") from error

    def _refuse_other_files(self) -> None:
        found = [name for name in (RESULTS, MACHINES, REPORT) if (self.path / name).exists()]
        if found and not (self.path / PLAN).exists():
            raise BadInput(f"{self.path} has {found[0]} but no {PLAN}; choose another --out")

    def _adopt(self, plan: Plan) -> Plan:
        stored = self.read_plan() if (self.path / PLAN).exists() else None
        if stored:
            if difference := stored.difference(_packed_as(stored, plan)):
                raise BadInput(
                    f"{self.path} holds another plan, which differs in {difference}. "
                    "Nothing was changed; choose another --out"
                )
            current = {subject.slug: subject for subject in plan.subjects}
            subjects = (_confirmed(each, current[each.slug]) for each in stored.subjects)
            plan = replace(stored, subjects=tuple(subjects))
        if not stored or (stored.id, stored.statistic_count) != (plan.id, plan.statistic_count):
            self.write_plan(plan)
        return plan


def _packed_as(stored: Plan, plan: Plan) -> Plan:
    """A folder in which release 0.1 padded narrow outputs is resumed as it was begun."""
    numbers = {subject.slug: subject.packed for subject in stored.subjects}
    subjects = (replace(each, packed=numbers.get(each.slug, ())) for each in plan.subjects)
    return replace(plan, subjects=tuple(subjects))


def _confirmed(stored: Subject, current: Subject) -> Subject:
    if stored.fingerprint and not current.fingerprint:
        raise SourceFailed(f"{stored.label} does not start, so its stored results can't be resumed")
    return stored.or_longer(current) if stored.fingerprint else current


def _result_from(data: bytes, key: Key, plan: Plan) -> Result:
    result = Result(**unseal(data))
    if (result.test, result.repetition, result.attempt) != key[1:]:
        raise ValueError("it holds another test's result")
    # An error may be from before the generator first started, and had a fingerprint.
    if result.subject_id != plan.subject_ids[key[0]] and not result.error:
        raise ValueError("it belongs to another plan")
    return result
