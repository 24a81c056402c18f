"""Warnings of where a limit of the theory touches the answer."""
