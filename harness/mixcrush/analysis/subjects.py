"""From specs to what can be analysed, without ever loading or starting a user's generator."""

from collections.abc import Iterable

from mixcrush.arguments import one_or_many
from mixcrush.errors import BadInput
from mixcrush.generators.base import Generator
from mixcrush.generators.builtin.mixmax import Mixmax
from mixcrush.generators.specs import EXTERNAL_FORMS, parse_generators

Specs = str | Iterable[str]


def _recurrence(generator: Generator) -> Generator:
    """A given state changes nothing that is analysed, and its file need not be there."""
    if isinstance(generator, Mixmax) and generator.has_one_stream:
        return Mixmax(generator.matrix, generator.first, generator.skip, generator.name)
    return generator


def subjects(specs: Specs) -> dict[str, Generator | None]:
    """By name, in order; no specs means `all`. A user's generator is None."""
    found: dict[str, Generator | None] = {}
    for spec in one_or_many(specs) or ["all"]:
        if not isinstance(spec, str):
            raise BadInput(f"analysis takes specs, such as 'mixmax17', not {spec!r:.60}")
        if spec.strip() == "-" or spec.strip().partition(":")[0] in EXTERNAL_FORMS:
            found[spec.strip()] = None
        else:
            found |= {each.name: _recurrence(each) for each in parse_generators([spec])}
    return found


def mixmax_subjects(specs: Specs) -> list[Mixmax]:
    found = subjects(specs)
    members = [each for each in found.values() if isinstance(each, Mixmax)]
    if not members:
        raise BadInput(f"this needs a MIXMAX generator, and {', '.join(found):.100} has no matrix")
    return members
