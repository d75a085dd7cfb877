"""P-values become pass, suspect or fail; the retest rule. These are pure functions."""
