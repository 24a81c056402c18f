"""Factorisations of the dynamic stiffness, behind one interface."""
