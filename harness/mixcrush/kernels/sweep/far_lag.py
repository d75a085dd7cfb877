"""A search over all lags for a relation among three successive words and one far back."""

from itertools import product

import numpy as np

from mixcrush.kernels.sweep.relations import (
    SCORED_PLACES,
    Fractions,
    Relation,
    RelationSearch,
    Window,
    best_of,
    wrapped,
)

#: The coefficients of u[n], u[n − 1] and u[n − 2], and of the far word.
FILTERS = np.array(list(product((1, 2), range(-2, 3), range(-2, 3), (1, -1))))
#: A relation need not hold at every place, so the search starts from several.
STARTS = 13


class FarLag(RelationSearch):
    def propose(self, u: Fractions) -> Relation:
        end = len(u) - SCORED_PLACES
        places = np.repeat(np.arange(end - STARTS, end), len(FILTERS))
        filters = np.tile(FILTERS, (STARTS, 1))
        near = (u[places[:, None] - np.arange(3)] * wrapped(filters[:, :3])).sum(axis=1)
        # Past this many words, too many would be near each target by chance.
        first = max(end - (1 << self.width - 4), 0)
        asking, far = Window(u[first:end], self.width).near(near * wrapped(-filters[:, 3]))
        lags = places[asking] - first - far
        asking, lags = asking[lags > 0], lags[lags > 0]
        all_lags = np.column_stack([np.tile(np.arange(3), (len(lags), 1)), lags])
        return best_of(u, places[asking], all_lags, filters[asking])


MEASURE = FarLag
