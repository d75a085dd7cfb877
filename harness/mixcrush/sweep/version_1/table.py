"""The families of version 1. Those that have changed since have their old sizes here."""

from dataclasses import replace

from mixcrush.sweep import table
from mixcrush.sweep.family import Family, SeedingFamily
from mixcrush.sweep.version_1 import stream

FAMILIES: dict[int, Family | SeedingFamily] = {
    place: table.FAMILIES[place] for place in (*range(1, 16), 91, 92, 93)
}
for place, parts in stream.PARTS.items():
    family = FAMILIES[place]
    assert isinstance(family, Family)
    FAMILIES[place] = replace(family, parts=parts)
