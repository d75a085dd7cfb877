"""Python objects as generators."""

from harness.errors import BadInput
from harness.generators.base import Generator


def generator_of(item: object) -> Generator:
    if isinstance(item, Generator):
        return item
    raise BadInput(f"{item!r:.80} is not a generator")
