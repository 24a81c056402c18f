"""Solved states of a structure: modes, and the response to loads."""
