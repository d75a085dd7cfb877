"""What a search for repeats can find, and how each is told: its places in the user's data."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from mixcrush.sweep.evidence import Clue, Found, Kind
from mixcrush.sweep.places import Stored, list_text, place_text, range_text
from mixcrush.sweep.wording import number_text
from mixcrush.text import counted

#: A value of more bits is not quoted.
MAX_QUOTED_BITS = 128


def _value_text(unit: str, symbols: Sequence[int]) -> str:
    """Such as "eight zero bytes" or "the bytes deadbeef"."""
    if len(symbols) == 1:
        return f"the {unit} {symbols[0]}" + f" ({symbols[0]:#x})" * (symbols[0] > 9)
    if not any(symbols):
        return f"{number_text(len(symbols))} zero {unit}s"
    if unit == "output":
        quoted = ", ".join(map(str, symbols)) if len(symbols) <= 4 else ""
    else:
        quoted = bytes(symbols).hex() if unit == "byte" else "".join(map(str, symbols))
        quoted *= len(symbols) * (8 if unit == "byte" else 4) <= MAX_QUOTED_BITS
    return f"the {unit}s {quoted}" if quoted else f"the same {len(symbols):,} {unit}s"


@dataclass(frozen=True, kw_only=True)
class _Seen(Found, name="seen repeat", kind=Kind.COPY):
    is_seen = True

    #: "byte", "bit", "output" or "line".
    unit: str
    #: The share of its level that it makes predictable.
    share: float

    @classmethod
    def sentence(cls, clue: Clue[Self]) -> str:
        return str(clue.items[0]) if clue.items else "some outputs come again"

    @classmethod
    def share_explained(cls, clue: Clue[Self]) -> float:
        return sum(each.share for each in clue.items)

    @classmethod
    def shows_in_doubles(cls, clue: Clue[Self]) -> bool:
        return True


@dataclass(frozen=True, kw_only=True)
class Constant(_Seen, name="constant stretch", kind=Kind.CONSTANT):
    harm = "Keys, tokens or samples that are made from that stretch are not random at all."

    first: Stored
    last: Stored
    #: The symbols that it repeats.
    value: list[int]
    #: If not, it may go on past the last place that was read.
    is_whole: bool

    def __str__(self) -> str:
        where, more = range_text(self.first, self.last), ", and perhaps more" * (not self.is_whole)
        if len(self.value) > 1:
            return f"{where} hold {_value_text(self.unit, self.value)} over and over{more}"
        value = _value_text(self.unit, self.value).removeprefix(f"the {self.unit} ")
        if where.startswith(f"{self.unit}s "):
            return f"{where} are all {value}{more}"
        if where.startswith(f"{self.unit} "):
            return f"{where} is {value}"
        return f"in {where}, the {self.unit}s are all {value}{more}"


@dataclass(frozen=True, kw_only=True)
class Recurring(_Seen, name="recurring value", kind=Kind.RECURRING):
    harm = "A key or token that is made from that value can be guessed, and is not unique."

    value: list[int]
    times: int
    #: The first few. If it is not whole, there may be more in what was not read.
    places: list[Stored]
    is_whole: bool

    def __str__(self) -> str:
        verb = "come" if len(self.value) > 1 else "comes"
        times = f"{'at least ' * (not self.is_whole)}{number_text(self.times)} times"
        at = "at" if self.times == len(self.places) else "first at"
        return f"{_value_text(self.unit, self.value)} {verb} {times}, {at} {list_text(self.places)}"


@dataclass(frozen=True, kw_only=True)
class Copy(_Seen, name="copy", kind=Kind.COPY):
    harm = "Keys or tokens are given out twice, and a simulation counts the same samples again."

    original: Stored
    again: Stored
    length: int
    #: If it is shorter than the length, the original comes several times in a row.
    distance: int
    is_whole: bool
    has_others: bool

    def __str__(self) -> str:
        first, again = (place_text(each, self.unit) for each in (self.original, self.again))
        least = "at least " * (not self.is_whole)
        if (times := self.length // self.distance + 1) > 2:
            run, start = counted(self.distance, self.unit), place_text(self.original)
            often = f"{least}{number_text(times)} times in a row"
            if self.has_others:
                return f"runs of {run} come {often}, as from {start}"
            return f"the {run} from {first} come{'s' * (self.distance == 1)} {often}"
        others = ", and there are other repeats" * self.has_others
        if self.length == 1:
            return f"{place_text(self.again)} repeats {place_text(self.original)}{others}"
        return f"{least}{self.length:,} {self.unit}s from {again} repeat those from {first}{others}"
