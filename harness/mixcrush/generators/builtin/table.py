"""The built-in generators, by name. A new one is a small file and a row here."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from mixcrush.arguments import power_text
from mixcrush.errors import unknown
from mixcrush.theory.rows import ROWS

if TYPE_CHECKING:
    from mixcrush.generators.builtin.base import Builtin


class Entry(NamedTuple):
    #: The module in this package and the class in it. It is imported only when it is named.
    home: str
    #: What `mixcrush list` says of it.
    summary: str


BUILTINS = {
    **{
        row.name: Entry(
            "mixmax:Mixmax",
            f"N={row.matrix.N}, s={row.matrix.s}, m={power_text(row.matrix.m)}; "
            f"table {row.table}; 61 bits",
        )
        for row in ROWS
    },
    "mixmax": Entry(
        "mixmax:Mixmax", "any member, as mixmax:N=..,s=..,m=..,b=..; all take skip=.. and first=.."
    ),
    "mt19937": Entry("mt19937:MT19937", "Mersenne Twister, 32 bits"),
    "randu": Entry("randu:Randu", "a control that must fail, 31 bits"),
}
GROUPS = {
    **{f"table{n}": tuple(row.name for row in ROWS if row.table == n) for n in (1, 2, 3)},
    "all": (*(row.name for row in ROWS), "mt19937"),
}


def builtin(spec: str) -> Builtin:
    name, colon, settings = spec.partition(":")
    if name.lower() not in BUILTINS:
        raise unknown("built-in generator", name, BUILTINS)
    module, _, class_name = BUILTINS[name.lower()].home.partition(":")
    kind: type[Builtin] = getattr(import_module(f"{__package__}.{module}"), class_name)
    return kind.from_spec(name.lower(), settings if colon else None)
