"""What a user's function takes: a seed, a number of outputs, or nothing."""

import inspect
from collections.abc import Callable, Iterator, Sized
from functools import partial
from itertools import chain, repeat, starmap, takewhile
from numbers import Number
from typing import Any

import numpy as np

from mixcrush.errors import BadInput
from mixcrush.generators.external.python_sources import BYTES, takes_one_argument

#: The sizes of seed that factories are tried with. NumPy's RandomState takes only 32 bits.
SEED_BITS = (64, 63, 32, 31)
#: Functions of a number of bits, such as those of `random` and `secrets`.
BIT_COUNT_NAMES = ("getrandbits", "randbits")
MIN_BLOCK = 64
BLOCK_TYPES = (*BYTES, np.ndarray)


def _is_block(made: object) -> bool:
    is_list = isinstance(made, list | tuple) and all(isinstance(each, Number) for each in made[:1])
    return is_list or isinstance(made, BLOCK_TYPES)


def _takes_a_size(function: Callable[..., Any], from_one: object) -> bool:
    """Tried with small numbers only: a seed that is taken for a size would exhaust the memory."""
    if not _is_block(from_one):
        return False
    assert isinstance(from_one, Sized)
    return len(from_one) > 0 and all(len(function(n)) == n * len(from_one) for n in (2, 5))


def _takes_nothing(function: Callable[..., Any]) -> bool:
    try:
        inspect.signature(function).bind()
    except (TypeError, ValueError):
        return False
    return True


def _accepts(function: Callable[..., Any], seed: int) -> bool:
    try:
        made = function(seed)
        if inspect.isgenerator(made):  # none of its code has run yet
            next(made, None)
    except Exception:
        return False
    return True


def _well_known(function: Callable[..., Any]) -> object:
    """For the functions whose first argument is neither a seed nor a size; None for any other."""
    name, owner = getattr(function, "__name__", ""), getattr(function, "__self__", None)
    if name == "uniform" and isinstance(owner, np.random.Generator | np.random.RandomState):
        return partial(function, 0, 1)
    return map(function, repeat(32)) if name in BIT_COUNT_NAMES else None


def without_seed(function: Callable[..., Any]) -> object:
    """What a factory would return, for a function that takes no seed."""
    if known := _well_known(function):
        return known
    if takes_one_argument(function):
        return function
    first = function()
    return first if isinstance(first, Iterator) else _calls(function, first)


def _calls(function: Callable[[], Any], first: Any) -> Iterator[Any]:
    if isinstance(first, Number):
        return chain([first], iter(function, None))
    blocks = chain([first], starmap(function, repeat(())))
    return takewhile(lambda block: block is not None and len(block), blocks)


def first_use(function: Any, name: str) -> tuple[object, int]:
    """Something that the function makes, and the bits in its seed: 0 if it takes none."""
    refusal = BadInput(
        f"{name} must be a function that takes one argument, the seed, and returns blocks of "
        "outputs; or one that returns floats in [0, 1), integers or bytes, as random.random and "
        "os.urandom do"
    )
    if not callable(function):
        raise refusal
    if known := _well_known(function):
        return known, 0
    if not takes_one_argument(function):
        made = function() if _takes_nothing(function) else None
        if not (isinstance(made, Number | Iterator) or _is_block(made)):
            raise refusal
        return made if isinstance(made, Iterator) else _calls(function, made), 0
    made = function(1)
    if isinstance(made, Number | str):
        raise refusal
    if _takes_a_size(function, made):
        return function, 0
    if _is_block(made) and len(made) < MIN_BLOCK:  # a size of some other kind, perhaps
        return made, 64
    return made, next((bits for bits in SEED_BITS if _accepts(function, 2**bits - 1)), 64)
