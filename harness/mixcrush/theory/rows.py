"""The 15 parameter sets of Savvidy and Savvidy's tables, with the values printed there."""

from dataclasses import dataclass

from mixcrush.theory.matrix import Matrix


@dataclass(frozen=True)
class Row:
    name: str
    table: int
    matrix: Matrix
    printed_entropy: float
    printed_log10_q: int


ROWS = (
    Row("mixmax256", 1, Matrix.of(256, -1), 164.5, 4682),
    Row("mixmax256s", 1, Matrix.of(256, 487013230256099064), 193.6, 4682),
    Row("mixmax7307", 2, Matrix.of(7307, 0), 4676.5, 134158),
    Row("mixmax20693", 2, Matrix.of(20693, 0), 13243.5, 379963),
    Row("mixmax25087", 2, Matrix.of(25087, 0), 16055.7, 460649),
    Row("mixmax28883", 2, Matrix.of(28883, 1), 18485.1, 530355),
    Row("mixmax40045", 2, Matrix.of(40045, -3), 25628.8, 735321),
    Row("mixmax44851", 2, Matrix.of(44851, -3), 28704.6, 823572),
    Row("mixmax8", 3, Matrix.of(8, 0, 2**53 + 1), 220.4, 129),
    Row("mixmax17", 3, Matrix.of(17, 0, 2**36 + 1), 374.3, 294),
    Row("mixmax40", 3, Matrix.of(40, 0, 2**42 + 1), 1106.3, 716),
    Row("mixmax60", 3, Matrix.of(60, 0, 2**52 + 1), 2090.5, 1083),
    Row("mixmax96", 3, Matrix.of(96, 0, 2**55 + 1), 3583.6, 1745),
    Row("mixmax120", 3, Matrix.of(120, 1, 2**51 + 1), 4171.4, 2185),
    Row("mixmax240", 3, Matrix.of(240, 487013230256099140, 2**51 + 1), 8679.2, 4389),
)

#: Not from the paper: reports/frontier.py chose it.
MIXMAX15 = Matrix.of(15, 0, 2**31 + 1)
NAMED_MATRICES = {row.name: row.matrix for row in ROWS} | {"mixmax15": MIXMAX15}
