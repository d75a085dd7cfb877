"""The fast engine: our own kernels, which give TestU01's p-values on the same words."""
