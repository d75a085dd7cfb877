"""Null distributions: from a statistic to its p-value. docs/laws.md gives their accuracy."""
