"""Pynite, with its stability check turned off. Its members' mass comes from their self-weight."""

import numpy as np
from Pynite import FEModel3D

from peers.mesh import mesh

SETTINGS = ("default",)


def omega(model, modes, elements, setting):
    grid, frame = mesh(model, elements), FEModel3D()
    in_space = len(grid.freedoms) == 6
    order = [1, 2, 0] if in_space else [0, 1, 2]  # its vertical axis is Y
    for node, (point, free) in enumerate(zip(grid.points[:, order], grid.free, strict=True)):
        frame.add_node(str(node), *point)
        if not free.all():
            frame.def_support(str(node), *(~free).tolist())
    for name, (E, G, A, Iy, Iz, J, polar, mass) in enumerate(grid.sections):
        # It takes the torsional inertia from J, so J is given the polar moment, and G keeps GJ.
        frame.add_material(str(name), E, G * J / polar, 0.2, mass / A)
        frame.add_section(str(name), A, Iz, Iy, polar)
    for name, (ends, section) in enumerate(zip(grid.ends, grid.section_of, strict=True)):
        frame.add_member(str(name), *map(str, ends), str(section), str(section))
    frame.add_member_self_weight("FY", -1.0)
    frame.analyze_modal(modes, check_stability=False)
    return 2 * np.pi * np.sort(frame.frequencies)
