"""Quantities at places, read from any solved motion."""
