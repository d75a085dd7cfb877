"""The text of a run folder's files. docs/run-folder.md describes it."""

import json
from dataclasses import asdict, fields
from typing import Any

from mixcrush.batteries.battery import Engine, Test
from mixcrush.generators.streams.views import View
from mixcrush.runs.plan import STORED_VERSION, Plan, Subject, digest, with_version
from mixcrush.runs.stream_modes import Streams
from mixcrush.verdicts.thresholds import Thresholds

FORMAT = 3
_finite_json = json.JSONEncoder(allow_nan=False).encode


class NewerFormat(ValueError):
    pass


def _lines(value: Any, indent: str = "") -> str:
    """JSON with a line for each field, and for each element of a list of records."""
    inner = indent + " "
    if isinstance(value, dict) and not indent:
        parts = [f"{inner}{json.dumps(key)}: {_lines(each, inner)}" for key, each in value.items()]
        return "{\n" + ",\n".join(parts) + "\n}\n"
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return "[\n" + ",\n".join(inner + json.dumps(each) for each in value) + f"\n{indent}]"
    return _finite_json(value)


def seal(record: dict[str, Any]) -> str:
    """With a checksum, since a changed digit would still be valid JSON."""
    return _lines(record | {"checksum": digest(record)})


def unseal(data: bytes) -> dict[str, Any]:
    """Raises ValueError, with the reason, unless the data is as `seal` wrote it."""
    try:
        record = json.loads(data)
    except (ValueError, RecursionError):
        raise ValueError("it is not valid JSON") from None
    if not isinstance(record, dict):
        raise ValueError("it is not a JSON object")
    if isinstance(record.get("format"), int) and record["format"] > FORMAT:
        raise NewerFormat(f"it has format {record['format']}, and this mixcrush reads {FORMAT}")
    if record.pop("checksum", None) != digest(record):
        raise ValueError("its checksum does not match")
    return record


def plan_record(plan: Plan) -> dict[str, Any]:
    # Subjects mostly share their tests, which are then written once.
    places: dict[str, int] = {}
    tests: list[dict[str, Any]] = []
    lists: dict[int, list[int]] = {}
    subjects = []
    for subject in plan.subjects:
        if id(subject.tests) not in lists:
            records = list(map(asdict, subject.tests))
            for record in records:
                if places.setdefault(digest(record), len(tests)) == len(tests):
                    tests.append(record)
            lists[id(subject.tests)] = [places[digest(record)] for record in records]
        own = _shallow(subject) | {"tests": lists[id(subject.tests)]}
        own[STORED_VERSION] = own.pop("version")
        subjects.append(own)
    nested = {"thresholds": asdict(plan.thresholds), "subjects": subjects, "tests": tests}
    return {"format": FORMAT, **_shallow(plan), **nested}


def _shallow(record: Plan | Subject) -> dict[str, Any]:
    return {each.name: getattr(record, each.name) for each in fields(record)}


def from_format_1(subject: dict[str, Any]) -> dict[str, Any]:
    """The fields of a subject, with those that format 1 left to be inferred."""
    name = subject["generator"]
    return subject | {"is_data": name == "-" or name.startswith("file:")}


def _subject(record: dict[str, Any], tests: list[Test]) -> Subject:
    typed = {
        "view": View(record["view"]),
        "streams": Streams(record["streams"]),
        "tests": tuple(tests[place] for place in record["tests"]),
        **{name: tuple(record.get(name, ())) for name in ("packed", "notes")},
    }
    return Subject(**with_version(record) | typed)


def plan_from(record: dict[str, Any]) -> Plan:
    tests = [
        Test(**each | {name: tuple(each[name]) for name in ("statistics", "discrete")})
        for each in record["tests"]
    ]
    subjects = tuple(
        _subject(from_format_1(each) if record["format"] == 1 else each, tests)
        for each in record["subjects"]
    )
    nested = {
        "engine": Engine(record["engine"]),
        "thresholds": Thresholds(**record["thresholds"]),
        "subjects": subjects,
    }
    return Plan(**{each.name: record[each.name] for each in fields(Plan)} | nested)
