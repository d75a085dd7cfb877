"""Specs become generators, generators become sources of outputs, and views make words of them."""
