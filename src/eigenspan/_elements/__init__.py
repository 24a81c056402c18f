"""The kinds of element: stiffness, clamped count, shape, mass and energy."""
