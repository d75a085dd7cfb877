"""Birthday spacings on every k-th word, which shows the short periods of an LCG's low bits."""

import numpy as np

from mixcrush.generators.blocks import Block
from mixcrush.kernels.sweep.measure import Deferred, Evidence
from mixcrush.kernels.sweep.spacings import Spacings


class SparseSpacings(Spacings):
    def start(self, stride: int) -> None:
        super().start(self.part.words // stride // self.part.field.group)
        self._stride, self._seen, self._left = stride, 0, 1
        self._taken: list[Block] = []

    def feed(self, block: Block) -> list[Deferred]:
        if len(taken := block[-self._seen % self._stride :: self._stride]):
            self._taken.append(taken.copy())
        self._seen += len(block)
        return super().feed(np.concatenate(self._taken)) if self._seen == self.part.words else []

    def finish(self) -> list[Evidence]:
        (evidence,) = super().finish()
        return [Evidence(evidence.p_value, [[*each, self._stride] for each in evidence.found])]


MEASURE = SparseSpacings
