"""What the kernels of several groups have in common."""
