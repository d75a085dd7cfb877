"""Reads the state that CLHEP's MixMaxRng writes with `saveStatus`, `showStatus` or `<<`."""

import os
import re
from pathlib import Path

import numpy as np

from mixcrush.errors import BadInput
from mixcrush.generators.builtin.mixmax import State
from mixcrush.theory.matrix import P

MAX_BYTES = 1 << 20
NUMBER = r"[0-9]{1,20}(?![0-9])"
FORMS = (
    r"V\[N\] ?= ?\{(?P<vector>[0-9, ]*)\} ?; ?"
    rf"counter ?= ?(?P<counter>{NUMBER})[; ]*sumtot ?= ?(?P<sum>{NUMBER})",
    rf"MixMaxRng-begin -?{NUMBER}(?P<vector>(?: {NUMBER})+) "
    rf"(?P<counter>{NUMBER}) (?P<sum>{NUMBER}) MixMaxRng-end",
)


def _text(name: str, folder: Path) -> str:
    """With each run of white space as one blank. Dropping the NULs also reads UTF-16."""
    path = folder / os.path.expanduser(name)  # noqa: PTH111 (Path's raises on ~nobody)
    try:
        if path.stat().st_size > MAX_BYTES or not path.is_file():
            raise BadInput(f"{name:.200} must be a regular file of at most {MAX_BYTES >> 20} MiB")
        return " ".join(path.read_bytes().replace(b"\0", b"").decode("latin-1").split())
    except OSError as error:
        raise BadInput(f"cannot read {name:.200}: {error.strerror}") from error


def read_status(name: str, folder: Path, N: int) -> State:
    """`name` is the path as the user wrote it, from `folder`."""
    text = _text(name, folder)
    states = [found for form in FORMS for found in re.finditer(form, text)]
    if not states:
        raise BadInput(
            f"{name} holds no whole state of CLHEP's MixMaxRng: "
            "saveStatus writes V[N]={...}; counter=...; sumtot=...;"
        )
    if len(states) > 1:
        raise BadInput(f"{name} holds {len(states)} states of MixMaxRng: keep the one to test")
    [state] = states
    # CLHEP reduces its numbers only in part, so one of them may be p itself.
    vector = [int(number) % P for number in re.findall(r"[0-9]{1,20}", state["vector"])]
    counter = int(state["counter"])
    if len(vector) != N:
        raise BadInput(f"{name} has a vector of {len(vector)} numbers, and Geant4's has {N}")
    if (sum(vector) - int(state["sum"])) % P:
        raise BadInput(f"{name} is damaged: sumtot is not the sum of the vector")
    if not 1 <= counter <= N:
        raise BadInput(f"{name}: the counter must be from 1 to {N}, not {counter}")
    if not any(vector):
        raise BadInput(f"{name} has a vector of zeros, which never changes")
    return State(np.array(vector, np.uint64), counter)
