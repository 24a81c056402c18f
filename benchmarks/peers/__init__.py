"""Finite-element programs. Each has SETTINGS to choose from, and `omega(model, modes, elements,
setting)`, which gives circular frequencies with each member divided into that many elements."""
