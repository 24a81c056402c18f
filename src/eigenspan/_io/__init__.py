"""Models in files, and in other programs."""
