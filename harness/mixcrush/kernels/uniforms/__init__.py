"""Kernels for the tests that read each word as a uniform number or a small integer."""
