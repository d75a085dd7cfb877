"""The p-value of a count."""

from mixcrush.laws.tails import discrete_p_value, poisson_tails


def poisson_p_value(count: int, mean: float) -> float:
    return discrete_p_value(poisson_tails(count, mean))
