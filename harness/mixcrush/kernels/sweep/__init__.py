"""The kernels of the sweep battery, one a file, and the pass that feeds them."""
