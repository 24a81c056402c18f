"""Eigenproblems: count the roots, find them, and give their vectors."""
