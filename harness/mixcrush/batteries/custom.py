"""A user's own battery: a TOML list of TestU01 families and their parameters."""

import math
from pathlib import Path
from typing import Any

from mixcrush.batteries.battery import Test
from mixcrush.batteries.conditions import refusal
from mixcrush.batteries.families import BOOLEAN_PARAMETERS, FAMILIES, REAL_PARAMETERS
from mixcrush.errors import BadInput, unknown
from mixcrush.user_files import check_table, read_toml

MAX_TESTS = 1000
MAX_WORDS = 10**13
MAX_PARAMETER = 2**62
# TestU01 checks the rest when the test starts. These it takes on trust, or divides by.
MAY_BE_ZERO = {("HammingIndep", "d"), ("ClosePairs", "p"), ("BirthdaySpacings", "p")}
DEFAULTS = {"N": 1, "r": 0, "mNP2S": True}


def _kind(name: str) -> type:
    return float if name in REAL_PARAMETERS else bool if name in BOOLEAN_PARAMETERS else int


def _check_ranges(family: str, parameters: dict[str, Any], where: str) -> None:
    for name, value in parameters.items():
        may_be_zero = name == "r" or _kind(name) is not int or (family, name) in MAY_BE_ZERO
        least = 0 if may_be_zero else 1
        if not (least <= value <= MAX_PARAMETER and math.isfinite(value)):
            raise BadInput(f"{where}: {name} must be from {least} to 2^62, not {value}")
    if parameters["r"] + parameters.get("s", 1) > 32:
        raise BadInput(f"{where}: a word has 32 bits, so r + s can't be more")
    if parameters["r"] + math.log2(max(parameters.get("d", 1), 1)) > 32 and "s" not in parameters:
        raise BadInput(f"{where}: a word has 32 bits, so d can't be more than 2^(32 - r)")
    for low, high in (("Alpha", "Beta"), ("alpha", "beta")):
        if low in parameters and not parameters[low] < parameters[high] <= 1:
            raise BadInput(f"{where}: it must be that 0 <= {low} < {high} <= 1")
    if parameters.get("L0") != parameters.get("L1"):
        raise BadInput(f"{where}: L0 must equal L1; give each length a test of its own")


def _test(number: int, entry: object, where: str) -> Test:
    table = check_table(entry, {"family": str, "parameters": dict}, where, ["family", "parameters"])
    by_function = {family.function: name for name, family in FAMILIES.items()}
    family = by_function.get(table["family"], table["family"])
    if family not in FAMILIES:
        raise BadInput(f"{where}: {unknown('family', family, FAMILIES)}")
    where = f"{where} ({family})"
    kinds = {name: _kind(name) for name in FAMILIES[family].parameter_names}
    defaults = {name: value for name, value in DEFAULTS.items() if name in kinds}
    given = check_table(defaults | table["parameters"], kinds, where, required=kinds)
    _check_ranges(family, given, where)
    try:
        test = Test.of_family(number, family, {name: kinds[name](given[name]) for name in kinds})
    except OverflowError:
        test = None
    if test is None or test.words > MAX_WORDS:
        raise BadInput(f"{where} would read more than the limit of {MAX_WORDS:.0e} words")
    if reason := refusal(family, test.parameters):
        raise BadInput(f"{where}: {reason}")
    return test


def read_custom_battery(path: Path) -> tuple[str, list[Test]]:
    """The battery's title, and its tests, numbered from 1 in the file's order."""
    table = check_table(read_toml(path), {"name": str, "test": list}, str(path), ["test"])
    if not 1 <= len(table["test"]) <= MAX_TESTS:
        raise BadInput(f"{path} must have from 1 to {MAX_TESTS} [[test]] tables")
    tests = [_test(k, entry, f"{path}, test {k}") for k, entry in enumerate(table["test"], 1)]
    return table.get("name") or path.stem, tests
