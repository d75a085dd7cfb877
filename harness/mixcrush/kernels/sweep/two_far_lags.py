"""A search over all pairs of lags for u[n] ± u[n − r] ± u[n − s], as lagged generators have."""

import numpy as np

from mixcrush.kernels.sweep.relations import (
    SCORED_PLACES,
    Fractions,
    Relation,
    RelationSearch,
    Window,
    best_of,
)

SIGNS = ((1, 1), (1, -1), (-1, -1))
#: The words themselves, and their second differences, from which an added Weyl sequence drops out.
DIFFERENCES = ([1], [1, -2, 1])
TAPS = 3 * max(map(len, DIFFERENCES))
#: Chance gives about 2^10 pairs of lags for each choice of signs, and a stuck generator millions.
MAX_PAIRS = 1 << 14


class TwoFarLags(RelationSearch):
    def propose(self, u: Fractions) -> Relation:
        place = len(u) - SCORED_PLACES - 1
        # Past this many words, too many pairs would match by chance.
        first = max(place - (1 << min(self.width, 30) // 2 + 3), 2)
        all_lags, all_coefficients = [], []
        for taps in DIFFERENCES:
            v = np.diff(u[first - len(taps) + 1 : place + 1], len(taps) - 1)
            window = Window(v[:-1], self.width)
            padded = np.pad(taps, (0, TAPS // 3 - len(taps)))
            for near_sign, far_sign in SIGNS:
                sums = v[-1:] + window.values if near_sign > 0 else v[-1:] - window.values
                asking, far = window.near(-sums if far_sign > 0 else sums)
                lags = len(v) - 1 - np.column_stack([window.indices[asking], far])
                if len(lags) > MAX_PAIRS:
                    lags = lags[np.argsort(lags.max(axis=1), kind="stable")[:MAX_PAIRS]]
                lags = np.pad(lags, ((0, 0), (1, 0)))
                spread = lags[:, :, None] + np.arange(TAPS // 3) * (padded != 0)
                all_lags.append(spread.reshape(-1, TAPS))
                coefficients = np.outer([1, near_sign, far_sign], padded).ravel()
                all_coefficients.append(np.tile(coefficients, (len(lags), 1)))
        lags, coefficients = np.concatenate(all_lags), np.concatenate(all_coefficients)
        return best_of(u, np.full(len(lags), place), lags, coefficients)


MEASURE = TwoFarLags
