"""Processes that may die, and the watch that is kept on them."""
