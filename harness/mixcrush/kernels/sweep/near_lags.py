"""A search by lattice reduction for a relation among 16 successive words, as in Stern's method.

Every generator that is linear modulo some number has such relations. Those longer than the square
root of the level's words are passed over, so a finer lattice fails at a larger size.
"""

import math

import numpy as np

from mixcrush.kernels.sweep.relations import Fractions, Places, Relation, RelationSearch, normalised

TERMS = EQUATIONS = 16
#: More of a word's bits would only slow the reduction.
MAX_PRECISION = 32
LOVASZ = 0.75


class NearLags(RelationSearch):
    def start(self, stride: int, longest: int) -> None:
        # A coefficient near 2^width would leave too few values to a sum.
        self._stride, self._longest = stride, min(longest, 1 << self.width - 8)

    def places(self) -> Places:
        return np.arange(TERMS - 1, len(self.values), self._stride)[EQUATIONS:]

    def phases(self) -> int:
        """A relation may hold at one place in each of a generator's blocks, and a retest may start
        at any other."""
        return self._stride

    def propose(self, u: Fractions) -> Relation:
        from flint import fmpz_mat

        precision = min(self.width, MAX_PRECISION)
        ends = TERMS - 1 + self._stride * np.arange(EQUATIONS)
        basis = np.diag([1] * TERMS + [1 << precision] * EQUATIONS)
        basis[:TERMS, TERMS:] = u[ends - np.arange(TERMS)[:, None]] >> np.uint64(64 - precision)
        rows = [list(map(int, row)) for row in fmpz_mat(basis.tolist()).lll(False, LOVASZ).tolist()]
        shortest = min(rows, key=lambda row: math.hypot(*row))[:TERMS]
        return (
            normalised(list(range(TERMS)), shortest)
            if math.hypot(*shortest) <= self._longest
            else []
        )


MEASURE = NearLags
