"""P-values become pass, suspect or fail; retests; gate policies."""
