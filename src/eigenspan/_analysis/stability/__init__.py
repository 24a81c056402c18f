"""Buckling, and frequencies on the way to it."""
