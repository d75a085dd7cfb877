"""The battery that `check` runs: which tests, at which sizes. docs/sweep.md defines them."""
