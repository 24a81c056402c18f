"""Freedoms, constraints, counts, roots and vectors. Knows no file, unit or plot."""
