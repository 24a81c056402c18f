"""Validated, immutable models in SI. Knows nothing of how they are solved."""
