"""The gate: policies, excuses, requirements, the decision and its text."""
