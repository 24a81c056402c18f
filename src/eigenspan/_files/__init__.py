"""Bytes, grids of cells and result files. Knows nothing of how a model is laid out."""
