"""One element at one frequency: stiffness, clamped count and shape. Pure compiled kernels."""
