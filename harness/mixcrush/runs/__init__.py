"""A plan becomes jobs, worker processes run them, and a run folder keeps the results."""
