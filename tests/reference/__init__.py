"""An independent solver in 600-bit arithmetic, which shares no code or formula with the package.

A member's stiffness comes from the Taylor series of its transfer matrix over a tiny length,
doubled up by condensation; the pivots met on the way give its count. Supports and constraints
are penalties, which this precision makes exact. It reads descriptions in SI with explicit keys.
"""
