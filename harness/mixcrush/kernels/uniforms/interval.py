"""An interval of uniforms as an interval of words."""

from math import ceil


def word_interval(alpha: float, beta: float) -> tuple[int, int]:
    """The lowest and the highest word whose uniform is in [alpha, beta)."""
    return ceil(alpha * 2**32), ceil(beta * 2**32) - 1


def splits_words(alpha: float, beta: float) -> bool:
    """Some words fall in the interval, and some outside it."""
    if not 0 <= alpha < beta <= 1:
        return False
    lowest, highest = word_interval(alpha, beta)
    return 0 <= highest - lowest < 2**32 - 1
