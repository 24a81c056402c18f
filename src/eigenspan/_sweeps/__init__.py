"""Frequencies over many variants of one model, on many cores or machines."""
