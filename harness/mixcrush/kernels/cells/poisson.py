"""The p-value of a count."""

from mixcrush.batteries.testu01 import library


def poisson_p_value(count: int, mean: float) -> float:
    testu01 = library()
    distribution = testu01.fmass_CreatePoisson(mean)
    tails = testu01.fdist_Poisson2(distribution, count), testu01.fbar_Poisson2(distribution, count)
    testu01.fmass_DeletePoisson(distribution)
    return float(testu01.gofw_pDisc(*tails))
