"""TestU01's test families: how each is called, where its p-values are, and what it reads."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from math import ceil
from types import SimpleNamespace
from typing import Any

Parameters = Mapping[str, Any]

REAL_PARAMETERS = {"Alpha", "Beta", "alpha", "beta", "g"}
BOOLEAN_PARAMETERS = {"Up", "mNP2S"}


@dataclass(frozen=True)
class Statistic:
    """A p-value at `path` in the result structure.

    Where that is an array of second-level tests, a battery takes the entry `Mean` for one
    replication, and the entry named by `replicated` for several.
    """

    path: str = "pVal2"
    label: str = ""
    replicated: str = "Sum"
    discrete: bool = False
    reported: Callable[[Parameters], bool] = lambda parameters: True


@dataclass(frozen=True)
class Family:
    function: str
    #: The arguments after the generator and the result structure, under TestU01's names.
    arguments: str
    #: The words that one replication reads from a good generator, on average.
    replication_words: Callable[[Any], float]
    statistics: tuple[Statistic, ...] = (Statistic(),)
    #: A parameter that TestU01 takes through a global variable, and that variable.
    switch: tuple[str, str] | None = None

    @property
    def parameter_names(self) -> list[str]:
        return self.arguments.split() + ([self.switch[0]] if self.switch else [])

    def reported(self, parameters: Parameters) -> list[Statistic]:
        return [statistic for statistic in self.statistics if statistic.reported(parameters)]

    def words(self, parameters: Parameters) -> int:
        return int(parameters["N"] * self.replication_words(SimpleNamespace(**parameters)))


def _tuples(p: Any) -> float:
    return float(p.n * p.t)


def _blocks(p: Any) -> float:
    return float(p.n * p.L / p.s)


def _whole_word_blocks(p: Any) -> float:
    return float(p.n * ceil(p.L / p.s))


def _power_of_two(p: Any) -> float:
    return float(ceil(2.0**p.k / p.s))


def _coupons(p: Any) -> float:
    return float(p.n * sum(p.d / (i + 1) for i in range(min(p.d, 64))))


def _close_pairs(label: str, reported: Callable[[Parameters], bool]) -> Statistic:
    return Statistic(f"pVal.snpair_{label}", label, discrete=label == "NJumps", reported=reported)


def _has_jumps(parameters: Parameters) -> bool:
    return bool(parameters["N"] > 1 and parameters["m"] > 1)


# TestU01 leaves `Sum` out for these, and puts the test of the standardized sum in `Mean`.
MULTINOMIAL = (Statistic(replicated="Mean"),)
COLLISIONS = (Statistic("Pois.pVal2", discrete=True),)
BASIC = (Statistic("Bas.pVal2"),)
ANDERSON_DARLING = (Statistic(replicated="AD"),)
SPECTRAL = (Statistic("Bas.pVal2", replicated="AD"),)
CLOSE_PAIRS = (
    _close_pairs("NP", lambda p: True),
    _close_pairs("mNP", lambda p: p["m"] > 1),
    *(_close_pairs(label, _has_jumps) for label in ("mNP1", "mNP2", "NJumps")),
    _close_pairs("mNP2S", lambda p: _has_jumps(p) and p["mNP2S"]),
)

FAMILIES = {
    "Serial": Family("sknuth_Serial", "N n r d t", _tuples, MULTINOMIAL),
    "SerialOver": Family("smarsa_SerialOver", "N n r d t", lambda p: p.n, MULTINOMIAL),
    "Collision": Family("sknuth_Collision", "N n r d t", _tuples, COLLISIONS),
    "CollisionOver": Family("smarsa_CollisionOver", "N n r d t", lambda p: p.n, COLLISIONS),
    "CollisionPermut": Family("sknuth_CollisionPermut", "N n r t", _tuples, COLLISIONS),
    "BirthdaySpacings": Family(
        "smarsa_BirthdaySpacings", "N n r d t p", _tuples, (Statistic(discrete=True),)
    ),
    "ClosePairs": Family(
        "snpair_ClosePairs", "N n r t p m", _tuples, CLOSE_PAIRS, ("mNP2S", "snpair_mNP2S_Flag")
    ),
    "ClosePairsBitMatch": Family(
        "snpair_ClosePairsBitMatch",
        "N n r t",
        _tuples,
        (Statistic("pVal.snpair_BM", discrete=True),),
    ),
    "SimpPoker": Family("sknuth_SimpPoker", "N n r d k", lambda p: p.n * p.k),
    "CouponCollector": Family("sknuth_CouponCollector", "N n r d", _coupons),
    "Gap": Family("sknuth_Gap", "N n r Alpha Beta", lambda p: p.n / (p.Beta - p.Alpha)),
    "Run": Family("sknuth_Run", "N n r Up", lambda p: p.n),
    "Permutation": Family("sknuth_Permutation", "N n r t", _tuples, MULTINOMIAL),
    "MaxOft": Family(
        "sknuth_MaxOft",
        "N n r d t",
        _tuples,
        (Statistic("Chi.pVal2"), Statistic("Bas.pVal2", "AD", replicated="AD")),
    ),
    "SampleProd": Family("svaria_SampleProd", "N n r t", _tuples, ANDERSON_DARLING),
    "SampleMean": Family("svaria_SampleMean", "N n r", lambda p: p.n, ANDERSON_DARLING),
    "SampleCorr": Family("svaria_SampleCorr", "N n r k", lambda p: p.n),
    "AppearanceSpacings": Family(
        "svaria_AppearanceSpacings", "N Q K r s L", lambda p: (p.Q + p.K) * p.L / p.s
    ),
    "WeightDistrib": Family("svaria_WeightDistrib", "N n r k alpha beta", lambda p: p.n * p.k),
    "SumCollector": Family("svaria_SumCollector", "N n r g", lambda p: p.n * (2 * p.g + 2 / 3)),
    "MatrixRank": Family("smarsa_MatrixRank", "N n r s L k", lambda p: p.n * p.L * ceil(p.k / p.s)),
    "Savir2": Family("smarsa_Savir2", "N n r m t", _tuples),
    "GCD": Family("smarsa_GCD", "N n r s", lambda p: 2 * p.n, (Statistic("GCD.pVal2"),)),
    "RandomWalk1": Family(
        "swalk_RandomWalk1",
        "N n r s L0 L1",
        lambda p: p.n * ceil(p.L1 / p.s),
        tuple(Statistic(f"{label}.0.pVal2", label) for label in "HMJRC"),
    ),
    "LinearComp": Family(
        "scomp_LinearComp",
        "N n r s",
        lambda p: p.n / p.s,
        (Statistic("JumpNum.pVal2", "jumps"), Statistic("JumpSize.pVal2", "sizes")),
    ),
    "LempelZiv": Family("scomp_LempelZiv", "N k r s", _power_of_two),
    "Fourier1": Family("sspectral_Fourier1", "N k r s", _power_of_two, SPECTRAL),
    "Fourier3": Family("sspectral_Fourier3", "N k r s", _power_of_two, SPECTRAL),
    "LongestHeadRun": Family(
        "sstring_LongestHeadRun",
        "N n r s L",
        _blocks,
        (Statistic("Chi.pVal2"), Statistic("Disc.pVal2", "longest", discrete=True)),
    ),
    "PeriodsInStrings": Family("sstring_PeriodsInStrings", "N n r s", lambda p: p.n),
    "HammingWeight": Family("sstring_HammingWeight", "N n r s L", _whole_word_blocks),
    "HammingWeight2": Family("sstring_HammingWeight2", "N n r s L", lambda p: p.n / p.s),
    "HammingCorr": Family("sstring_HammingCorr", "N n r s L", _whole_word_blocks, BASIC),
    "HammingIndep": Family(
        "sstring_HammingIndep", "N n r s L d", lambda p: 2 * _whole_word_blocks(p), BASIC
    ),
    "RunOfBits": Family(
        "sstring_Run",
        "N n r s",
        lambda p: 4 * p.n / p.s,
        (Statistic("NRuns.pVal2", "runs"), Statistic("NBits.pVal2", "bits")),
    ),
    "AutoCor": Family("sstring_AutoCor", "N n r s d", lambda p: p.n / p.s),
}
